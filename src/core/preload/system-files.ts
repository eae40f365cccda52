import * as v from 'valibot'
import {type Entry, fileNumberFault} from '../formats/preload/entry'
import type {Config} from '../io/config'
import {UsageError} from '../io/failure'

export interface SystemFile {
  readonly dbid: number
  readonly fnr: number
}

export interface SystemFiles {
  readonly fnat?: SystemFile
  readonly fuser?: SystemFile
}

/** Natural keeps it for logical files. It shows in pool listings, but no system file has it. */
export const LOGICAL_DBID = 255

function systemFileIn(text: string): SystemFile | string {
  const [, dbid, fnr = ''] = /^\(? *(\w+) *[,/] *(\w+) *\)?$/.exec(text) ?? []
  if (dbid === undefined) return `"${text}" is not DBID,FNR, such as 10,410`
  return (
    fileNumberFault(dbid, fnr) ??
    (Number(dbid) === LOGICAL_DBID ? `DBID ${LOGICAL_DBID} is reserved` : {dbid: Number(dbid), fnr: Number(fnr)})
  )
}

export function parseSystemFile(text: string): SystemFile {
  const file = systemFileIn(text)
  if (typeof file === 'string') throw new UsageError(file)
  return file
}

export function configuredSystemFiles(config: Config): SystemFiles {
  const settings = config.read(
    ['preload'],
    v.optional(v.strictObject({fnat: v.optional(v.string()), fuser: v.optional(v.string())}), {}),
  )
  const read = (key: keyof SystemFiles): SystemFile | undefined => {
    const file = settings[key] === undefined ? undefined : systemFileIn(settings[key])
    return typeof file === 'string' ? config.fail(['preload', key], file) : file
  }
  return {fnat: read('fnat'), fuser: read('fuser')}
}

export function isSystemLibrary(library: string): boolean {
  return library.startsWith('SYS') && library !== 'SYSTEM'
}

/** Fills in a blank DBID and FNR, where their system file is known. */
export function withSystemFile(entry: Entry, {fnat, fuser}: SystemFiles): Entry {
  return entry.dbid === null ? {...entry, ...(isSystemLibrary(entry.library) ? fnat : fuser)} : entry
}
