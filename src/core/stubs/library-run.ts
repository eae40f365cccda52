import {basename} from 'node:path'
import {withoutStrayCopies} from '../formats/natural/object'
import {ParameterClauses} from '../formats/natural/parameter-clause'
import {compareText} from '../io/find-files'
import {type Diagnostic, errorAt, isError, warningAt} from '../model/diagnostic'
import {append} from '../model/lists'
import type {SourceLibrary} from '../sources/interface-source'
import type {Selection} from '../sources/selection'
import {type Examined, type RowOptions, examine, withFailure, withFaults} from './object-row'
import type {LibraryReport, ObjectRow} from './report'
import type {StubFolder} from './stub-folder'
import {keepsItsName, stubNames} from './stub-names'
import {originNote} from './stub-source'
import {naturalName} from './target-library'

const SYSRPC_EXEMPTION = /^(RDS|RPC|NAT|NAD|NSC)/

export interface LibraryRequest extends RowOptions {
  readonly selection: Selection
  /** Absent where the run only measures. */
  readonly folder?: StubFolder
  /** The user has asked for this very library as the target. */
  readonly isOwnTarget: boolean
  readonly onObject: () => void
}

/** Measures the selected objects of one library, and writes each stub as soon as its name is certain. */
export class LibraryRun {
  readonly diagnostics: Diagnostic[] = []
  /** The stub of every object, selected or not. */
  readonly stubNames = new Set<string>()
  /** The IDL files, as a stub notes them. */
  readonly origins = new Set<string>()
  /** For the message where nothing is selected. */
  readonly passedOver: string[] = []
  private readonly rows = new Map<string, ObjectRow>()
  /** The objects that a stub of their name would hide. */
  private readonly servers = new Set<string>()
  private nameFaults?: Diagnostic[]

  constructor(
    readonly library: SourceLibrary,
    private readonly request: LibraryRequest,
  ) {}

  run(): LibraryReport {
    const {library, request} = this
    const {folder, selection} = request
    const clauses =
      folder && new ParameterClauses(library.language, folder.library.decimalMark ?? library.decimalMark())
    // An IDL program is also selected by its stub's name. Natural sources are too costly to walk twice for that.
    const idlNames = library.language === 'idl' ? stubNames([...library.interfaces()]) : undefined
    const known = new Set<string>()
    const waiting = new Map<string, Examined[]>()
    for (const source of library.interfaces()) {
      request.onObject()
      const name = source.name.toUpperCase()
      const stubName = idlNames?.get(name) ?? name
      if (folder) known.add(name)
      if (idlNames) this.origins.add(originNote(basename(source.path)))
      else if (request.isOwnTarget && !source.stubBy) this.servers.add(name)
      const isSelected = selection.selects(library, idlNames ? [name, stubName] : [name], source.type)
      const isExempt =
        source.type === 'N' &&
        (library.name.toUpperCase() === 'SYSRPC' ? SYSRPC_EXEMPTION.test(stubName) : stubName === 'NATCLTGS')
      if (isExempt || !isSelected) this.passedOver.push(isExempt ? `${stubName} (exempt)` : stubName)
      else if (
        !idlNames &&
        !waiting.has(name) &&
        (folder ? source.isSole?.() && keepsItsName(name) : !this.rows.has(name))
      )
        this.finish(name, examine(source, library, request, clauses))
      else waiting.set(name, [...(waiting.get(name) ?? []), examine(source, library, request, clauses)])
    }

    const names =
      idlNames ?? ([...known].every(keepsItsName) ? undefined : stubNames(Array.from(known, (name) => ({name}))))
    for (const name of names?.values() ?? known) this.stubNames.add(name)
    for (const [name, namesakes] of waiting)
      for (const examined of oneOfNamesakes(this.withFinished(name, namesakes)))
        this.finish(name, examined, names?.get(name))
    return this.report()
  }

  /** A namesake may be finished already: if nothing is written, or if a source header gave this one its name. */
  private withFinished(name: string, namesakes: readonly Examined[]): readonly Examined[] {
    const row = this.rows.get(name)
    return row ? [{name, path: row.source, row, diagnostics: []}, ...namesakes] : namesakes
  }

  private finish(name: string, examined: Examined, stubName = name): void {
    const named = this.library.language === 'idl' ? {...examined, row: {...examined.row, name: stubName}} : examined
    const {row, diagnostics} = this.withStub(named, stubName)
    this.rows.set(name, row)
    for (const diagnostic of diagnostics) this.diagnostics.push(diagnostic)
  }

  private withStub(examined: Examined, stubName: string): Examined {
    const {folder} = this.request
    const {stub, row, path, name} = examined
    if (!folder || !stub) return examined
    this.nameFaults ??= folder.library.nameFaults(path)
    if (this.nameFaults.some(isError)) return withFaults(examined, this.nameFaults)
    try {
      row.stub = {
        file: folder.library.pathOf(stubName),
        status: folder.put(stubName, stub, path, this.servers.has(name)),
      }
    } catch (error) {
      return withFailure(examined, error)
    }
    if (row.name === stubName) return examined
    return withFaults(examined, [
      warningAt(path, 'stub-renamed', `${name} is not a Natural object name, so its stub is ${stubName}`),
    ])
  }

  private report(): LibraryReport {
    append(this.diagnostics, this.nameFaults ?? [])
    const objects = [...this.rows.values()].sort((a, b) => compareText(a.name, b.name))
    const longest = (key: 'sendLength' | 'receiveLength'): number =>
      objects.reduce((most, row) => Math.max(most, row[key] ?? 0), 0)
    return {
      library: naturalName(this.library),
      folder: this.library.folder,
      found: objects.length,
      failed: objects.filter((row) => row.failed).length,
      maxSendLength: longest('sendLength'),
      maxReceiveLength: longest('receiveLength'),
      objects,
    }
  }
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
