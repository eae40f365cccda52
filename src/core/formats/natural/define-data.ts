import {distance} from 'fastest-levenshtein'
import {MAX_FIELDS} from '../../io/limits'
import type {SourceFile} from '../../io/source-file'
import {type Diagnostic, InputFailure, type Position, failAt} from '../../model/diagnostic'
import type {Parameter} from '../../model/interface'
import {ParameterItems} from './parameter-items'
import {TokenStream} from './token-stream'

/** What a DEFINE DATA statement says about an interface. */
export interface DataDefinition {
  readonly parameters: readonly Parameter[]
  readonly items: number
  readonly constants: ReadonlyMap<string, number>
  readonly warnings: readonly Diagnostic[]
  /** It has a PARAMETER clause, even an empty one. */
  readonly hasParameterClause: boolean
}

/** The other objects that a source names. Each method fails with a diagnostic where it finds none. */
export interface Neighbours {
  parameterArea(name: string, at: Position): DataDefinition
  dataArea(name: string, at: Position): DataDefinition
  copycode(name: string, at: Position): SourceFile
}

const OTHER_SCOPES = ['LOCAL', 'GLOBAL', 'INDEPENDENT', 'CONTEXT', 'OBJECT']

/** Where END-DEFINE is the first of these to follow, at the start of a line, the scope needs no closer look. */
const LANDMARK = /PARA|INCLUDE|CONST|(\nEND-DEFINE\s)|END-DEFINE/gi

/** Reads as far as END-DEFINE and no further. Gives nothing for a program that has no DEFINE DATA. */
export function parseDefineData(source: SourceFile, neighbours: Neighbours): DataDefinition | undefined {
  return new DefineDataParser(source, neighbours).parse()
}

/** Stepping over such a slip would lose the parameters that follow it. */
function isMisspeltParameter(word: string): boolean {
  return word.length > 6 && distance(word.toUpperCase(), 'PARAMETER') <= 2
}

class DefineDataParser {
  private readonly stream: TokenStream
  private readonly items: ParameterItems
  private readonly warnings: Diagnostic[] = []
  private readonly constants = new Map<string, number>()
  /** Read only if a bound needs a constant, since they are often not in the tree. */
  private readonly dataAreas: {name: string; at: Position}[] = []
  private itemCount = 0
  private missingCopycode?: InputFailure

  constructor(
    source: SourceFile,
    private readonly neighbours: Neighbours,
  ) {
    this.stream = new TokenStream(source)
    this.items = new ParameterItems(this.stream, (name) => this.constant(name), this.warnings)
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
      } else if (stream.token.is('INCLUDE')) stream.include(this.requiredCopycode)
      else if (OTHER_SCOPES.some((scope) => stream.token.is(scope))) {
        if (hasParameterClause && stream.token.search(LANDMARK)?.[1] !== undefined) break
        this.stepOverScope()
      } else
        stream.fail(hasParameterClause ? 'a level number, a scope or END-DEFINE' : 'PARAMETER, LOCAL or another scope')
    }
    const {constants, warnings} = this
    this.items.warnOfNamesakes()
    return {parameters: this.items.parameters, items: this.itemCount, constants, warnings, hasParameterClause}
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

  private parameterClause(): void {
    const {stream, items} = this
    for (;;) {
      const at = stream.token.position
      if (stream.token.kind === 'number') {
        items.read()
        this.itemCount++
      } else if (stream.token.is('INCLUDE')) stream.include(this.requiredCopycode)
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
    const {token} = stream
    if (token.kind !== 'end' && !['END-DEFINE', 'PARAMETER', ...OTHER_SCOPES].some((keyword) => token.is(keyword))) {
      stream.fail('a level number, a scope or END-DEFINE')
    }
    items.closeFrom(1)
  }

  /** Notes constants and data areas, and takes no offence at anything else. */
  private stepOverScope(): void {
    const {stream} = this
    const named = {code: '', start: 0, end: 0}
    let beforeName = false
    for (let {token} = stream; token.kind !== 'end'; token = stream.token) {
      if (token.kind === 'word') {
        if (token.is('END-DEFINE') || (!beforeName && token.is('PARAMETER'))) return
        if (beforeName) {
          named.code = token.code
          named.start = token.start
          named.end = token.end
        } else if (token.is('INCLUDE')) {
          stream.include(this.optionalCopycode)
          continue
        } else if (token.is('USING')) {
          stream.skip()
          this.dataAreas.push({name: stream.token.text.toUpperCase(), at: stream.token.position})
          stream.skip()
          continue
        } else if (token.is('CONST') || token.is('CONSTANT')) {
          this.noteConstant(named.code.slice(named.start, named.end))
          continue
        } else if (token.depth === 0 && isMisspeltParameter(token.text)) stream.fail('PARAMETER')
      }
      beforeName =
        token.kind === 'number' ? token.depth === 0 : token.is('REDEFINE') || token.is('VIEW') || token.is('OF')
      stream.skip()
    }
  }

  private noteConstant(name: string): void {
    const {stream} = this
    stream.skip()
    if (stream.accept('<') && /^[+-]?\d+$/.test(stream.token.text))
      this.constants.set(name.toUpperCase(), Number(stream.token.text))
  }

  private constant(name: string): number | undefined {
    let value = this.constants.get(name)
    let unreadable: InputFailure | undefined
    for (const area of this.dataAreas) {
      try {
        value ??= this.neighbours.dataArea(area.name, area.at).constants.get(name)
      } catch (error) {
        if (!(error instanceof InputFailure)) throw error
        unreadable ??= error
      }
    }
    if (value === undefined && unreadable) throw unreadable
    return value
  }

  private readonly requiredCopycode = (name: string, at: Position): SourceFile => this.neighbours.copycode(name, at)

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
