import {ObjectLookup} from '../formats/natural/lookup'
import {type NaturalLibrary, type NaturalObject, objectName, withoutStrayCopies} from '../formats/natural/object'
import {NaturalReader} from '../formats/natural/reader'
import {type Reference, TARGET_TYPES, referencesIn, routineName} from '../formats/natural/references'
import type {CopycodeLoader} from '../formats/natural/token-stream'
import type {NaturalTree} from '../formats/natural/tree'
import {type Entry, entryKey, entryOf} from '../formats/preload/entry'
import {Failure} from '../io/failure'
import {type Diagnostic, InputFailure, diagnosticsOf, isError, warningAt} from '../model/diagnostic'
import {append} from '../model/lists'
import {parseNamePattern} from '../model/name-pattern'
import type {Progress} from '../model/progress'
import {listed} from '../model/wording'
import type {Selection} from './from-pool'

export interface SourceWalk {
  readonly tree: NaturalTree
  /** `PROGRAM` or `LIBRARY/PROGRAM`, in asterisk notation. */
  readonly entryPoints: readonly string[]
  readonly steplibs?: readonly string[]
  readonly selects: (library: string, object: string) => boolean
  readonly progress?: Progress
}

const RUNNABLE = 'PNSH7M'

/** The objects that the entry points can reach. */
export function selectFromSource(request: SourceWalk): Selection {
  const walk = new CallWalk(request)
  for (const object of request.entryPoints.flatMap((text) => entryObjects(request.tree, text))) walk.visitFrom(object)
  const diagnostics = [...walk.diagnostics, ...request.tree.diagnostics]
  if (diagnostics.some(isError))
    throw new InputFailure(diagnostics, 'some sources could not be read; no list was written')
  return {
    entries: [...walk.entries.values()].filter(({library, object}) => request.selects(library, object)),
    totalSize: null,
    notices: [],
    diagnostics,
  }
}

function entryObjects({libraries}: NaturalTree, text: string): readonly NaturalObject[] {
  const [, library = '*', name = ''] = /^(?:([^/]+)\/)?(.*)$/s.exec(text) ?? []
  const [isLibrary, isName] = [parseNamePattern(library), parseNamePattern(name)]
  const runnable = libraries
    .flatMap(({objects}) => objects)
    .filter(({type, selected}) => selected && RUNNABLE.includes(type))
  const found = withoutStrayCopies(runnable.filter((object) => isLibrary(object.library.name) && isName(object.name)))
  if (found.length > 0) return found
  const programs = runnable.filter(({type}) => type === 'P').map((object) => `${object.library.name}/${object.name}`)
  throw new Failure('entry-not-found', `the sources have no program ${text.toUpperCase()}`, {
    hint: programs.length > 0 ? `They have ${listed(programs)}.` : undefined,
  })
}

function notFollowed(reference: Reference): Diagnostic {
  const {kind, name, obstacle} = reference
  if (obstacle === 'logon') {
    const hint = `Name the programs that run there with --entry ${name || 'LIBRARY'}/PROGRAM.`
    return warningAt(reference, 'library-switch', `what runs after LOGON ${name} cannot be followed`, {hint})
  }
  const cause = obstacle === 'ambiguous' ? ', since several fields have that name' : ''
  return warningAt(reference, 'call-by-variable', `the ${kind} named by ${name} cannot be followed${cause}`, {
    hint: 'Name its possible targets with --entry.',
  })
}

class CallWalk {
  readonly entries = new Map<string, Entry>()
  readonly diagnostics: Diagnostic[] = []
  private readonly lookup: ObjectLookup
  private readonly reader: NaturalReader
  private readonly references = new Map<NaturalObject, readonly Reference[]>()
  private readonly visited = new Map<NaturalLibrary, Set<NaturalObject>>()
  private readonly routines = new Map<NaturalLibrary, Map<string, NaturalObject>>()

  constructor(private readonly request: SourceWalk) {
    this.lookup = new ObjectLookup(request.tree, request.steplibs)
    this.reader = new NaturalReader(this.lookup)
  }

  /** At run time Natural searches from the library logged on to, wherever the caller was found. */
  visitFrom(start: NaturalObject): void {
    const logon = start.library
    const seen = this.visited.get(logon) ?? new Set()
    this.visited.set(logon, seen)
    const queue = seen.has(start) ? [] : [start]
    seen.add(start)
    for (const object of queue) {
      this.request.progress?.('Following calls, objects:', this.entries.size)
      for (const target of this.referencesOf(object).flatMap((reference) =>
        this.resolve(reference, logon, object.library),
      )) {
        if (!seen.has(target)) queue.push(target)
        seen.add(target)
      }
    }
  }

  private referencesOf(object: NaturalObject): readonly Reference[] {
    let references = this.references.get(object)
    if (references) return references
    try {
      const source = object.load()
      const entry = entryOf({library: object.library.name, object: objectName(object, source)})
      if (typeof entry === 'string')
        this.diagnostics.push(warningAt(object.path, 'preload-entry', `this object is left out: ${entry}`))
      else this.entries.set(entryKey(entry), entry)
      const loadCopycode: CopycodeLoader = (name, at) => {
        const [copycode] = this.lookup.find(object.library, name, 'C')
        if (!copycode)
          this.diagnostics.push(
            warningAt(
              at,
              'object-not-found',
              `copycode ${name} is not among the sources, so its calls were not followed`,
            ),
          )
        return copycode?.load()
      }
      references = referencesIn(source, loadCopycode, this.reader.neighboursOf(object.library).dataArea)
    } catch (error) {
      append(this.diagnostics, diagnosticsOf(error, object.path))
    }
    this.references.set(object, (references ??= []))
    return references
  }

  private resolve(reference: Reference, logon: NaturalLibrary, own: NaturalLibrary): readonly NaturalObject[] {
    const {kind, name} = reference
    if (reference.obstacle) {
      this.diagnostics.push(notFollowed(reference))
      return []
    }
    for (const from of new Set([logon, own])) {
      const found = this.find(reference, from)
      if (found.length > 0) return found
    }
    this.diagnostics.push(
      warningAt(
        reference,
        'object-not-found',
        `${kind} ${name} is not in ${logon.name} or its steplibs, so it is left out`,
      ),
    )
    return []
  }

  private find({kind, name}: Reference, from: NaturalLibrary): readonly NaturalObject[] {
    const types = TARGET_TYPES[kind]
    const chain = this.lookup.chainOf(from)
    if (kind === 'subroutine' || kind === 'function' || kind === 'class')
      return chain.flatMap((library) => this.routinesOf(library).get(`${types} ${name}`) ?? []).slice(0, 1)
    // An ampersand stands for the language code, so every language's object may be needed.
    const fits = (other: string): boolean =>
      other.length === name.length &&
      Array.from(name).every((character, index) => character === '&' || character === other[index])
    const names = name.includes('&')
      ? chain.flatMap(({objects}) => objects.map((object) => object.name).filter(fits))
      : [name]
    return [...new Set(names)].flatMap((each) => this.lookup.find(from, each, types).slice(0, 1))
  }

  private routinesOf(library: NaturalLibrary): ReadonlyMap<string, NaturalObject> {
    let routines = this.routines.get(library)
    if (routines) return routines
    this.routines.set(library, (routines = new Map<string, NaturalObject>()))
    for (const object of library.objects.filter(({type}) => 'S74'.includes(type))) {
      try {
        routines.set(`${object.type} ${routineName(object.load()) ?? object.name}`, object)
      } catch (error) {
        append(
          this.diagnostics,
          diagnosticsOf(error, object.path).map((each) => ({...each, severity: 'warning' as const})),
        )
      }
    }
    return routines
  }
}
