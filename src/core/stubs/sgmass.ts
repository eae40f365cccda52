import {resolve} from 'node:path'
import {Failure} from '../io/failure'
import {isWithin} from '../io/find-files'
import {type Diagnostic, InputFailure, errorAt, isError, warningAt} from '../model/diagnostic'
import type {Progress} from '../model/progress'
import {counted, listed} from '../model/wording'
import {isOwnStubFile} from '../sources/file-kind'
import type {SourceLibrary} from '../sources/interface-source'
import {type SourceRequest, type Sources, openSources} from '../sources/interfaces'
import type {Selection} from '../sources/selection'
import {LibraryRun} from './library-run'
import type {RowOptions} from './object-row'
import type {LibraryReport} from './report'
import {StubFolder, type StubOutput} from './stub-folder'
import {naturalName} from './target-library'

export interface SgmassRequest extends RowOptions {
  readonly sources: SourceRequest
  readonly selection: Selection
  /** Absent where the run only measures. */
  readonly stubs?: StubOutput
  readonly progress?: Progress
}

export interface SgmassResult {
  readonly libraries: readonly LibraryReport[]
  readonly diagnostics: readonly Diagnostic[]
}

/** SGMASS and CSMASS. */
export function sgmass(request: SgmassRequest): SgmassResult {
  const {selection, stubs, progress} = request
  const sources = openSources(request.sources)
  const chosen = sources.choose(selection.hasLibrary)
  const total = chosen.reduce((sum, {size}) => sum + size, 0)

  const targetOf = (library: SourceLibrary): string => stubs?.targetLibrary ?? naturalName(library)
  const folders = new Map(
    stubs && Array.from(new Set(chosen.map(targetOf)), (name) => [name, new StubFolder(name, stubs)]),
  )
  let done = 0
  const runs = chosen.map((library) => {
    const activity = `${stubs && !stubs.check ? 'Generating' : 'Reading'} ${library.name}`
    const isOwnTarget = stubs?.targetLibrary === library.name
    return new LibraryRun(library, {
      ...request,
      folder: folders.get(targetOf(library)),
      isOwnTarget,
      onObject: () => progress?.(activity, ++done, total),
    })
  })
  const libraries = runs.map((run) => run.run()).filter(({found}) => found > 0)

  const faults = [
    ...runs.flatMap((run) => run.diagnostics),
    ...sources.diagnostics(),
    ...passedOverFiles(sources, [...folders.values()]),
  ]
  if (libraries.length === 0) {
    const failure = nothingSelected(request, sources.libraries, runs)
    if (faults.some(isError)) throw new InputFailure(faults, 'nothing could be read')
    throw faults.length > 0 ? new InputFailure(faults, failure.message, failure.code) : failure
  }
  const orphans = [...folders].flatMap(([name, folder]) =>
    orphansIn(
      folder,
      runs.filter(({library}) => targetOf(library) === name),
      request,
    ),
  )
  const unchecked =
    stubs?.check && !stubs.targetLibrary && !selection.request.library
      ? unknownLibraries(stubs, folders, selection)
      : []
  return {
    libraries,
    diagnostics: [...faults, ...orphans, ...unchecked, ...selection.diagnostics(request.sources.paths[0] ?? '.')],
  }
}

function passedOverFiles({passedOver: idl, inOutput}: Sources, folders: readonly StubFolder[]): Diagnostic[] {
  const stubs = new Set(inOutput.length > 0 ? folders.flatMap(({paths}) => paths) : [])
  const others = inOutput.filter((file) => !stubs.has(file))
  const absolute = new Set(others.length > 0 ? Array.from(stubs, (file) => resolve(file)) : [])
  const foreign = others.filter((file) => !absolute.has(resolve(file)) && !isOwnStubFile(file))
  const more = idl.length > 1 ? ` and ${counted(idl.length - 1, 'other')} are` : ' is'
  return [
    ...idl.slice(0, 1).map((file) =>
      warningAt(file, 'file-passed-over', `this IDL file${more} not read, since the folder has Natural sources`, {
        hint: 'Name the IDL, or only the Natural sources, with --source.',
      }),
    ),
    ...foreign.map((file) =>
      warningAt(file, 'file-passed-over', 'this source is not read, since it lies in the folder of the stubs', {
        hint: 'Move it, or choose another folder with --out.',
      }),
    ),
  ]
}

/** Stubs whose source is gone. Only a run that saw the whole library, or that IDL file, can tell. */
function orphansIn(
  folder: StubFolder,
  runs: readonly LibraryRun[],
  {sources, selection, stubs}: SgmassRequest,
): Diagnostic[] {
  const known = new Set(runs.flatMap(({stubNames}) => [...stubNames]))
  const sawAll = ({folder: path}: SourceLibrary): boolean =>
    path !== undefined && sources.paths.some((given) => isWithin(given, path))
  const diagnose = stubs?.check ? errorAt : warningAt
  return folder
    .others(known)
    .filter(({name, origin, calls = ''}) =>
      runs.some(({library, origins}) => {
        const isItsStub = !stubs?.targetLibrary || calls.toUpperCase() === library.name.toUpperCase()
        return (
          isItsStub &&
          selection.selects(library, [name]) &&
          (origins.has(origin) || (sawAll(library) && /\.NS[NA]$/i.test(origin)))
        )
      }),
    )
    .map(({name, path}) =>
      diagnose(path, 'stub-orphaned', `the source of stub ${name} is gone`, {hint: 'Delete the stub.'}),
    )
}

/** Only a warning, since another run with other sources may share the folder. */
function unknownLibraries(stubs: StubOutput, known: ReadonlyMap<string, unknown>, selection: Selection): Diagnostic[] {
  return StubFolder.librariesIn(stubs)
    .filter((name) => !known.has(name))
    .flatMap((name) => {
      const stub = new StubFolder(name, stubs).others(new Set()).find((each) => selection.selects({name}, [each.name]))
      return stub
        ? warningAt(stub.path, 'stub-orphaned', `the sources hold no library ${name}, so its stubs were not checked`)
        : []
    })
}

function nothingSelected(
  {sources, selection}: SgmassRequest,
  all: readonly SourceLibrary[],
  runs: readonly LibraryRun[],
): Failure {
  const where = sources.paths.join(', ')
  const namesOf = (libraries: readonly SourceLibrary[]): string => listed([...new Set(libraries.map(naturalName))])
  const failure = (message: string, hint?: string): Failure => new Failure('nothing-selected', message, {hint})
  const {library = '', names, list, excludes = [], type} = selection.request
  if (all.length > 0 && runs.length === 0)
    return failure(`there is no library ${library.toUpperCase()} in ${where}; it holds ${namesOf(all)}`)
  const passedOver = runs.flatMap((run) => run.passedOver)
  if (passedOver.length === 0)
    return failure(
      `there is no subprogram, parameter data area or IDL file in ${where}`,
      'Name a project, folder or file with --source.',
    )
  const wanted = (list ?? type ?? excludes[0]) === undefined ? names.join(' or ').toUpperCase() : 'the selection'
  return failure(
    `nothing in ${namesOf(runs.map((run) => run.library))} matches ${wanted}; there are ${listed(passedOver.sort())}`,
  )
}
