import type {Encoding} from '../../io/encoding'
import {borrowBytes} from '../../io/read-bytes'
import {type SourceFile, decodeSource, readSource} from '../../io/source-file'
import {STUB_CLUES} from './client-stub'
import type {NaturalLibrary, NaturalObject, ObjectType} from './object'

const END_DEFINE = ['END-DEFINE', 'end-define', 'End-Define', 'End-define'].map((word) => Buffer.from(word))
const CLUES = STUB_CLUES.map((clue) => Buffer.from(clue))

/** An object that is a file of its own. */
export class ObjectFile implements NaturalObject {
  constructor(
    readonly name: string,
    readonly type: ObjectType,
    readonly path: string,
    readonly library: NaturalLibrary,
    readonly selected: boolean,
    private readonly encoding?: Encoding,
  ) {}

  load(): SourceFile {
    return readSource(this.path, this.encoding)
  }

  loadHead(): SourceFile {
    return readHead(this.path, this.encoding)
  }
}

export function readHead(path: string, encoding?: Encoding): SourceFile {
  const bytes = borrowBytes(path)
  let at = -1
  for (const word of END_DEFINE) if (at < 0) at = bytes.indexOf(word)
  const end = at < 0 || CLUES.some((clue) => bytes.includes(clue, at)) ? -1 : bytes.indexOf(10, at)
  return decodeSource(path, end < 0 ? bytes : bytes.subarray(0, end + 1), encoding)
}
