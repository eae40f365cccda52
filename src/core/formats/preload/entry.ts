export interface Entry {
  readonly library: string
  readonly object: string
  /** Null with `fnr`: the system file of the session. */
  readonly dbid: number | null
  readonly fnr: number | null
  readonly resident: boolean
}

export const FIELDS = ['library', 'object', 'dbid', 'fnr', 'resident'] as const

export type Field = (typeof FIELDS)[number]
export type Cells = Readonly<Partial<Record<Field, string>>>

const MAX_NUMBER = 65_535

export function objectNameFault(name: string): string | undefined {
  if (/^(?![#+]$)[A-Z#+][A-Z\d_/@$&#-]{0,7}$/.test(name)) return undefined
  return `"${name}" is not an object name: 1 to 8 letters, digits or - _ / @ $ & #, starting with a letter, # or +`
}

export function libraryNameFault(name: string): string | undefined {
  return /^[A-Z][A-Z\d_#$@-]{0,7}$/.test(name)
    ? undefined
    : `"${name}" is not a library name: 1 to 8 letters, digits, - or _, starting with a letter`
}

export function fileNumberFault(dbid: string, fnr: string): string | undefined {
  if ((dbid === '') !== (fnr === '')) return 'DBID and FNR go together: give both or neither'
  return numberFault('DBID', dbid) ?? numberFault('FNR', fnr)
}

function numberFault(name: string, text: string): string | undefined {
  if (text === '' || (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_NUMBER)) return undefined
  return `${name} must be 1 to ${MAX_NUMBER}, not "${text}"`
}

/** The entry, or what is wrong with it. The cells are in upper case. */
export function entryOf({library = '', object = '', dbid = '', fnr = '', resident = ''}: Cells): Entry | string {
  const flagFault = /^[YN]?$/.test(resident) ? undefined : `the resident flag is Y or N, not "${resident}"`
  const fault = libraryNameFault(library) ?? objectNameFault(object) ?? fileNumberFault(dbid, fnr) ?? flagFault
  return (
    fault ?? {
      library,
      object,
      dbid: dbid ? Number(dbid) : null,
      fnr: fnr ? Number(fnr) : null,
      resident: resident !== 'N',
    }
  )
}

export function cellsOf({library, object, dbid, fnr, resident}: Entry): Required<Cells> {
  return {library, object, dbid: String(dbid ?? ''), fnr: String(fnr ?? ''), resident: resident ? 'Y' : 'N'}
}

/** One name in two system files is two objects. */
export function entryKey({library, object, dbid, fnr}: Omit<Entry, 'resident'>): string {
  return `${library}/${object},${dbid ?? ''},${fnr ?? ''}`
}
