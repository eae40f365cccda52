import {Failure} from '../io/failure'
import type {StoredRecord} from './container'

/** How a container that is a folder spreads its records over files. Paths are relative, with `/`. */
export interface Layout {
  /** Whether the server looks in the container itself, and in a folder for each library. */
  readonly flat: boolean
  readonly nested: boolean
  /** Without one, a file keeps the line end of its first record. */
  readonly lineEnd?: string
  isRecordFile(name: string): boolean
  fileOf(record: StoredRecord): string
  /** The order within a file, where it matters. */
  arrange?(records: readonly StoredRecord[]): StoredRecord[]
  /** Other files, made anew with each change. Each has a seal. */
  companions?(records: readonly StoredRecord[]): Readonly<Record<string, string>>
  /** The same files as the releases without seals wrote them. */
  unsealedCompanions?(records: readonly StoredRecord[]): Readonly<Record<string, string>>
}

const isSvm = (name: string): boolean => /\.svm$/i.test(name)

/** CICS ECI and IMS Connect: the Workbench's files, side by side. */
export const FOLDER_LAYOUT: Layout = {
  flat: true,
  nested: false,
  isRecordFile: isSvm,
  fileOf: (record) => `${pathPart(record.file?.replace(/\.svm$/i, '') ?? record.library, record)}.svm`,
}

export const MICRO_FOCUS_LAYOUT: Layout = {
  flat: false,
  nested: true,
  isRecordFile: isSvm,
  // A record from the history goes back to the file that it was in.
  fileOf: (record) =>
    record.file?.includes('/')
      ? record.file
      : `${pathPart(record.library, record)}/${pathPart(record.program, record)}.svm`,
}

/** The server looks a name up as it is, so one that no file can have is refused rather than changed. */
function pathPart(name: string, {library, program}: StoredRecord): string {
  if (/^[^\p{C}\\/:*?"<>|.][^\p{C}\\/:*?"<>|]*$/u.test(name)) return name
  throw new Failure(
    'mapping-name',
    `${library}/${program} cannot be stored, since "${name}" is not a safe file name; nothing was changed`,
  )
}
