import {largest, smallest} from '../../model/lists'
import {type Cells, type Entry, FIELDS, type Field, cellsOf} from './entry'

/** How the entry lines of one list are written. The vendor's layout is unpublished, so it is learnt from the list. */
export interface EntryLayout {
  read(line: string): Cells | string
  write(entry: Entry): string
}

interface Span {
  readonly text: string
  readonly start: number
  readonly end: number
}

/** Names of eight and numbers of five characters, with nothing between them. */
const PACKED = /^(\S.{7})(\S.{7})(?:([\d ]{4}\d)([\d ]{4}\d)| {10})([YN]?)$/

const isNumber = (text: string): boolean => /^\d+$/.test(text)
const spansOf = (line: string): Span[] =>
  Array.from(line.matchAll(/\S+/g), ({0: text, index}) => ({text, start: index, end: index + text.length}))

/** erx's own: `LIBRARY,OBJECT,DBID,FNR,R`. */
export const PLAIN_LAYOUT = delimitedLayout(',', [])

/** `lines` are entry lines in upper case. Most of them decide. */
export function layoutOf(lines: readonly string[]): EntryLayout {
  const sample = lines.slice(0, 200)
  if (sample.length === 0) return PLAIN_LAYOUT
  const delimiter = [';', ',', '|', '\t'].find(
    (each) => sample.filter((line) => line.trim().includes(each)).length * 2 >= sample.length,
  )
  if (delimiter)
    return delimitedLayout(
      delimiter,
      sample.filter((line) => line.includes(delimiter)),
    )
  const packed =
    sample.every((line) => PACKED.test(line)) && sample.some((line) => spansOf(line).some(({text}) => text.length > 8))
  return packed ? packedLayout(sample) : columnLayout(sample)
}

/** For a line that someone typed in another style than its neighbours. */
export function readInOwnLayout(line: string): Cells | string {
  return layoutOf([line]).read(line)
}

/** Names come in the order library, object, flag, and numbers in the order DBID, FNR, wherever they stand. */
function fieldsOf(texts: readonly string[]): (Field | undefined)[] {
  const [names, numbers]: [Field[], Field[]] = [
    ['library', 'object', 'resident'],
    ['dbid', 'fnr'],
  ]
  return texts.map((text) => (isNumber(text) || (text === '' && numbers.length > 0) ? numbers : names).shift())
}

function zeroPadded(value: string, samples: readonly string[]): string {
  const width = samples.find((text) => /^0\d/.test(text))?.length ?? 0
  return value && value.padStart(width, '0')
}

function delimitedLayout(delimiter: string, sample: readonly string[]): EntryLayout {
  const rows = sample.map((line) => line.split(delimiter))
  const numbersFirst =
    rows.length > 0 &&
    rows.filter(([first = '']) => /^\d*$/.test(first.trim())).length * 2 > rows.length &&
    rows.every((row) => row.length >= 4)
  const order: readonly Field[] = numbersFirst ? ['dbid', 'fnr', 'library', 'object', 'resident'] : FIELDS
  const closing = rows.length > 0 && rows.every((row) => row.length > order.length) ? delimiter : ''
  const writers = order.map((_, index) => cellWriter(rows.flatMap((row) => row[index] ?? [])))
  return {
    read(line) {
      const texts = line.split(delimiter).map((text) => text.trim())
      if (texts.length < 2 || texts.slice(order.length).some(Boolean)) return `expected ${order.join(delimiter)}`
      const short = texts.length === 3 && /^[YN]$/.test(texts[2] ?? '')
      return Object.fromEntries(
        texts.map((text, index) => [short && index === 2 ? 'resident' : (order[index] ?? ''), text]),
      )
    },
    write: (entry) =>
      (order.map((field, index) => writers[index]?.(cellsOf(entry)[field])).join(delimiter) + closing).trimEnd(),
  }
}

/** Pads a value as the cells above it are padded. */
function cellWriter(cells: readonly string[]): (value: string) => string {
  const filled = cells.filter((cell) => cell.trim() !== '')
  const indents = filled.map((cell) => cell.length - cell.trimStart().length)
  const indent = indents.length > 0 ? smallest(indents) : 0
  const width = largest(
    filled.map(({length}) => length),
    0,
  )
  const toRight =
    filled.every((cell) => cell.length === width && /\d$/.test(cell)) && largest(indents, 0) > Math.min(indent, 1)
  const toLeft = filled.some((cell) => cell.endsWith(' '))
  const samples = filled.map((cell) => cell.trim())
  return (value) => {
    const text = zeroPadded(value, samples)
    return toRight ? text.padStart(width) : (' '.repeat(indent) + text).padEnd(toLeft ? width : 0)
  }
}

function columnLayout(sample: readonly string[]): EntryLayout {
  const rows = sample.map(spansOf).map((spans) => ({spans, fields: fieldsOf(spans.map(({text}) => text))}))
  const fullest = rows.reduce(
    (best, row) => (row.spans.length > best.spans.length && row.spans.length <= FIELDS.length ? row : best),
    rows[0] ?? {spans: [], fields: []},
  )
  const order = fullest.fields.includes('dbid')
    ? [...new Set([...fullest.fields.flatMap((field) => field ?? []), ...FIELDS])]
    : FIELDS
  const isAligned = sample.some((line) => /\S {2,}\S/.test(line))
  const columns = order.map((field) => {
    const spans = rows.flatMap((row) => row.spans[row.fields.indexOf(field)] ?? [])
    const shared = (key: 'start' | 'end'): number | undefined =>
      spans.every((span) => span[key] === spans[0]?.[key]) ? spans[0]?.[key] : undefined
    const end = isAligned && (field === 'dbid' || field === 'fnr') ? shared('end') : undefined
    return {
      field,
      end,
      start: isAligned || field === order[0] ? shared('start') : undefined,
      samples: spans.map(({text}) => text),
    }
  })
  return {
    read(line) {
      const texts = spansOf(line).map(({text}) => text)
      const fields = fieldsOf(texts)
      if (texts.length < 2 || fields.includes(undefined))
        return 'expected a library, an object, perhaps DBID and FNR, and Y or N'
      return Object.fromEntries(texts.map((text, index) => [fields[index] ?? '', text]))
    },
    write(entry) {
      let line = ''
      for (const {field, start = 0, end, samples} of columns) {
        const text = zeroPadded(cellsOf(entry)[field], samples)
        if (text) line = (line && `${line} `).padEnd(end === undefined ? start : end - text.length) + text
      }
      return line
    },
  }
}

function packedLayout(sample: readonly string[]): EntryLayout {
  const filler = sample.some((line) => line[16] === '0') ? '0' : ' '
  return {
    read(line) {
      const match = PACKED.exec(line.padEnd(26))
      return match
        ? Object.fromEntries(FIELDS.map((field, index) => [field, match[index + 1]?.trim() ?? '']))
        : 'expected columns of 8, 8, 5, 5 and 1 characters'
    },
    write(entry) {
      const {library, object, dbid, fnr, resident} = cellsOf(entry)
      return (
        library.padEnd(8) +
        object.padEnd(8) +
        [dbid, fnr].map((text) => text.padStart(5, text ? filler : ' ')).join('') +
        resident
      )
    },
  }
}
