import {clientStubIn, withDirectionsOf} from '../formats/natural/client-stub'
import {type NaturalObject, isStrayCopy, objectName} from '../formats/natural/object'
import type {ReadAhead} from '../formats/natural/read-ahead'
import type {NaturalReader} from '../formats/natural/reader'
import {Failure} from '../io/failure'
import type {SourceFile} from '../io/source-file'
import {diagnosticsOf} from '../model/diagnostic'
import type {InterfaceSource, Reading} from './interface-source'
import {isOwnStub, targetOf} from './own-stub'

/** A subprogram or parameter data area. It holds the head of its source until it is released. */
export class NaturalInterface implements InterfaceSource {
  readonly name: string
  readonly type: 'N' | 'A'
  readonly path: string
  readonly stubBy?: 'erx' | 'vendor'
  private head?: SourceFile

  constructor(
    private readonly object: NaturalObject,
    private readonly reader: NaturalReader,
    ahead: ReadAhead,
    private readonly countOf: (fileName: string) => number,
  ) {
    this.name = object.name
    this.type = object.type === 'A' ? 'A' : 'N'
    this.path = object.path
    try {
      this.head = ahead.loadHead(object)
      this.name = objectName(object, this.head)
      this.stubBy = isOwnStub(this.head) ? 'erx' : clientStubIn(this.head) && 'vendor'
    } catch (error) {
      // `read` meets it again, and reports it.
      if (!(error instanceof Failure)) throw error
    }
  }

  isSole(): boolean {
    return this.name === this.object.name && this.countOf(this.name) === 1 && !isStrayCopy(this)
  }

  read(): Reading {
    try {
      const head = this.head ?? this.object.loadHead()
      const {program, warnings} = this.reader.read(this.object, head)
      const stub = this.stubBy === 'vendor' ? clientStubIn(head) : undefined
      if (!stub) return {program, target: this.stubBy && targetOf(head.text), diagnostics: warnings}
      const {formatBuffer} = stub
      const parameters = formatBuffer ? withDirectionsOf(formatBuffer, program.parameters) : program.parameters
      return {program: {...program, parameters}, target: stub.target(), formatBuffer, diagnostics: warnings}
    } catch (error) {
      return {diagnostics: diagnosticsOf(error, this.path)}
    }
  }

  /** Lets go of the text. A later `read` loads it again. */
  release(): void {
    this.head = undefined
  }
}
