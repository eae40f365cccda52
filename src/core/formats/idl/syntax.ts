import type {SourceFile} from '../../io/source-file'
import type {Diagnostic, Position} from '../../model/diagnostic'
import type {Library, Parameter, Program} from '../../model/interface'

/** A parameter while its file is being read. */
export type Item = Omit<{-readonly [Key in keyof Parameter]: Parameter[Key]}, 'members'> & {members: Item[]}

/** A program or a struct. */
export interface Block extends Program {
  readonly parameters: Item[]
  /** Its own errors, and those of the structs that it uses. With any, its parameters are incomplete. */
  readonly faults: Diagnostic[]
}

export interface IdlLibrary extends Library, Position {
  readonly programs: Block[]
  readonly structs: Block[]
}

export interface IdlFile {
  readonly source: SourceFile
  readonly libraries: readonly IdlLibrary[]
  /** Every error in the file. */
  readonly diagnostics: Diagnostic[]
}
