import {basename} from 'node:path'
import {withoutStrayCopies} from '../formats/natural/object'
import {Failure} from '../io/failure'
import {compareText, isWithin, safeFileName} from '../io/find-files'
import {type Diagnostic, InputFailure, errorAt, isError, warningAt} from '../model/diagnostic'
import {type NameTest, parseNamePattern} from '../model/name-pattern'
import type {Progress} from '../model/progress'
import {listed} from '../model/wording'
import {type SourceLibrary, type SourceRequest, openSources} from '../sources/interfaces'
import {type Examined, type RowOptions, examine, withFailure, withFaults} from './object-row'
import type {LibraryReport} from './report'
import {StubFolder, type StubOutput} from './stub-folder'
import {stubNames} from './stub-names'
import {originNote} from './stub-source'

export interface SgmassRequest extends RowOptions {
  readonly sources: SourceRequest
  readonly pattern: string
  /** Absent where the run only measures. */
  readonly stubs?: StubOutput
  readonly progress?: Progress
}

export interface SgmassResult {
  readonly libraries: readonly LibraryReport[]
  readonly diagnostics: readonly Diagnostic[]
}

const SYSRPC_EXEMPTION = /^(RDS|RPC|NAT|NAD|NSC)/

const LARGE_RUN = 1000

/** SGMASS and CSMASS. */
export function sgmass(request: SgmassRequest): SgmassResult {
  return new SgmassRun(request).run()
}

class SgmassRun {
  private readonly selects: NameTest
  private readonly folder?: StubFolder
  private readonly diagnostics: Diagnostic[] = []
  /** For the message where nothing is selected. */
  private readonly passedOver: string[] = []
  private done = 0
  private total = 0

  constructor(private readonly request: SgmassRequest) {
    this.selects = parseNamePattern(request.pattern)
    this.folder = request.stubs && new StubFolder(request.stubs)
  }

  run(): SgmassResult {
    const {sources: wanted} = this.request
    const sources = openSources(wanted)
    const chosen = sources.libraries.filter(
      (library) => !wanted.library || folderName(library) === safeFileName(wanted.library.toUpperCase()),
    )
    this.total = chosen.reduce((sum, {size}) => sum + size, 0)
    if (this.total > LARGE_RUN) expectShortLivedObjects()
    const libraries = chosen.map((library) => this.report(library, chosen)).filter(({found}) => found > 0)
    if (this.request.stubs?.check && !wanted.library) this.reportUnknownLibraries(chosen)
    const diagnostics = [...this.diagnostics, ...sources.diagnostics()]
    if (libraries.length > 0) return {libraries, diagnostics}
    throw diagnostics.some(isError)
      ? new InputFailure(diagnostics, 'nothing could be read')
      : this.nothingSelected(sources.libraries, chosen)
  }

  private report(library: SourceLibrary, all: readonly SourceLibrary[]): LibraryReport {
    const name = folderName(library)
    const {examined, names, origins} = this.examineSelected(library)
    const objects = examined
      .map((each) => this.withStub(each, library, names.get(each.name.toUpperCase()) ?? each.name))
      .map(({row, diagnostics}) => {
        for (const diagnostic of diagnostics) this.diagnostics.push(diagnostic)
        return row
      })
      .sort((a, b) => compareText(a.name, b.name))
    // With namesakes, a stub that this library does not know may be the other's.
    if (all.filter((other) => folderName(other) === name).length === 1)
      this.reportOrphans(library, new Set(names.values()), origins)
    const longest = (key: 'sendLength' | 'receiveLength'): number =>
      objects.reduce((most, row) => Math.max(most, row[key] ?? 0), 0)
    const failed = objects.filter((row) => row.failed).length
    return {
      library: name,
      folder: library.folder,
      found: objects.length,
      failed,
      maxSendLength: longest('sendLength'),
      maxReceiveLength: longest('receiveLength'),
      objects,
    }
  }

  private examineSelected(library: SourceLibrary): {
    examined: Examined[]
    names: Map<string, string>
    origins: Set<string>
  } {
    // An IDL program is also selected by its stub's name. Natural sources are too costly to walk twice for that.
    const idlNames = library.language === 'idl' ? stubNames([...library.interfaces()]) : undefined
    const known: {name: string}[] = []
    const origins = new Set<string>()
    const byName = new Map<string, Examined[]>()
    for (const source of library.interfaces()) {
      this.request.progress?.(`Reading ${library.name}`, ++this.done, this.total)
      const name = source.name.toUpperCase()
      const stubName = idlNames?.get(name) ?? name
      known.push({name})
      if (idlNames) origins.add(originNote(basename(source.path)))
      const exempt =
        source.type === 'N' &&
        (library.name.toUpperCase() === 'SYSRPC' ? SYSRPC_EXEMPTION.test(stubName) : stubName === 'NATCLTGS')
      if (exempt || !(this.selects(name) || this.selects(stubName)))
        this.passedOver.push(exempt ? `${stubName} (exempt)` : stubName)
      else
        byName.set(name, [
          ...(byName.get(name) ?? []),
          examine(source, library, this.request, this.folder !== undefined),
        ])
    }
    return {
      examined: [...byName.values()].flatMap(oneOfNamesakes),
      names: idlNames ?? stubNames(this.folder ? known : []),
      origins,
    }
  }

  private withStub(examined: Examined, library: SourceLibrary, stubName: string): Examined {
    const named = library.language === 'idl' ? {...examined, row: {...examined.row, name: stubName}} : examined
    if (!this.folder || named.stubText === undefined) return named
    this.request.progress?.(`Writing ${library.name}`, this.done, this.total)
    const file = this.folder.pathOf(folderName(library), stubName)
    try {
      const status = this.folder.put(file, named.stubText, named.path)
      const renamed =
        named.row.name === stubName
          ? []
          : [
              warningAt(
                named.path,
                'stub-renamed',
                `${named.name} is not a Natural object name, so its stub is ${stubName}`,
              ),
            ]
      return withFaults({...named, row: {...named.row, stub: {file, status}}}, renamed)
    } catch (error) {
      return withFailure(named, error)
    }
  }

  /** Stubs whose source is gone. Only a run that saw the whole library, or that IDL file, can tell. */
  private reportOrphans(library: SourceLibrary, known: ReadonlySet<string>, origins: ReadonlySet<string>): void {
    const {folder} = library
    const sawAll = folder !== undefined && this.request.sources.paths.some((path) => isWithin(path, folder))
    for (const {name, path, origin} of this.folder?.others(folderName(library), known) ?? []) {
      if (!this.selects(name) || !(origins.has(origin) || (sawAll && /\.NS[NA]$/i.test(origin)))) continue
      const diagnose = this.request.stubs?.check ? errorAt : warningAt
      this.diagnostics.push(
        diagnose(path, 'stub-orphaned', `the source of stub ${name} is gone`, {hint: 'Delete the stub.'}),
      )
    }
  }

  /** Only a warning, since another run with other sources may share the folder. */
  private reportUnknownLibraries(libraries: readonly SourceLibrary[]): void {
    for (const name of this.folder?.libraries.filter(
      (each) => !libraries.some((library) => folderName(library) === each),
    ) ?? []) {
      const [stub] = this.folder?.others(name, new Set()).filter((each) => this.selects(each.name)) ?? []
      if (stub)
        this.diagnostics.push(
          warningAt(stub.path, 'stub-orphaned', `the sources hold no library ${name}, so its stubs were not checked`),
        )
    }
  }

  private nothingSelected(all: readonly SourceLibrary[], chosen: readonly SourceLibrary[]): Failure {
    const {pattern, sources} = this.request
    const where = sources.paths.join(', ')
    const namesOf = (libraries: readonly SourceLibrary[]): string => listed([...new Set(libraries.map(folderName))])
    if (all.length > 0 && chosen.length === 0) {
      return new Failure(
        'nothing-selected',
        `there is no library ${sources.library?.toUpperCase() ?? ''} in ${where}; it holds ${namesOf(all)}`,
      )
    }
    if (this.passedOver.length === 0) {
      return new Failure('nothing-selected', `there is no subprogram, parameter data area or IDL file in ${where}`, {
        hint: 'Name a project, folder or file with --source.',
      })
    }
    return new Failure(
      'nothing-selected',
      `nothing in ${namesOf(chosen)} matches ${pattern.toUpperCase()}; there are ${listed(this.passedOver.sort())}`,
    )
  }
}

/**
 * V8 sees the parse results of data areas live long, and would put those of every subprogram in the old generation
 * too, each holding on to its source text. That costs a large run a fifth of its time.
 */
function expectShortLivedObjects(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-allocation-site-pretenuring')
}

function folderName(library: SourceLibrary): string {
  return safeFileName(library.name.toUpperCase())
}

/** Copies with one interface count once. Where they differ, erx cannot know which is meant. */
function oneOfNamesakes(namesakes: readonly Examined[]): Examined[] {
  const [first, ...others] = namesakes.length > 1 ? withoutStrayCopies(namesakes) : []
  if (!first) return [...namesakes]
  const faults = namesakes
    .filter((other) => other !== first)
    .flatMap((other) => {
      if (!others.includes(other))
        return [
          warningAt(other.path, 'duplicate-object', `this copy of ${other.name} is passed over for ${first.path}`),
        ]
      if (other.row.failed) return other.diagnostics
      if (first.row.failed || other.row.formatBuffer === first.row.formatBuffer) return []
      return [
        errorAt(
          other.path,
          'duplicate-object',
          `${other.name} is both ${first.path} and ${other.path}, with different parameters`,
          {hint: 'Remove or rename one, or name one with --source.'},
        ),
      ]
    })
  return [withFaults(first, faults)]
}
