import {type Position, failAt} from '../../model/diagnostic'
import {type Dimension, type FieldType, type Format, MAX_DIMENSIONS} from '../../model/interface'
import {quoted} from '../../model/wording'
import {type Declarations, parseReference} from './declarations'

/** What stands between the parentheses of a definition. */
export interface Shape {
  readonly type?: FieldType
  readonly dimensions: readonly Dimension[]
}

// After N or P a comma before the slash is a decimal mark; anywhere else it separates dimensions.
const FIELD = /^(?:([NP])(\d+)(?:[.,](\d+))?|([ABUIFDTLCNP])(\d*))(?:[/,](.+))?$/
const FIXED_LENGTHS: Readonly<Partial<Record<Format, readonly number[]>>> = {
  I: [1, 2, 4],
  F: [4, 8],
  D: [0],
  T: [0],
  L: [0],
  C: [0],
}

/** A project uses a few hundred shapes, over and over. Those that name a constant are not kept. */
const shapes = new Map<string, Shape>()

export function knownShape(text: string): Shape | undefined {
  return shapes.get(text)
}

/** `text` is in upper case, without blanks. A, B and U with no length come back as dynamic. */
export function parseShape(text: string, at: Position, names: Declarations): Shape {
  let shape = shapes.get(text)
  if (!shape) {
    shape = readShape(text, at, names)
    if (/^[ABUNPIFDTLC]?[\d.,:/*]*$/.test(text) && (shape.type || /^\d/.test(text))) shapes.set(text, shape)
  }
  return shape
}

function readShape(text: string, at: Position, names: Declarations): Shape {
  const match = FIELD.exec(text)
  if (!match) {
    if (/^[A-Z]+[\d.,]+(\/|$)/.test(text) && names.resolve({name: text.replace(/[/,].*/, '')}).kind === 'unknown') {
      failAt(
        at,
        'natural-format',
        `${quoted(text)} is not a Natural format`,
        'The formats are A, B, C, D, F, I, L, N, P, T and U.',
      )
    }
    return {dimensions: parseDimensions(text.replace(/^\//, ''), at, names)}
  }
  const format = (match[1] ?? match[4]) as Format
  const digits = match[2] ?? match[5]
  const type = {
    format,
    length: Number(digits),
    decimals: Number(match[3] ?? 0),
    dynamic: !digits && 'ABU'.includes(format),
  }
  const lengths = FIXED_LENGTHS[format]
  if (lengths && !lengths.includes(type.length)) {
    failAt(
      at,
      'natural-format',
      `format ${format} takes ${lengths[0] ? `the length ${lengths.join(' or ')}` : 'no length'}`,
    )
  }
  if (!lengths && !type.dynamic && type.length + type.decimals === 0)
    failAt(at, 'natural-format', `format ${format} needs a length of 1 or more`)
  return {type, dimensions: match[6] ? parseDimensions(match[6], at, names) : []}
}

function parseDimensions(text: string, at: Position, names: Declarations): Dimension[] {
  const parts = splitDimensions(text)
  if (parts.length > MAX_DIMENSIONS)
    failAt(at, 'natural-array', `an array has at most ${MAX_DIMENSIONS} dimensions, not ${parts.length}`)
  return parts.map((part) => {
    const bounds = part.split(':').map((bound) => parseBound(bound, at, names))
    const [lower = 1, upper = 1] = bounds.length === 1 ? [1, bounds[0]] : bounds
    if (bounds.length > 2) failAt(at, 'natural-array', `${quoted(part)} has more than two bounds`)
    if (lower === Infinity && upper === Infinity)
      failAt(at, 'natural-array', 'only one bound of a dimension may be open')
    const extensible = part.includes('*')
    if (lower === Infinity) return {lower: 1, upper: Infinity, open: true, extensible, fixedUpper: upper}
    if (upper < lower) failAt(at, 'natural-array', `the upper bound ${upper} is below the lower bound ${lower}`)
    return {lower, upper, open: upper === Infinity, extensible}
  })
}

function parseBound(text: string, at: Position, names: Declarations): number {
  if (text === '*' || text === 'V') return Infinity
  if (/^[+-]?\d{1,15}$/.test(text)) return Number(text)
  if (!/^[^\d*/()-][^*()]*(\([^()]+\))?$/.test(text))
    failAt(at, 'natural-array', `${quoted(text)} is not an array bound`)
  const found = names.resolve(parseReference(text))
  if (found.kind === 'unknown' && found.cause) throw found.cause
  if (found.kind === 'ambiguous') {
    const message = `the bound ${text} is ambiguous: it may be ${found.candidates.join(' or ')}`
    failAt(at, 'natural-ambiguous-name', message, 'Qualify it with the name of its level-1 group.')
  }
  if (found.kind !== 'constant') {
    const hint = 'Define it with CONST in a GLOBAL or LOCAL area that stands before the parameters.'
    failAt(at, 'natural-constant', `the bound ${text} is not a constant defined earlier`, hint)
  }
  const [value] = found.values
  if (typeof value === 'number' && found.values.length === 1) return value
  return failAt(at, 'natural-constant', `the constant ${text} is not one whole number, so it cannot be a bound`)
}

/** Not at the commas of an index, as in `1:#LIMITS(1,2)`. */
function splitDimensions(text: string): string[] {
  const parts: string[] = []
  let start = 0
  let depth = 0
  for (const {0: sign, index} of text.matchAll(/[(),]/g)) {
    if (sign !== ',') depth += sign === '(' ? 1 : -1
    else if (depth === 0) {
      parts.push(text.slice(start, index))
      start = index + 1
    }
  }
  return [...parts, text.slice(start)]
}
