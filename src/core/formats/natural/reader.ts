import {MAX_INCLUDE_DEPTH} from '../../io/limits'
import type {SourceFile} from '../../io/source-file'
import {type Diagnostic, InputFailure, type Position, diagnosticsOf, failAt, warningAt} from '../../model/diagnostic'
import type {Program} from '../../model/interface'
import type {Declarations} from './declarations'
import {type DataDefinition, type Neighbours, parseDeclarations, parseDefineData} from './define-data'
import {decodeInternalFormat, isInternalFormat} from './internal-format'
import type {ObjectLookup} from './lookup'
import {type NaturalLibrary, type NaturalObject, objectName} from './object'

export interface NaturalInterface {
  readonly program: Program
  readonly warnings: readonly Diagnostic[]
}

/** Reads subprograms and parameter data areas into the interface model. Each data area is parsed once. */
export class NaturalReader {
  private readonly areas = new Map<NaturalObject, DataDefinition | InputFailure>()
  private readonly declarations = new Map<NaturalObject, Declarations | InputFailure>()
  private readonly neighbours = new Map<NaturalLibrary, Neighbours>()
  private readonly copycodes = new Map<NaturalObject, SourceFile>()
  private readonly reading = new Set<NaturalObject>()

  constructor(private readonly lookup: ObjectLookup) {}

  /** `head` is from `loadHead`. Throws an `InputFailure` where the object cannot be read. */
  read(object: NaturalObject, head: SourceFile): NaturalInterface {
    const definition =
      object.type === 'A' ? this.area(object, {source: head, offset: 0}, head) : this.definition(object, head)
    const program = {name: objectName(object, head), parameters: definition?.parameters ?? [], source: head, offset: 0}
    return {program, warnings: definition?.warnings ?? []}
  }

  /** The head may end at an END-DEFINE in a comment, so only the whole text can prove a fault. */
  private definition(object: NaturalObject, head: SourceFile): DataDefinition | undefined {
    const neighbours = this.neighboursOf(object.library)
    try {
      const definition = parseDefineData(head, neighbours)
      if (definition) return definition
    } catch (error) {
      if (!(error instanceof InputFailure)) throw error
    }
    return parseDefineData(object.load(), neighbours)
  }

  neighboursOf(library: NaturalLibrary): Neighbours {
    const known = this.neighbours.get(library)
    if (known) return known
    const {lookup} = this
    const areas = new Map<string, DataDefinition>()
    const neighbours: Neighbours = {
      parameterArea: (name, at) => {
        let area = areas.get(name)
        if (!area)
          areas.set(name, (area = this.area(lookup.require(library, name, 'A', 'parameter data area', at), at)))
        return area
      },
      dataArea: (name, at) => this.declarationsOf(lookup.require(library, name, 'LGA', 'data area', at)),
      copycode: (name, at) => {
        const object = lookup.require(library, name, 'C', 'copycode', at)
        const source = this.copycodes.get(object) ?? object.load()
        this.copycodes.set(object, source)
        return source
      },
    }
    this.neighbours.set(library, neighbours)
    return neighbours
  }

  private declarationsOf(object: NaturalObject): Declarations {
    let found = this.declarations.get(object)
    if (!found) {
      try {
        const source = object.load()
        found = parseDeclarations(
          isInternalFormat(source) ? decodeInternalFormat(source) : source,
          this.neighboursOf(object.library),
        )
      } catch (error) {
        found = new InputFailure(diagnosticsOf(error, object.path))
      }
      this.declarations.set(object, found)
    }
    if (found instanceof InputFailure) throw found
    return found
  }

  private area(object: NaturalObject, at: Position, head?: SourceFile): DataDefinition {
    let area = this.areas.get(object)
    if (!area) {
      if (this.reading.has(object)) failAt(at, 'include-cycle', `data area ${object.name} uses itself`)
      if (this.reading.size >= MAX_INCLUDE_DEPTH)
        failAt(at, 'limit-exceeded', `data areas are nested more than ${MAX_INCLUDE_DEPTH} deep`)
      this.reading.add(object)
      try {
        area = this.parseArea(object, head ?? object.loadHead())
      } catch (error) {
        area = new InputFailure(diagnosticsOf(error, object.path))
      }
      this.reading.delete(object)
      this.areas.set(object, area)
    }
    if (area instanceof InputFailure) throw area
    return area
  }

  private parseArea(object: NaturalObject, source: SourceFile): DataDefinition {
    const internal = isInternalFormat(source)
    const area = internal
      ? parseDefineData(decodeInternalFormat(object.load()), this.neighboursOf(object.library))
      : this.definition(object, source)
    if (!area) failAt(source.path, 'natural-no-source', 'the data area has no DEFINE DATA')
    if (!area.hasParameterClause)
      failAt(source.path, 'natural-no-source', 'the parameter data area has no PARAMETER clause')
    if (!internal) return area
    const message =
      'the data area was decoded from the internal format, whose marks for BY VALUE and OPTIONAL are not known'
    return {...area, warnings: [...area.warnings, warningAt({source, offset: 0}, 'natural-internal-format', message)]}
  }
}
