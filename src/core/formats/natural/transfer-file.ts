import {type Encoding, decode} from '../../io/encoding'
import {readBytes} from '../../io/read-bytes'
import {SourceFile, readSource} from '../../io/source-file'
import {type Diagnostic, failAt, warningAt} from '../../model/diagnostic'
import type {ObjectType} from './object'

export interface TransferredObject {
  readonly library: string
  readonly name: string
  readonly type: ObjectType
  readonly source: SourceFile
}

export const TRANSFER_FILE = /\.systrans$/i

/** A transfer file's type letters are not those of the file extensions. */
const TYPES: Readonly<Record<string, ObjectType>> = {
  F: 'P',
  N: 'N',
  S: 'S',
  M: 'M',
  L: 'L',
  P: 'A',
  C: 'G',
  G: 'C',
  H: 'H',
  T: 'T',
  V: 'D',
  7: '7',
}

/** The header is missing where someone has cut objects out of a larger file. */
export function startsAsTransferFile({text}: SourceFile): boolean {
  return /^\s*\*(?:H\*\*|C\*\* {32})/.test(text)
}

/** Also behind other text, such as a title. */
export function isTransferFile(source: SourceFile): boolean {
  return startsAsTransferFile(source) || /^\*C\*\* {32}\S/m.test(source.text)
}

/** The sources in an Object Handler or SYSTRANS file. They keep their `*S**` margin and their line numbers. */
export function readTransferFile(
  path: string,
  encoding?: Encoding,
): {objects: TransferredObject[]; warnings: Diagnostic[]} {
  const file = asRecords(path, encoding)
  const headings = [...file.text.matchAll(/^\*C\*\*.*/gm)]
  if (headings.length === 0)
    failAt(path, 'natural-transfer', 'the transfer file has no *C** record, so it holds no object')
  const warnings: Diagnostic[] = []
  const isPadded = file.text.indexOf('\n') === headings[0]?.[0].length
  const objects = headings.flatMap(({0: heading, index: offset}, position) => {
    const at = {source: file, offset}
    const library = heading.slice(36, 44).trim()
    const name = heading.slice(44, 76).trim()
    if (!library || !name) failAt(at, 'natural-transfer', 'this record names no library and object in columns 37 to 76')
    const type = TYPES[heading.charAt(76)]
    const records = file.text.slice(offset, headings[position + 1]?.index)
    const start = records.search(/^\*S\*\*/m)
    const passOver = (cause: string): [] => {
      warnings.push(warningAt(at, 'object-passed-over', `${library}/${name} is passed over: ${cause}`))
      return []
    }
    if (start < 0) return type === 'N' || type === 'A' ? passOver('the file does not hold its source') : []
    if (!type) return passOver(`erx does not know the type "${heading.charAt(76)}" in column 77`)
    const length = records.slice(start).search(/^\*E/m)
    if (length < 0)
      failAt(at, 'natural-transfer', `the source of ${name} has no closing *E record, so the file is cut short`)
    const text = joinContinued(records.slice(start, start + length), isPadded)
    return [{library, name, type, source: new SourceFile(path, text, file.storage, file.locate(offset + start).line)}]
  })
  return {objects, warnings}
}

/** A binary transfer leaves fixed records of any length, with no line ends. The second record shows that length. */
function asRecords(path: string, encoding?: Encoding): SourceFile {
  const file = readSource(path, encoding)
  if (file.storage.lineEnd && file.text.trimEnd().includes('\n')) return file
  const text = decode(readBytes(path), file.storage.encoding, path).replace(/^\ufeff/, '')
  const length = text.slice(4).search(/\*(?:C\*\*|D01)/) + 4
  if (length < 77) return file
  return new SourceFile(path, text.replace(new RegExp(`.{1,${length}}`, 'gs'), '$&\n'), file.storage)
}

/** A `-S**` record goes on with the line before it. An empty line takes its place, so that later lines keep their numbers. */
function joinContinued(records: string, isPadded: boolean): string {
  if (!records.includes('\n-S**')) return records
  const lines = records.split('\n').map((line) => [line])
  let parts: string[] = []
  for (const [index, [line = '']] of lines.entries()) {
    if (!line.startsWith('-S**')) lines[index] = parts = [line]
    else {
      if (isPadded) dropPadding(parts)
      if (line.length > 4) parts.push(line.slice(4))
      lines[index] = ['*S**']
    }
  }
  return lines.map((line) => line.join('')).join('\n')
}

/** One blank at the end of a full record parts two words. More are padding. */
function dropPadding(parts: string[]): void {
  const ending = parts.slice(-2).map((part) => part.slice(-2))
  if (!ending.join('').endsWith('  ')) return
  while (parts.at(-1)?.trim() === '') parts.pop()
  parts.push(parts.pop()?.trimEnd() ?? '')
}
