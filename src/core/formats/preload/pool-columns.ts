import {append} from '../../model/lists'
import {COLUMNS, type Column, type PoolCells, UNKNOWN, countIn, fitsStorage} from './pool-row'

/** Splits one row of a snapshot; nothing where the row does not have that form. */
export type Splitter = (line: string) => PoolCells | undefined

const SCREEN_HEADING = 'LIBRARY  OBJECT    DBID  FNR LOC RLD USE MAX  REUSE     TOTALUC OBJSIZE STO'
const SYNONYMS: Readonly<Record<string, Column>> = {
  lib: 'library',
  objectname: 'object',
  usecount: 'use',
  totalusecount: 'totaluc',
  size: 'objsize',
  objectsize: 'objsize',
}
const TO_THE_LEFT: readonly (Column | undefined)[] = ['library', 'object', 'loc', 'rld']
/** A carriage-control character, and the line command field. */
const ROW_PREFIX = /^[01+-]?\s*(?:__\s+)?/
/** Of TotalUC and ObjSize together; no two counts have more. */
const MAX_DIGIT_GROUPS = 12

function columnNamed(heading: string): Column | undefined {
  const name = heading.toLowerCase().replace(/[^a-z]/g, '')
  return COLUMNS.find((column) => column === name) ?? (Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : undefined)
}

function cellsIn(columns: readonly (Column | undefined)[], texts: readonly string[]): PoolCells {
  const cells: PoolCells = {}
  columns.forEach((column, index) => column && (cells[column] = texts[index]?.trim() ?? ''))
  return cells
}

/** The one character that could separate all the columns of this line. */
export function delimiterOf(line: string): string | undefined {
  const counts = new Map<string, number>()
  for (const character of line.replace(/"[^"]*"/g, '').replace(/[\p{L}\p{N} _"]/gu, ''))
    counts.set(character, (counts.get(character) ?? 0) + 1)
  const [best] = [...counts].sort((a, b) => b[1] - a[1])
  return best && best[1] >= (line.includes('DBID') ? 3 : /[-/#$@&+]/.test(best[0]) ? COLUMNS.length - 1 : 6)
    ? best[0]
    : undefined
}

function splitQuoted(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter)
  const texts = ['']
  for (const [index, part] of line.split('"').entries()) {
    const [first = '', ...others] = index % 2 ? [part] : part.split(delimiter)
    append(texts, [(texts.pop() ?? '') + first, ...others])
  }
  return texts
}

export function byDelimiter(delimiter: string, heading?: string): Splitter {
  const named = heading === undefined ? undefined : splitQuoted(heading, delimiter)
  const columns = named?.slice(0, named.findLastIndex((text) => text.trim()) + 1).map(columnNamed) ?? COLUMNS
  return (line) => {
    let texts = splitQuoted(line, delimiter)
    if (!named && /^[\s_]*$/.test(texts[0] ?? '')) texts.shift()
    while (texts.length > columns.length && texts.at(-1)?.trim() === '') texts.pop()
    if (texts.length > columns.length && /[,.]/.test(delimiter) && columns.at(-1) === 'sto')
      texts = rejoinThousands(texts, columns.length)
    return texts.length === columns.length ? cellsIn(columns, texts) : undefined
  }
}

/** Where the delimiter is the thousands separator too, Sto tells where TotalUC ends and ObjSize starts. */
function rejoinThousands(texts: readonly string[], count: number): string[] {
  const [groups, sto = ''] = [texts.slice(count - 3, -1), texts.at(-1)]
  if (groups.length > MAX_DIGIT_GROUPS) return [...texts]
  const readings = groups
    .map((_, cut) => [groups.slice(0, cut), groups.slice(cut)].map((part) => part.join(',').trim()))
    .filter(
      ([total, size], cut) =>
        cut > 0 && !size?.startsWith('0') && countIn(total) >= 0 && fitsStorage(countIn(size), countIn(sto.trim())),
    )
  return readings.length === 1 ? [...texts.slice(0, count - 3), ...readings.flat(), sto] : [...texts]
}

/** Cells can be empty, so a screen is cut by position: names start under their heading, and numbers end under theirs. */
export function byPosition(heading: string): Splitter {
  const start = heading.indexOf('LIBRARY')
  const words = Array.from(heading.matchAll(/\S+/g), ({0: word, index}) => ({
    column: columnNamed(word),
    start: index,
    end: index + word.length,
  })).filter((word) => word.start >= start)
  const ends = words.map(({column, start: from, end}) => (column === 'library' || column === 'object' ? from + 8 : end))
  const columns = words.map(({column}) => column)
  const cells = ends.map((end, index) => `(.{${Math.max(0, end - (ends[index - 1] ?? start))}})`)
  // A name starts its cell, and a number ends its cell or leaves it empty.
  const aligned = columns.map((column, index) => {
    if (column === 'library' || column === 'object')
      return `(?=${column === 'object' ? ' ' : ''}\\S)${cells[index] ?? ''}`
    const width = (ends[index] ?? 0) - (ends[index - 1] ?? start)
    return !column || TO_THE_LEFT.includes(column)
      ? cells[index]
      : `(?= {${width}}|.{${width - 1}}\\S)${cells[index] ?? ''}`
  })
  const row = new RegExp(`^.{${start}}(?<!.[A-Z\\d])${aligned.join('')}\\s*$`)
  return (line) => {
    const match = row.exec(line.padEnd(ends.at(-1) ?? 0))
    return match ? cellsIn(columns, match.slice(1)) : undefined
  }
}

const byScreenPosition = byPosition(SCREEN_HEADING)

/** A work file with the default delimiter, a blank: padded like the screen, or not padded, or with its empty cells lost. */
export const byBlanks: Splitter = (whole) => {
  const line = whole.replace(ROW_PREFIX, '').trimEnd()
  const unpadded = line.split(' ')
  const exact =
    unpadded.length === COLUMNS.length && unpadded.slice(0, 5).every(Boolean)
      ? cellsIn(COLUMNS, unpadded)
      : byScreenPosition(line)
  if (exact) return exact

  const [, library, object, dbid, fnr, loc, rld = '', rest = ''] =
    /^(\S+)\s+(\S+)\s+(\d+)\s+(\d+)\s+([A-Z/]+)\s+(?:([A-Z](?:[A-Z ]*[A-Z])?)\s*)?(\d.*)$/.exec(line) ?? []
  const numbers = rest.split(/\s+/)
  const [totaluc, objsize, sto] = numbers.splice(-3)
  if (numbers.length > 3 || !fitsStorage(countIn(objsize), countIn(sto))) return undefined
  // Max is never empty. Of two numbers, the first may be Use or Max.
  const use = numbers.length === 3 ? numbers[0] : numbers.length === 2 ? UNKNOWN : ''
  return numbers.some((text) => Number.isNaN(countIn(text)))
    ? undefined
    : {library, object, dbid, fnr, loc, rld, use, totaluc, objsize, sto}
}
