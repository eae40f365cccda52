import {Failure} from '../../io/failure'
import {type Position, failAt} from '../../model/diagnostic'
import {groupedBy} from '../../model/grouped'
import {type NaturalLibrary, type NaturalObject, objectName, withoutStrayCopies} from './object'
import type {NaturalTree} from './tree'

type Index = ReadonlyMap<string, readonly NaturalObject[]>

/** Finds objects by name the way Natural does: the library itself, its steplibs, then SYSTEM. */
export class ObjectLookup {
  private readonly chains = new Map<NaturalLibrary, readonly NaturalLibrary[]>()
  private readonly indexes = new Map<NaturalLibrary, Map<string, {readonly size: number; readonly index: Index}>>()

  constructor(
    private readonly tree: NaturalTree,
    private readonly steplibs: readonly string[] = [],
  ) {}

  /** The objects of that name in the first library that has one. `types` holds type letters. */
  find(from: NaturalLibrary, name: string, types: string): readonly NaturalObject[] {
    // Reading every source header is slow, so the names given there are the second try.
    for (const byHeader of [false, true]) {
      for (const library of this.chainOf(from)) {
        const found = this.inLibrary(library, name, types, byHeader)
        if (found.length > 0) return found.length > 1 ? withoutStrayCopies(found) : found
      }
    }
    return []
  }

  /** Without regard to steplibs. */
  holds(library: NaturalLibrary, name: string, types: string): boolean {
    return [false, true].some((byHeader) => this.inLibrary(library, name, types, byHeader).length > 0)
  }

  require(from: NaturalLibrary, name: string, types: string, kind: string, at: Position): NaturalObject {
    const [object, ...namesakes] = this.find(from, name, types)
    if (!object) return this.failMissing(from, name, types, kind, at)
    const rival = namesakes.find((other) => other.load().text !== object.load().text)
    if (rival)
      failAt(
        at,
        'duplicate-object',
        `${kind} ${name} is both ${object.path} and ${rival.path}, and they differ`,
        'Remove or rename one.',
      )
    return object
  }

  /** The libraries searched from `library`, in order. */
  chainOf(library: NaturalLibrary): readonly NaturalLibrary[] {
    let chain = this.chains.get(library)
    if (!chain) {
      const names = this.steplibNames(library)
      this.tree.explore(library, names)
      const {libraries} = this.tree
      // Of several libraries with one name, that of the same project is meant.
      const named = (name: string): NaturalLibrary[] => {
        const all = libraries.filter((each) => each.name === name)
        const near = all.filter((each) => each.home === library.home)
        return near.length > 0 ? near : all
      }
      chain = [...new Set([library, ...names.flatMap(named)])]
      this.chains.set(library, chain)
    }
    return chain
  }

  private steplibNames(library: NaturalLibrary): string[] {
    const given = this.steplibs.map((name) => name.toUpperCase())
    return [...new Set([...given, ...library.settings().steplibsOf(library.name), 'SYSTEM'])]
  }

  private inLibrary(library: NaturalLibrary, name: string, types: string, byHeader: boolean): readonly NaturalObject[] {
    const key = byHeader ? `${types} by header` : types
    let indexes = this.indexes.get(library)
    if (!indexes) this.indexes.set(library, (indexes = new Map<string, {size: number; index: Index}>()))
    let entry = indexes.get(key)
    if (entry?.size !== library.objects.length) {
      const index = groupedBy(
        library.objects.filter(({type}) => types.includes(type)),
        (object) => (byHeader ? headerName(object) : object.name),
      )
      indexes.set(key, (entry = {size: library.objects.length, index}))
    }
    return entry.index.get(name) ?? []
  }

  private failMissing(from: NaturalLibrary, name: string, types: string, kind: string, at: Position): never {
    const [otherKind] = this.find(from, name, 'ALGCNPS')
    if (otherKind) failAt(at, 'object-not-found', `${name} is not a ${kind}: it is ${otherKind.path}`)
    const steplibs = this.steplibNames(from).filter((steplib) => steplib !== from.name)
    const message = `${kind} ${name} is not in ${from.name} or its steplibs (${steplibs.join(', ')})`
    const [elsewhere] = this.tree.libraries
      .sort((a, b) => Number(b.home === from.home) - Number(a.home === from.home))
      .flatMap((library) => this.inLibrary(library, name, types, false))
    if (elsewhere)
      failAt(
        at,
        'object-not-found',
        `${message}; one lies at ${elsewhere.path}: add --steplib ${elsewhere.library.name}`,
      )
    const extension = `NS${types.charAt(0)}`
    return failAt(
      at,
      'object-not-found',
      message,
      `Add the folder that holds ${name}.${extension} as a source, and its library with --steplib.`,
    )
  }
}

function headerName(object: NaturalObject): string {
  try {
    return objectName(object, object.loadHead())
  } catch (error) {
    if (error instanceof Failure) return object.name
    throw error
  }
}
