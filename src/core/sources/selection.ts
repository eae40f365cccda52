import {UsageError} from '../io/failure'
import {safeFileName} from '../io/find-files'
import {readSource} from '../io/source-file'
import {type Diagnostic, InputFailure, type Position, errorAt, failAt, warningAt} from '../model/diagnostic'
import {type NameTest, isNameRange, parseNamePattern} from '../model/name-pattern'
import type {SourceLibrary} from './interface-source'

/** Each name is `NAME` or `LIBRARY/NAME`, in asterisk notation. */
export interface SelectionRequest {
  readonly library?: string
  readonly names: readonly string[]
  readonly excludes?: readonly string[]
  /** A file of names. It narrows `names`. */
  readonly list?: string
  readonly type?: 'N' | 'A'
}

type Named = Pick<SourceLibrary, 'name' | 'alias'>

interface Wanted {
  readonly text: string
  readonly at?: Position
  readonly inLibrary?: (library: Named) => boolean
  readonly isName: NameTest
  isMatched: boolean
}

/** Which libraries and objects a run is about. It notes the names that never match, since those are likely slips. */
export class Selection {
  readonly hasLibrary: (library: Named) => boolean
  private readonly names: NameSet
  private readonly excludes: NameSet
  private readonly list?: NameSet
  private readonly ofOtherType: string[] = []

  constructor(readonly request: SelectionRequest) {
    this.hasLibrary = libraryTest(request.library ?? '*')
    this.names = new NameSet(request.names.map((text) => wanted(text)))
    this.excludes = new NameSet((request.excludes ?? []).map((text) => wanted(text)))
    this.list = request.list === undefined ? undefined : new NameSet(readList(request.list))
  }

  /** `names` are all that the object goes by, in upper case. */
  selects(library: Named, names: readonly string[], type?: 'N' | 'A'): boolean {
    const isNamed = this.names.has(library, names)
    const isListed = this.list?.has(library, names) ?? true
    const isExcluded = this.excludes.has(library, names)
    if (!isNamed || !isListed || isExcluded) return false
    if (type === undefined || type === (this.request.type ?? type)) return true
    const name = names.find((each) => this.names.spells(each) || this.list?.spells(each))
    if (name) this.ofOtherType.push(name)
    return false
  }

  /** Ask after every object has been offered. */
  get unmatchedNames(): string[] {
    return this.names.unmatched.map(({text}) => text)
  }

  /** A listed name is only doubtful if the run did not look at every library. */
  diagnostics(where: string): Diagnostic[] {
    const diagnose = this.request.library === undefined ? errorAt : warningAt
    return [
      ...this.unmatchedNames.map((text) => warningAt(where, 'object-not-found', `nothing matches ${text}`)),
      ...this.ofOtherType.map((name) =>
        warningAt(
          where,
          'object-passed-over',
          `${name} is named, but it is no ${this.request.type === 'A' ? 'data area' : 'subprogram'}`,
          {hint: '--type chooses the type.'},
        ),
      ),
      ...this.excludes.unmatched.map(({text}) =>
        warningAt(where, 'object-not-found', `nothing matches --exclude ${text}`),
      ),
      ...(this.list?.unmatched ?? []).map(({text, at = where}) =>
        diagnose(at, 'object-not-found', `the sources have nothing that matches ${text}`),
      ),
    ]
  }
}

/** A list may hold thousands of plain names, so those are looked up. */
class NameSet {
  private readonly plain = new Map<string, Wanted[]>()
  private readonly ranges: Wanted[] = []

  constructor(private readonly all: readonly Wanted[]) {
    for (const each of all) {
      const name = each.text.slice(each.text.indexOf('/') + 1).toUpperCase()
      if (isNameRange(name)) this.ranges.push(each)
      else this.plain.set(name, [...(this.plain.get(name) ?? []), each])
    }
  }

  get unmatched(): Wanted[] {
    return this.all.filter(({isMatched}) => !isMatched)
  }

  spells(name: string): boolean {
    return this.plain.has(name)
  }

  has(library: Named, names: readonly string[]): boolean {
    if (this.all.length === 0) return false
    let found = false
    for (const name of names) {
      const plain = this.plain.get(name)
      for (const each of plain ? [...plain, ...this.ranges] : this.ranges)
        if (each.isName(name) && (each.inLibrary?.(library) ?? true)) found = each.isMatched = true
    }
    return found
  }
}

function libraryTest(pattern: string): (library: Named) => boolean {
  // An IDL library's name may hold what no pattern can.
  const isName = isNameRange(pattern)
    ? parseNamePattern(pattern)
    : (name: string) => safeFileName(name.toUpperCase()) === safeFileName(pattern.toUpperCase())
  return ({name, alias}) => isName(name) || (alias !== undefined && isName(alias))
}

function wanted(text: string, at?: Position): Wanted {
  const cut = text.indexOf('/')
  const inLibrary = cut < 0 ? undefined : libraryTest(text.slice(0, cut))
  return {text, at, inLibrary, isName: parseNamePattern(text.slice(cut + 1)), isMatched: false}
}

/** A name a line. `* `, `# ` and `/*` start a comment, and a file extension is ignored. */
function readList(path: string): Wanted[] {
  const source = readSource(path)
  const faults: Diagnostic[] = []
  const names = Array.from(source.text.matchAll(/\S[^\n]*/g)).flatMap(({0: line, index: offset}) => {
    const text = line
      .replace(/^(?:[*#]\s+\S|\*\*|[*#]\s*$|\/\*).*|\s\/\*.*/, '')
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .replace(/\.NS[NA]$/i, '')
    try {
      return text ? wanted(text, {source, offset}) : []
    } catch (error) {
      if (!(error instanceof UsageError)) throw error
      faults.push(
        errorAt({source, offset}, 'list-syntax', error.message, {hint: 'Write one NAME or LIBRARY/NAME a line.'}),
      )
      return []
    }
  })
  if (faults.length > 0) throw new InputFailure(faults)
  return names.length > 0 ? names : failAt(path, 'list-syntax', 'the list holds no name')
}
