import {readIdlFile} from '../formats/idl/reader'
import {ObjectLookup} from '../formats/natural/lookup'
import type {NaturalLibrary, NaturalObject} from '../formats/natural/object'
import {ReadAhead} from '../formats/natural/read-ahead'
import {NaturalReader} from '../formats/natural/reader'
import {NaturalTree} from '../formats/natural/tree'
import type {Encoding} from '../io/encoding'
import {compareText, displayPath} from '../io/find-files'
import type {Diagnostic} from '../model/diagnostic'
import {groupedBy} from '../model/grouped'
import {isNameRange} from '../model/name-pattern'
import type {InterfaceSource, Reading, SourceLibrary} from './interface-source'
import {prepareFor} from './large-run'
import {NaturalInterface} from './natural-interface'
import {sourceFilesOf} from './source-files'

export interface SourceRequest {
  readonly paths: readonly string[]
  /** The name that loose files take, unless it is a range. */
  readonly library?: string
  readonly steplibs?: readonly string[]
  readonly encoding?: Encoding
  readonly directions?: 'comments' | 'none'
  /** A folder of output, which is not input unless a path lies inside it. */
  readonly output?: string
}

export interface Sources {
  readonly libraries: readonly SourceLibrary[]
  /** The libraries that pass `test`, for a job that will walk them in this order. A large walk gets a second core. */
  choose(test: (library: Pick<SourceLibrary, 'name' | 'alias'>) => boolean): SourceLibrary[]
  /** The IDL files that were passed over, because their folder has Natural sources. */
  readonly passedOver: readonly string[]
  /** The files in the places of the output, which were taken for erx's stubs without being read. */
  readonly inOutput: readonly string[]
  /** Faults that belong to no one interface. Ask after reading. */
  diagnostics(): Diagnostic[]
}

/** Finds the interfaces under some paths, whichever language they are written in. */
export function openSources(request: SourceRequest): Sources {
  const found = request.paths.map((path) => sourceFilesOf(path, request.encoding, request.output))
  const naturalFiles = found.flatMap(({natural}) => natural)
  const ahead = new ReadAhead(prepareFor(naturalFiles.length), request.encoding)
  const looseName = isNameRange(request.library ?? '') ? undefined : request.library
  const tree = NaturalTree.of(request.paths, naturalFiles, request.encoding, looseName)
  const reader = new NaturalReader(new ObjectLookup(tree, request.steplibs))
  const wantedStubs = new Set(found.flatMap(({natural, stubsWanted}) => (stubsWanted ? natural : [])))
  const held = tree.libraries
    .map((library) => ({
      library,
      objects: library.objects.filter(({type, selected}) => selected && (type === 'N' || type === 'A')),
    }))
    .filter(({objects}) => objects.length > 0)
    .sort((a, b) => compareText(a.library.name, b.library.name))
  const natural = held.map(({library, objects}) => naturalLibrary(library, objects, {reader, ahead, wantedStubs}))
  const idl = idlLibraries([...new Set(found.flatMap((files) => files.idl))], request.encoding)
  const sorted = [...natural, ...idl.libraries].sort((a, b) => compareText(a.name.toUpperCase(), b.name.toUpperCase()))
  const libraries = request.directions === 'none' ? sorted.map(withoutDirections) : sorted
  return {
    libraries,
    choose(test) {
      ahead.expect(held.flatMap(({library, objects}) => (test(library) ? objects : [])))
      return libraries.filter(test)
    },
    passedOver: found.flatMap(({passedOver = []}) => passedOver),
    inOutput: found.flatMap(({inOutput = []}) => inOutput),
    diagnostics: () => [...found.flatMap(({warnings}) => warnings), ...tree.diagnostics, ...idl.diagnostics],
  }
}

function naturalLibrary(
  library: NaturalLibrary,
  objects: readonly NaturalObject[],
  {reader, ahead, wantedStubs}: {reader: NaturalReader; ahead: ReadAhead; wantedStubs: ReadonlySet<string>},
): SourceLibrary {
  return {
    name: library.name,
    language: 'natural',
    folder: displayPath(library.folder),
    decimalMark: () => library.settings().decimalMark,
    size: objects.length,
    *interfaces() {
      let byName: Map<string, NaturalObject[]> | undefined
      const countOf = (fileName: string): number =>
        (byName ??= groupedBy(objects, ({name}) => name)).get(fileName)?.length ?? 0
      for (const object of objects) {
        const found = new NaturalInterface(object, reader, ahead, countOf)
        if (found.stubBy !== 'erx' || wantedStubs.has(object.path)) yield found
        found.release()
      }
    },
  }
}

function idlLibraries(
  paths: readonly string[],
  encoding?: Encoding,
): {libraries: SourceLibrary[]; diagnostics: Diagnostic[]} {
  const byName = new Map<string, {name: string; alias?: string; members: InterfaceSource[]}>()
  const diagnostics = paths.flatMap((path) => {
    const file = readIdlFile(path, encoding)
    const claimed = new Set<Diagnostic>()
    for (const {name, alias, programs} of file.libraries.filter((library) => library.name)) {
      const library = byName.get(name.toUpperCase()) ?? {name, members: []}
      library.alias ??= alias
      byName.set(name.toUpperCase(), library)
      for (const program of programs.filter((each) => each.name)) {
        const {faults} = program
        for (const fault of faults) claimed.add(fault)
        const read: InterfaceSource['read'] = () => ({
          program: faults.length > 0 ? undefined : program,
          diagnostics: faults,
        })
        library.members.push({name: program.name, alias: program.alias, type: 'N', path, read})
      }
    }
    return file.diagnostics.filter((each) => !claimed.has(each))
  })
  const libraries = [...byName.values()].map(({name, alias, members}): SourceLibrary => ({
    name,
    alias,
    language: 'idl',
    decimalMark: () => '.',
    size: members.length,
    interfaces: () => members,
  }))
  return {libraries, diagnostics}
}

function withoutDirections(library: SourceLibrary): SourceLibrary {
  const undirected = (source: InterfaceSource): Reading => {
    const {program, diagnostics, ...rest} = source.read()
    return {
      ...rest,
      program: program && {
        ...program,
        parameters: program.parameters.map((parameter) => ({...parameter, direction: 'inout'})),
      },
      diagnostics: diagnostics.filter(({code}) => code !== 'direction-comment'),
    }
  }
  return {
    ...library,
    *interfaces() {
      for (const source of library.interfaces()) {
        const {name, alias, type, path, stubBy} = source
        yield {name, alias, type, path, stubBy, isSole: source.isSole?.bind(source), read: () => undirected(source)}
      }
    },
  }
}
