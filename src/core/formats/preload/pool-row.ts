import {fileNumberFault, libraryNameFault, objectNameFault} from './entry'

/** One object of a buffer pool. */
export interface PoolRow {
  readonly library: string
  readonly object: string
  readonly dbid: number | null
  readonly fnr: number | null
  readonly resident: boolean
  /** Null where the row does not show which of its numbers this is. */
  readonly useCount: number | null
  readonly totalUseCount: number
  readonly size: number
}

/** SYSBPM's List Objects columns, in their order. */
export const COLUMNS = [
  'library',
  'object',
  'dbid',
  'fnr',
  'loc',
  'rld',
  'use',
  'max',
  'reuse',
  'totaluc',
  'objsize',
  'sto',
] as const

export type Column = (typeof COLUMNS)[number]
export type PoolCells = Partial<Record<Column, string>>

/** Stands in a cell whose value cannot be told. */
export const UNKNOWN = '?'

const COUNT = /^(\d+|\d{1,3}([,.' \xa0\u202f’]\d{3})+)([.,]00?)?$/

/** A whole number with any thousands separator; NaN for anything else. An empty cell is 0. */
export function countIn(text = ''): number {
  if (/^\d*$/.test(text)) return Number(text)
  const digits = COUNT.exec(text)?.[1]
  return digits === undefined ? NaN : Number(digits.replace(/\D/g, ''))
}

/** The pool gives out space in blocks of a few KB, so Sto is a check on ObjSize. */
export function fitsStorage(size: number, kilobytes: number): boolean {
  return size <= kilobytes * 1024 && size > (kilobytes - 4) * 1024 - 512
}

/** The row, or what is wrong with it. */
export function rowOf(cells: PoolCells): PoolRow | string {
  const {library = '', object = '', dbid = '', fnr = '', loc = '', rld = '', use} = cells
  const [database = '', file = ''] = [dbid, fnr].map((text) =>
    text && countIn(text) >= 0 ? String(countIn(text)) : text,
  )
  const fault = libraryNameFault(library) ?? objectNameFault(object) ?? fileNumberFault(database, file)
  if (fault) return fault
  if (/\d/.test(loc + rld)) return `expected letters under Loc and RLD, found "${loc}" and "${rld}"`
  const size = sizeIn(cells)
  if (!(size > 0)) return cells.objsize ? `ObjSize is "${cells.objsize}", not a size` : 'the row has no ObjSize'
  for (const column of ['use', 'max', 'reuse', 'totaluc', 'sto'] as const) {
    if (cells[column] !== UNKNOWN && Number.isNaN(countIn(cells[column])))
      return `"${cells[column] ?? ''}" is not a count`
  }
  const useCount = use === UNKNOWN || use === undefined ? null : countIn(use)
  return {
    library,
    object,
    dbid: Number(database) || null,
    fnr: Number(file) || null,
    resident: rld.includes('R'),
    useCount,
    totalUseCount: countIn(cells.totaluc),
    size,
  }
}

/** A spreadsheet that took 3,380 for a fraction saves 3,38, and 5,000 as 5. Sto shows when that has happened. */
function sizeIn({objsize = '', sto}: PoolCells): number {
  const [size, kilobytes] = [countIn(objsize), countIn(sto)]
  if (fitsStorage(size, kilobytes) || !/^\d{1,3}([.,]\d\d?)?$/.test(objsize)) return size
  const restored = Math.round(Number(objsize.replace(',', '.')) * 1000)
  return fitsStorage(restored, kilobytes) ? restored : size
}
