import {MAX_FIELDS} from '../../io/limits'
import type {SourceFile} from '../../io/source-file'
import {type Diagnostic, InputFailure, type Position, failAt} from '../../model/diagnostic'
import type {Parameter} from '../../model/interface'
import {type DataAreaLoader, Declarations, atScope} from './declarations'
import {ParameterItems} from './parameter-items'
import type {Scanner} from './scanner'
import {TokenStream} from './token-stream'

/** What a DEFINE DATA statement says about an interface. */
export interface DataDefinition {
  readonly parameters: readonly Parameter[]
  readonly items: number
  readonly warnings: readonly Diagnostic[]
  /** It has a PARAMETER clause, even an empty one. */
  readonly hasParameterClause: boolean
}

/** The other objects that a source names. Each method fails with a diagnostic where it finds none. */
export interface Neighbours {
  parameterArea(name: string, at: Position): DataDefinition
  readonly dataArea: DataAreaLoader
  readonly copycode: (name: string, at: Position) => SourceFile
}

/** Where END-DEFINE is the first of these to follow, at the start of a line, the scope needs no closer look. */
const LANDMARK = /PARA|INCLUDE|(\nEND-DEFINE\s)|END-DEFINE/gi

/** Reads as far as END-DEFINE and no further. Gives nothing for a program that has no DEFINE DATA. */
export function parseDefineData(source: SourceFile, neighbours: Neighbours): DataDefinition | undefined {
  return new DefineDataParser(source, neighbours).parse()
}

/** The fields of a data area, whatever their scope. */
export function parseDeclarations(source: SourceFile, neighbours: Neighbours): Declarations {
  return new DefineDataParser(source, neighbours).parseDeclarations()
}

class DefineDataParser {
  private readonly stream: TokenStream
  private readonly items: ParameterItems
  private readonly warnings: Diagnostic[] = []
  private declared?: Declarations
  private itemCount = 0
  private missingCopycode?: InputFailure
  private searched?: {readonly scanner: Scanner; readonly to: number}

  constructor(
    source: SourceFile,
    private readonly neighbours: Neighbours,
  ) {
    this.stream = new TokenStream(source)
    this.items = new ParameterItems(this.stream, this, this.warnings)
  }

  /** Made on first use: most interfaces name no constant. */
  get declarations(): Declarations {
    return (this.declared ??= new Declarations(this.neighbours.dataArea))
  }

  parse(): DataDefinition | undefined {
    const {stream} = this
    const start = this.findStatement()
    if (!start) return undefined
    let hasParameterClause = false
    while (!stream.token.is('END-DEFINE')) {
      if (stream.token.kind === 'end')
        throw this.missingCopycode ?? failAt(start, 'natural-syntax', 'DEFINE DATA has no END-DEFINE')
      if (stream.accept('PARAMETER')) {
        hasParameterClause = true
        this.parameterClause()
      } else if (stream.token.is('INCLUDE')) stream.include(this.neighbours.copycode)
      else if (atScope(stream)) {
        if (hasParameterClause && this.onlyOtherScopesFollow()) break
        this.declarations.readScope(stream, this.optionalCopycode)
      } else
        stream.fail(hasParameterClause ? 'a level number, a scope or END-DEFINE' : 'PARAMETER, LOCAL or another scope')
    }
    const {warnings} = this
    this.items.warnOfNamesakes()
    return {parameters: this.items.parameters, items: this.itemCount, warnings, hasParameterClause}
  }

  parseDeclarations(): Declarations {
    const {stream, declarations} = this
    if (!this.findStatement()) failAt(stream.token.source.path, 'natural-no-source', 'the data area has no DEFINE DATA')
    while (atScope(stream)) declarations.readScope(stream, this.neighbours.copycode)
    stream.expect('END-DEFINE')
    return declarations
  }

  private findStatement(): Position | undefined {
    const {stream} = this
    let isProgram = false
    let inPrototype = false
    while (stream.token.kind !== 'end') {
      const {token} = stream
      if (token.is('INCLUDE')) {
        stream.include(this.optionalCopycode)
        continue
      }
      if (token.is('END-DEFINE') && !inPrototype)
        failAt(token.position, 'natural-syntax', 'END-DEFINE has no DEFINE DATA before it')
      if (token.is('END-PROTOTYPE')) inPrototype = false
      isProgram ||= token.is('END') || token.is('.')
      const define = token.is('DEFINE') && !inPrototype ? token.position : undefined
      stream.skip()
      if (define && stream.accept('DATA')) return define
      if (define && stream.token.is('PROTOTYPE')) inPrototype = true
    }
    if (this.missingCopycode) throw this.missingCopycode
    if (!isProgram)
      failAt(
        stream.token.source.path,
        'natural-no-source',
        'the file holds neither DEFINE DATA nor END, so it is empty or not Natural source',
      )
    return undefined
  }

  /** A stretch is searched once, however many scopes it holds. */
  private onlyOtherScopesFollow(): boolean {
    const {token} = this.stream
    if (this.searched?.scanner === token && token.end <= this.searched.to) return false
    const landmark = token.search(LANDMARK)
    this.searched = {scanner: token, to: landmark?.index ?? Infinity}
    return landmark?.[1] !== undefined
  }

  private parameterClause(): void {
    const {stream, items} = this
    for (;;) {
      const at = stream.token.position
      if (stream.token.kind === 'number') {
        items.read()
        this.itemCount++
      } else if (stream.token.is('INCLUDE')) stream.include(this.neighbours.copycode)
      else if (stream.accept('USING')) {
        items.closeFrom(1)
        const nameAt = stream.token.position
        const area = this.neighbours.parameterArea(
          stream.word('the name of a parameter data area').toUpperCase(),
          nameAt,
        )
        for (const parameter of area.parameters) items.parameters.push(parameter)
        for (const warning of area.warnings) this.warnings.push(warning)
        this.itemCount += area.items
      } else break
      if (this.itemCount > MAX_FIELDS) failAt(at, 'limit-exceeded', `the interface has more than ${MAX_FIELDS} fields`)
    }
    if (stream.token.kind !== 'end' && !stream.token.is('END-DEFINE') && !atScope(stream))
      stream.fail('a level number, a scope or END-DEFINE')
    items.closeFrom(1)
  }

  /** Outside the parameters, a missing copycode matters only if the statement turns out to be incomplete. */
  private readonly optionalCopycode = (name: string, at: Position): SourceFile | undefined => {
    try {
      return this.neighbours.copycode(name, at)
    } catch (error) {
      if (!(error instanceof InputFailure)) throw error
      this.missingCopycode ??= error
      return undefined
    }
  }
}
