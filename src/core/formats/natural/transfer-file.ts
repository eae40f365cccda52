import {SourceFile} from '../../io/source-file'
import {failAt} from '../../model/diagnostic'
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

export function isTransferFile({text}: SourceFile): boolean {
  return text.startsWith('*H**')
}

/** The sources in an Object Handler or SYSTRANS file. They keep their `*S**` margin and their line numbers. */
export function readTransferFile(file: SourceFile): TransferredObject[] {
  const headings = [...file.text.matchAll(/^\*C\*\*.*/gm)]
  return headings.flatMap(({0: heading, index: offset}, position) => {
    const library = heading.slice(36, 44).trim()
    const name = heading.slice(44, 76).trim()
    if (!library || !name)
      failAt({source: file, offset}, 'natural-transfer', 'this record names no library and object in columns 37 to 76')
    const type = TYPES[heading.charAt(76)]
    const records = file.text.slice(offset, headings[position + 1]?.index)
    const start = records.search(/^\*S\*\*/m)
    if (!type || start < 0) return []
    const length = records.slice(start).search(/^\*E/m)
    if (length < 0)
      failAt(
        {source: file, offset},
        'natural-transfer',
        `the source of ${name} has no closing *E record, so the file is cut short`,
      )
    const source = new SourceFile(
      file.path,
      records.slice(start, start + length),
      file.storage,
      file.locate(offset + start).line,
    )
    return [{library, name, type, source}]
  })
}
