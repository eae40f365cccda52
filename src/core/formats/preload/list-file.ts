import {SourceFile} from '../../io/source-file'
import {type Diagnostic, errorAt} from '../../model/diagnostic'
import {type Cells, type Entry, entryOf} from './entry'
import {type EntryLayout, PLAIN_LAYOUT, layoutOf, readInOwnLayout} from './entry-layout'

export interface ListLine {
  /** Without its line number. */
  readonly text: string
  /** The four digits that a system file puts before each line. */
  readonly number?: string
  readonly offset: number
  /** Of an entry line, as far as it could be split. */
  readonly cells?: Cells
  readonly entry?: Entry
  readonly fault?: string
}

/** A preload list, with every line kept, so that an edit changes only what it must. */
export interface ListFile {
  readonly source: SourceFile
  /** The source header and the line with the mark. */
  readonly head: readonly ListLine[]
  readonly body: readonly ListLine[]
  readonly layout: EntryLayout
}

const COMMENT = /^\s*(\*|\/\*|$)/
const HEADING = /^\s*LIBRARY\W+OBJECT\W+(NAME\W+)?DBID\b/i
const TRAILING_COMMENT = /(?<!\s)\s+\/\*.*/

function linesOf({text}: SourceFile): ListLine[] {
  const numbered = /^\d{4}/.test(text)
  let offset = 0
  return text
    .replace(/\n$/, '')
    .split('\n')
    .map((whole) => {
      const margin = numbered && /^\d{4}/.test(whole) ? 4 : 0
      const line = {
        text: whole.slice(margin),
        number: margin ? whole.slice(0, margin) : undefined,
        offset: offset + margin,
      }
      offset += whole.length + 1
      return line
    })
}

function markIndex(lines: readonly ListLine[]): number {
  const headerEnd = lines[0]?.text.includes('>Natural Source Header')
    ? lines.findIndex(({text}) => text.includes('<Natural Source Header'))
    : -1
  return lines.findIndex(({text}, index) => index > headerEnd && text.trim() !== '')
}

/** What a Text object is, by the mark in its first line. */
export function listKind(source: SourceFile): 'BPL' | 'MPL' | undefined {
  const lines = linesOf(new SourceFile(source.path, source.text.slice(0, 4000)))
  return /\*\*([BM]PL)\*\*/i.exec(lines[markIndex(lines)]?.text ?? '')?.[1]?.toUpperCase() as 'BPL' | 'MPL' | undefined
}

export function parseList(source: SourceFile): ListFile {
  const lines = linesOf(source)
  const head = lines.splice(0, markIndex(lines) + 1)
  const contentOf = ({text}: ListLine): string =>
    COMMENT.test(text) || HEADING.test(text) ? '' : text.replace(TRAILING_COMMENT, '').trimEnd().toUpperCase()
  const layout = layoutOf(lines.slice(0, 1000).map(contentOf).filter(Boolean))
  const body = lines.map((line) => {
    const content = contentOf(line)
    if (!content) return line
    const first = readLine(line, layout.read(content))
    const second = first.entry ? first : readLine(line, readInOwnLayout(content))
    return second.entry ? second : first
  })
  return {source, head, body, layout}
}

function readLine({text, number, offset}: ListLine, cells: Cells | string): ListLine {
  if (typeof cells === 'string') return {text, number, offset, fault: cells}
  const entry = entryOf(cells)
  return typeof entry === 'string' ? {text, number, offset, cells, fault: entry} : {text, number, offset, cells, entry}
}

/** A list with no entries, in the manner of `model` or else in erx's own. */
export function emptyList(path: string, model?: ListFile): ListFile {
  if (!model)
    return {source: new SourceFile(path, ''), head: [{text: '**BPL**', offset: 0}], body: [], layout: PLAIN_LAYOUT}
  const head = model.head.filter(({text}) => !text.includes(':NatName'))
  return {source: new SourceFile(path, '', model.source.storage), head, body: [], layout: model.layout}
}

/** The line for an entry. In place of an old line, it keeps that one's number and comment. */
export function lineFor({layout}: ListFile, entry: Entry, old?: ListLine): ListLine {
  return {
    text: layout.write(entry) + (TRAILING_COMMENT.exec(old?.text ?? '')?.[0] ?? ''),
    number: old?.number,
    offset: old?.offset ?? 0,
    entry,
  }
}

export function entriesOf({body}: ListFile): Entry[] {
  return body.flatMap(({entry}) => entry ?? [])
}

export function faultsOf({source, body}: ListFile): Diagnostic[] {
  return body.flatMap(({fault, offset}) => (fault ? errorAt({source, offset}, 'preload-entry', fault) : []))
}

export function listText({head, body}: ListFile): string {
  const lines = [...head, ...body]
  if (head[0]?.number === undefined) return lines.map(({text}) => `${text}\n`).join('')
  let last = 0
  const step = lines.length < 1000 ? 10 : 1
  return lines
    .map(
      ({number, text}) =>
        `${String((last = Math.min(9999, Number(number) > last ? Number(number) : last + step))).padStart(4, '0')}${text}\n`,
    )
    .join('')
}
