import type {MessagePort} from 'node:worker_threads'
import type {Encoding} from '../../io/encoding'
import type {Storage} from '../../io/source-file'

export const BATCH_FILES = 64

export interface ReadAheadJob {
  readonly encoding?: Encoding
  /** Brings the paths, joined by NUL since one string is copied faster than many, and takes the batches. */
  readonly port: MessagePort
  /** The batch that the main thread has reached. */
  readonly position: Int32Array
}

export interface Batch {
  readonly number: number
  /** Null for a file that could not be read. The main thread then meets the same fault, and reports it. */
  readonly texts: readonly (string | null)[]
  /** Null where it is that of the file before. */
  readonly storages: readonly (Storage | null)[]
}
