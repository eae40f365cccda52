import {sep} from 'node:path'
import {IDL_FILE, readIdlFile} from '../formats/idl/reader'
import {LIBRARY_ROOT} from '../formats/natural/layout'
import {ObjectLookup} from '../formats/natural/lookup'
import {type NaturalLibrary, type NaturalObject, objectName} from '../formats/natural/object'
import {NaturalReader} from '../formats/natural/reader'
import {NATURAL_INPUT, NaturalTree} from '../formats/natural/tree'
import type {Encoding} from '../io/encoding'
import {Failure} from '../io/failure'
import {compareText, displayPath, filesBelow, isFolder, isWithin} from '../io/find-files'
import {type SourceFile, readSource} from '../io/source-file'
import {type Diagnostic, diagnosticsOf} from '../model/diagnostic'
import type {Program} from '../model/interface'
import {type CallTarget, isOwnStub, targetOf} from './own-stub'

export interface SourceRequest {
  readonly paths: readonly string[]
  /** Also the name that loose files take. */
  readonly library?: string
  readonly steplibs?: readonly string[]
  readonly encoding?: Encoding
  readonly directions?: 'comments' | 'none'
  /** A folder of output, which is not input unless a path lies inside it. */
  readonly output?: string
}

/** One subprogram, parameter data area or IDL program. */
export interface InterfaceSource {
  readonly name: string
  readonly alias?: string
  readonly type: 'N' | 'A'
  readonly path: string
  /** Of a stub that erx wrote. */
  readonly target?: CallTarget
  /** Without a program where the diagnostics hold an error. */
  read(): {readonly program?: Program; readonly diagnostics: readonly Diagnostic[]}
}

export interface SourceLibrary {
  /** As the source spells it. */
  readonly name: string
  readonly language: 'natural' | 'idl'
  /** The folder of a Natural library. */
  readonly folder?: string
  readonly decimalMark: () => string
  /** An upper bound on the number of interfaces. */
  readonly size: number
  /** A Natural library reads its files as this is walked, and holds on to none. */
  interfaces(): Iterable<InterfaceSource>
}

export interface Sources {
  readonly libraries: readonly SourceLibrary[]
  /** The IDL files that were passed over, because their folder has Natural sources. */
  readonly passedOver: readonly string[]
  /** Errors that belong to no one interface. Ask after reading. */
  diagnostics(): Diagnostic[]
}

const ANY_INPUT = new RegExp(`${NATURAL_INPUT.source}|${IDL_FILE.source}`, 'i')
const HOLDS_INTERFACES = /\.(NS[NA]|systrans)$/i

/** Finds the interfaces under some paths, whichever language they are written in. */
export function openSources(request: SourceRequest): Sources {
  const found = request.paths.map((path) => filesOf(path, request))
  const naturalFiles = found.flatMap(({natural}) => natural)
  const tree = NaturalTree.of(request.paths, request.encoding, request.library, naturalFiles)
  const reader = new NaturalReader(new ObjectLookup(tree, request.steplibs))
  const wantedStubs = new Set(found.flatMap(({natural, stubsWanted}) => (stubsWanted ? natural : [])))
  const natural = tree.libraries
    .map((library) => naturalLibrary(library, reader, wantedStubs))
    .filter(({size}) => size > 0)
  const idl = idlLibraries([...new Set(found.flatMap((files) => files.idl))], request.encoding)
  const libraries = [...natural, ...idl.libraries].sort((a, b) =>
    compareText(a.name.toUpperCase(), b.name.toUpperCase()),
  )
  return {
    libraries: request.directions === 'none' ? libraries.map(withoutDirections) : libraries,
    passedOver: found.flatMap(({passedOver = []}) => passedOver),
    diagnostics: () => [...tree.diagnostics, ...idl.diagnostics],
  }
}

/** A folder gives its Natural sources; failing those its IDL files; failing those, stubs that erx wrote. */
function filesOf(
  path: string,
  {output, encoding}: SourceRequest,
): {natural: string[]; idl: string[]; passedOver?: string[]; stubsWanted?: boolean} {
  if (!isFolder(path))
    return IDL_FILE.test(path) ? {natural: [], idl: [path]} : {natural: [path], idl: [], stubsWanted: true}
  const skipped = output !== undefined && !isWithin(output, path) ? displayPath(output) + sep : undefined
  const files = filesBelow(displayPath(path), ANY_INPUT).filter(
    (file) => !(skipped && file.startsWith(skipped) && isStubPlace(file, skipped)),
  )
  const idl = files.filter((file) => IDL_FILE.test(file))
  const natural = files.filter((file) => !IDL_FILE.test(file))
  if (natural.some((file) => HOLDS_INTERFACES.test(file) && !isStubFile(file, encoding)))
    return {natural, idl: [], passedOver: idl}
  return idl.length > 0 ? {natural: [], idl} : {natural, idl, stubsWanted: true}
}

/** `OUT/LIBRARY/NAME.NSN`, as opposed to real sources that an ill-chosen output folder happens to cover. */
function isStubPlace(file: string, output: string): boolean {
  return /^(?!SRC[\\/])[^a-z\\/]+[\\/][^a-z\\/]+\.NSN$/.test(file.slice(output.length)) && !file.includes(LIBRARY_ROOT)
}

function isStubFile(path: string, encoding?: Encoding): boolean {
  try {
    return isOwnStub(readSource(path, encoding))
  } catch (error) {
    if (error instanceof Failure) return false
    throw error
  }
}

function naturalLibrary(
  library: NaturalLibrary,
  reader: NaturalReader,
  wantedStubs: ReadonlySet<string>,
): SourceLibrary {
  const objects = library.objects.filter(({type, selected}) => selected && (type === 'N' || type === 'A'))
  return {
    name: library.name,
    language: 'natural',
    folder: displayPath(library.folder),
    decimalMark: () => library.settings().decimalMark,
    size: objects.length,
    *interfaces() {
      for (const object of objects) {
        const found = naturalInterface(object, reader, wantedStubs.has(object.path))
        if (found) yield found
      }
    },
  }
}

function naturalInterface(
  object: NaturalObject,
  reader: NaturalReader,
  stubWanted: boolean,
): InterfaceSource | undefined {
  const {path} = object
  const type = object.type === 'A' ? 'A' : 'N'
  let source: SourceFile
  try {
    source = object.loadHead()
  } catch (error) {
    const diagnostics = diagnosticsOf(error, path)
    return {name: object.name, type, path, read: () => ({diagnostics})}
  }
  if (!stubWanted && isOwnStub(source)) return undefined
  const read: InterfaceSource['read'] = () => {
    try {
      const {program, warnings} = reader.read(object, source)
      return {program, diagnostics: warnings}
    } catch (error) {
      return {diagnostics: diagnosticsOf(error, path)}
    }
  }
  return {
    name: objectName(object, source),
    type,
    path,
    read,
    target: isOwnStub(source) ? targetOf(object.load().text) : undefined,
  }
}

function idlLibraries(
  paths: readonly string[],
  encoding?: Encoding,
): {libraries: SourceLibrary[]; diagnostics: Diagnostic[]} {
  const byName = new Map<string, {name: string; members: InterfaceSource[]}>()
  const diagnostics = paths.flatMap((path) => {
    const file = readIdlFile(path, encoding)
    const claimed = new Set<Diagnostic>()
    for (const {name, programs} of file.libraries.filter((library) => library.name)) {
      const library = byName.get(name.toUpperCase()) ?? {name, members: []}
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
  const libraries = [...byName.values()].map(({name, members}): SourceLibrary => ({
    name,
    language: 'idl',
    decimalMark: () => '.',
    size: members.length,
    interfaces: () => members,
  }))
  return {libraries, diagnostics}
}

function withoutDirections(library: SourceLibrary): SourceLibrary {
  const undirected = (source: InterfaceSource): ReturnType<InterfaceSource['read']> => {
    const {program, diagnostics} = source.read()
    return {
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
      for (const source of library.interfaces()) yield {...source, read: () => undirected(source)}
    },
  }
}
