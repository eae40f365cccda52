import type {SourceFile} from '../../io/source-file'
import type {ProjectSettings} from './project-settings'

/** The last letter of the file extension: N is a subprogram, A a parameter data area. */
export type ObjectType = 'N' | 'A' | 'L' | 'G' | 'C' | 'S' | 'H' | '7' | 'P' | 'M' | 'T' | 'D' | '4' | '8'

export const NATURAL_FILE = /\.NS([NALGCSH7PMTD48])$/i

export interface NaturalObject {
  /** From the file's name. The source header can give another: see `objectName`. */
  readonly name: string
  readonly type: ObjectType
  readonly path: string
  readonly library: NaturalLibrary
  /** It lies under a path that the user named, rather than only in the project around it. */
  readonly selected: boolean
  load(): SourceFile
  /** May stop after the first line that holds END-DEFINE: an interface seldom needs more. A client stub comes whole. */
  loadHead(): SourceFile
}

export interface NaturalLibrary {
  readonly name: string
  /** Absolute. A tree can hold several libraries of one name. */
  readonly folder: string
  /** The project or system file that it belongs to; absolute. */
  readonly home: string
  readonly settings: () => ProjectSettings
  readonly objects: NaturalObject[]
}

export function objectName(object: NaturalObject, {text}: SourceFile): string {
  const head = text.slice(0, 400)
  return (
    (head.includes(':NatName') ? /\* :NatName +([^\s/]+)/.exec(head)?.[1]?.toUpperCase() : undefined) ?? object.name
  )
}

/** A source among a library's resources is a stray copy: the one in a source folder outranks it. */
export function isStrayCopy({path}: {readonly path: string}): boolean {
  return /(^|[\\/])(Resources|RES)[\\/]/.test(path)
}

export function withoutStrayCopies<T extends {readonly path: string}>(namesakes: readonly T[]): readonly T[] {
  const proper = namesakes.filter((each) => !isStrayCopy(each))
  return proper.length > 0 ? proper : namesakes
}
