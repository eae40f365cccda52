import type {MappingRecord} from '../formats/svm/record'
import type {Author} from '../io/file-transaction'
import type {Credentials} from '../model/credentials'

/** A record, and where a container that has files keeps it. */
export interface StoredRecord extends MappingRecord {
  /** Relative to the container. For a new record, the name of the workspace's file. */
  readonly file?: string
  readonly lineEnd?: string
}

export type Action = 'add' | 'replace' | 'remove' | 'unchanged'

export interface Change {
  readonly action: Action
  readonly library: string
  readonly program: string
  /** More than one where a folder holds a key in several files. */
  readonly before: readonly StoredRecord[]
  readonly after: readonly StoredRecord[]
}

/** What to do with a record that someone has changed since a run was interrupted. Without a choice, recovery stops. */
export const CONFLICT_CHOICES = ['keep', 'overwrite'] as const

export type ConflictChoice = (typeof CONFLICT_CHOICES)[number]

/** What an interrupted run left to do. */
export interface Recovery {
  /** A change that has left no trace is dropped. Any other is finished. */
  readonly outcome: 'finished' | 'undone'
  /** Where its journal lies. */
  readonly journal: string
  /** The run that wrote the journal, if that says so. */
  readonly run?: string
  readonly changes: readonly Change[]
  /** What is neither as the run found it nor as it would have left it, by name. */
  readonly conflicts: readonly string[]
  /** With the choice `keep`: the changes that are left out. */
  readonly kept?: readonly Change[]
  /** With the choice `overwrite`: the changes that `keep` would have left out. */
  readonly overwritten?: readonly Change[]
  /** Makes `changes`, and drops the journal. */
  carryOut(): Promise<void>
}

/** A file of an export that a run writes anew. */
export interface Rewrite {
  readonly file: string
  /** Why it is a person's work, if it is. */
  readonly protectedCause?: string
}

/** The place where an RPC server reads its mappings. */
export interface Container {
  /** Shuts out other runs as far as it can. Only before changes. */
  begin(): Promise<void>
  read(): Promise<readonly StoredRecord[]>
  /** Changes nothing. `found` is from `read`. */
  interrupted(found: readonly StoredRecord[], choice?: ConflictChoice): Promise<Recovery | undefined>
  /** Throws where these changes cannot be made, before any is. */
  check?(changes: readonly Change[]): void
  /** `current` is from `read`; `changes` holds none that is unchanged. Throws a `Refusal` if it made none of them. */
  apply(current: readonly StoredRecord[], changes: readonly Change[], author?: Author): Promise<void>
  /** The files that `apply`, or without changes `refresh`, would write, if the container is a set of files to hand over. */
  rewrites?(current: readonly StoredRecord[], changes: readonly Change[]): Rewrite[]
  /** Where no record changes: renews what the container derives from its records and settings. */
  refresh?(current: readonly StoredRecord[]): void
  close(): Promise<void>
}

export interface ContainerOptions {
  readonly rpc: Credentials
  readonly timeoutSeconds: number
  readonly allowReload: boolean
  /** For remarks that must reach the user even if the run then fails. */
  readonly notify: (message: string) => void
  readonly progress?: (activity: string) => void
}
