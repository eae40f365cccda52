import {distance} from 'fastest-levenshtein'
import {MAX_LEVELS} from '../../io/limits'
import {InputFailure, type Position, failAt} from '../../model/diagnostic'
import {addTo} from '../../model/grouped'
import type {CopycodeLoader, TokenStream} from './token-stream'

/** A constant's value; nothing where erx cannot work it out. */
export type Constant = string | number | undefined

/** A field as a statement or a bound names it: `#NAME`, `#GROUP.#NAME` or `#TABLE(2)`. In upper case. */
export interface FieldReference {
  readonly name: string
  readonly index?: string
}

export type Resolution =
  /** Several values where the index is known only at run time. */
  | {readonly kind: 'constant'; readonly values: readonly Constant[]}
  | {readonly kind: 'ambiguous'; readonly candidates: readonly string[]}
  | {readonly kind: 'variable'}
  /** `cause` is a data area that could not be read, and may hold it. */
  | {readonly kind: 'unknown'; readonly cause?: InputFailure}

/** Throws an `InputFailure` where it finds none. */
export type DataAreaLoader = (name: string, at: Position) => Declarations

interface Field {
  readonly name: string
  /** From level 1 down. */
  readonly groups: readonly Field[]
  /** What stands in its first parentheses. */
  shape?: string
  /** Each `(index) <values>` of its CONST clause. */
  assignments?: {readonly index?: string; readonly values: readonly Constant[]}[]
}

const SCOPES = ['PARAMETER', 'LOCAL', 'GLOBAL', 'INDEPENDENT', 'CONTEXT', 'OBJECT']
/** Each use of a name compares all the fields that have it. */
const MAX_NAMESAKES = 1000

export function atScope({token}: TokenStream): boolean {
  return token.isAmong(SCOPES)
}

export function referenceLabel({name, index}: FieldReference): string {
  return index === undefined ? name : `${name}(${index})`
}

export function parseReference(text: string): FieldReference {
  const open = text.indexOf('(')
  return open < 0 ? {name: text} : {name: text.slice(0, open), index: text.slice(open + 1, -1)}
}

/** The fields that one DEFINE DATA makes known. This is the one place where a Natural name is resolved. */
export class Declarations {
  /** Read only if a name is looked up, since they are often not in the tree. */
  readonly areas: {readonly name: string; readonly at: Position; readonly isGlobal: boolean}[] = []
  private readonly loaded = new Set<Declarations>([this])
  private loadedCount = 0
  private firstFailure?: InputFailure
  private readonly fields = new Map<string, Field[]>()

  constructor(private readonly loadArea: DataAreaLoader) {}

  /** From the keyword of a scope to the next one. It takes no offence at what it has no use for. `onHelp` is called after an `HE`. */
  readScope(stream: TokenStream, loadCopycode: CopycodeLoader, onHelp?: () => void): void {
    const isGlobal = stream.token.is('GLOBAL')
    const path: {level: number; field?: Field}[] = []
    stream.skip()
    for (
      let {token} = stream;
      token.kind !== 'end' && !token.is('END-DEFINE') && !atScope(stream);
      token = stream.token
    ) {
      const field = path.at(-1)?.field
      if (token.kind === 'number' && token.depth === 0) this.readItem(stream, path)
      else if (token.is('INCLUDE')) stream.include(loadCopycode)
      else if (stream.accept('USING')) {
        this.areas.push({name: stream.token.text.toUpperCase(), at: stream.token.position, isGlobal})
        stream.skip()
      } else if (stream.accept('CONST') || stream.accept('CONSTANT')) readAssignments(stream, field)
      else if (token.is('<') && token.depth === 0) readValues(stream)
      else if (token.depth > 0 && stream.accept('HE')) onHelp?.()
      else if (token.is('(') && field && field.shape === undefined) field.shape = stream.parenthesis()
      else if (stream.accept('VIEW')) {
        stream.accept('OF')
        stream.skip()
      } else if (stream.accept('OF') || stream.accept('LENGTH')) stream.skip()
      else if (token.depth === 0 && isMisspeltParameter(token.text)) stream.fail('PARAMETER')
      else stream.skip()
    }
  }

  resolve({name, index}: FieldReference, depth = 0): Resolution {
    const {found, isComplete} = this.find(name)
    if (!isComplete) return {kind: 'ambiguous', candidates: [`any of more than ${MAX_NAMESAKES} fields`]}
    if (found.length === 0) return {kind: 'unknown', cause: this.firstFailure}
    const [values, ...others] = found.map((field) => this.valuesOf(field, index, depth))
    // Namesakes that agree leave no doubt about the result.
    if (others.some((each) => JSON.stringify(each) !== JSON.stringify(values)))
      return {kind: 'ambiguous', candidates: found.map(qualifiedName)}
    return values ? {kind: 'constant', values} : {kind: 'variable'}
  }

  private find(qualified: string): {found: Field[]; isComplete: boolean} {
    const [name = '', qualifier] = qualified.split('.').reverse()
    this.loadAreas()
    const lists = Array.from(this.loaded, ({fields}) => fields.get(name) ?? [])
    if (lists.some(({length}) => length > MAX_NAMESAKES)) return {found: [], isComplete: false}
    const within = ({groups}: Field): boolean =>
      qualifier === undefined || groups.some((each) => each.name === qualifier)
    return {found: lists.flat().filter(within), isComplete: true}
  }

  private loadAreas(): void {
    for (const {name, at} of this.areas.slice(this.loadedCount)) {
      try {
        this.loaded.add(this.loadArea(name, at))
      } catch (error) {
        if (!(error instanceof InputFailure)) throw error
        this.firstFailure ??= error
      }
      this.loadedCount++
    }
  }

  private valuesOf(field: Field, index: string | undefined, depth: number): readonly Constant[] | undefined {
    const {assignments} = field
    if (!assignments) return undefined
    const wanted = index?.split(',').map((part) => this.integer(part, depth))
    if (!wanted || wanted.includes(undefined)) return assignments.flatMap(({values}) => values)
    const lowers = [...field.groups, field].flatMap(boundsOf).map((lower) => this.integer(lower, depth))
    for (const {index: given = 'V', values} of assignments.toReversed()) {
      const parts = given.split(',')
      const covers = (at = 0, dimension: number): boolean => {
        const part = given === '*' ? given : (parts[dimension] ?? '')
        const [from = NaN, to = from] = part.split(':').map((bound) => this.integer(bound, depth) ?? NaN)
        return part === '*' || part === 'V' || (from <= at && at <= to)
      }
      if (!wanted.every(covers)) continue
      const vector = parts.indexOf('V')
      return [values[vector < 0 ? 0 : (wanted[vector] ?? NaN) - (lowers[vector] ?? NaN)]]
    }
    return [undefined]
  }

  /** An index or a bound may be a constant itself. `depth` ends one that is defined by itself. */
  private integer(text: string, depth: number): number | undefined {
    if (/^[+-]?\d+$/.test(text)) return Number(text)
    const found = depth < 2 ? this.resolve(parseReference(text), depth + 1) : undefined
    const [value, other] = found?.kind === 'constant' ? found.values : []
    return typeof value === 'number' && other === undefined ? value : undefined
  }

  private readItem(stream: TokenStream, path: {level: number; field?: Field}[]): void {
    const level = Number(stream.token.text)
    stream.skip()
    if (stream.token.kind !== 'word' || stream.token.is('END-DEFINE')) return
    while ((path.at(-1)?.level ?? -1) >= level) path.pop()
    if (path.length >= MAX_LEVELS)
      failAt(stream.token.position, 'limit-exceeded', `groups are nested more than ${MAX_LEVELS} deep`)
    const redefines = stream.accept('REDEFINE')
    const field = {name: stream.token.text.toUpperCase(), groups: path.flatMap((each) => each.field ?? [])}
    path.push({level, field})
    if (!redefines) addTo(this.fields, field.name, field)
    stream.skip()
  }
}

/** Stepping over such a slip would lose the parameters that follow it. */
function isMisspeltParameter(word: string): boolean {
  return word.length > 6 && distance(word.toUpperCase(), 'PARAMETER') <= 2
}

function qualifiedName({name, groups: [top]}: Field): string {
  return top ? `${top.name}.${name}` : name
}

/** The lower bound of each of its own dimensions. */
function boundsOf({shape = ''}: Field): string[] {
  const bounds = shape.replace(/^(?:[NP]\d+(?:[.,]\d+)?|[ABUIFDTLC]\d*)(?:[/,]|$)|^\//, '')
  return bounds ? bounds.split(',').map((part) => (part.includes(':') ? part.replace(/:.*/, '') : '1')) : []
}

function readAssignments(stream: TokenStream, field?: Field): void {
  const assignments = []
  for (;;) {
    const index = stream.accept('ALL') ? '*' : stream.token.is('(') ? stream.parenthesis() : undefined
    // `FULL LENGTH <'*'>` repeats a character, and so gives neither a name nor a bound.
    if (!stream.token.is('<')) break
    assignments.push({index, values: readValues(stream)})
  }
  if (!field) return
  const isArray = [...field.groups, field].some((each) => boundsOf(each).length > 0)
  // Outside an array, the comma of `<1,5>` is a decimal mark.
  field.assignments = assignments.map(({index, values}) => ({
    index,
    values:
      isArray || values.length === 1 ? values : [values.slice(1).every((part) => part === 0) ? values[0] : undefined],
  }))
}

/** From `<` to after `>`. */
function readValues(stream: TokenStream): Constant[] {
  const parts: string[][] = [[]]
  stream.skip()
  for (let {token} = stream; token.kind !== 'end' && !token.is('END-DEFINE'); token = stream.token) {
    if (stream.accept('>')) return parts.map(constantOf)
    if (token.is(',')) parts.push([])
    else parts.at(-1)?.push(token.kind === 'string' ? `'${token.literal}` : token.text)
    stream.skip()
  }
  return stream.fail('">"')
}

/** A literal carries its opening quote. Natural joins those that a hyphen links. */
function constantOf(tokens: readonly string[]): Constant {
  const [first = ''] = tokens
  if (tokens.length === 1 && /^[+-]?\d+(\.0*)?$/.test(first)) return Number(first)
  const isText = first && tokens.every((token, at) => (at % 2 ? token === '-' : token.startsWith("'")))
  return isText ? tokens.map((token) => token.slice(1)).join('') : undefined
}
