import {type Dimension, type FieldType, type Format, type Parameter} from '../../model/interface'
import {append} from '../../model/lists'

export const MAX_COLUMNS = 72

const DEEPEST_INDENT = 8
const NATURAL_FORMATS: Readonly<Partial<Record<Format, Format>>> = {K: 'A', NU: 'N', PU: 'P'}
const PASSING = {value: 'BY VALUE', 'value-result': 'BY VALUE RESULT'} as const

/** Natural has no unsigned or double-byte format, and no maximum on a dynamic field. */
export function naturalType(type: FieldType): FieldType {
  const format = NATURAL_FORMATS[type.format] ?? type.format
  return format === type.format && !(type.dynamic && type.length)
    ? type
    : {...type, format, length: type.dynamic ? 0 : type.length}
}

/** The items of a PARAMETER clause, with each direction in a level-1 comment. */
export function parameterLines(
  parameters: readonly Parameter[],
  decimalMark: string,
  level = 1,
  lines: string[] = [],
): string[] {
  const indent = '  '.repeat(Math.min(level - 1, DEEPEST_INDENT))
  for (const parameter of parameters) {
    const {name, type, passing, optional, direction, members} = parameter
    const shape = shapeOf(parameter, decimalMark)
    const words = shape ? [`${level} ${name}`, shape] : [`${level} ${name}`]
    if (type?.format === 'HANDLE') words.push('HANDLE OF OBJECT')
    if (type?.dynamic) words.push('DYNAMIC')
    if (passing) words.push(PASSING[passing])
    if (optional) words.push('OPTIONAL')
    // The comment must share its line with a part of the definition.
    if (level === 1) words.push(`${words.pop() ?? ''} /* ${direction.toUpperCase()}`)
    append(lines, wrap(words, indent))
    if (!type) parameterLines(members, decimalMark, level + 1, lines)
  }
  return lines
}

/** Every open dimension becomes an X-array's, since a stub cannot have `1:V`. */
export function boundsOf({lower, upper, open, fixedUpper}: Dimension): string {
  return fixedUpper === undefined ? `${lower}:${open ? '*' : upper}` : `*:${fixedUpper}`
}

function shapeOf({type, dimensions}: Parameter, decimalMark: string): string {
  const {format = '', length = 0, decimals = 0} = type && type.format !== 'HANDLE' ? naturalType(type) : {}
  const size = decimals ? `${length}${decimalMark}${decimals}` : String(length || '')
  const field = format + size
  if (dimensions.length === 0) return field && `(${field})`
  return `(${field && `${field}/`}${dimensions.map(boundsOf).join(',')})`
}

/** Fills lines up to the last column that Natural reads. */
export function wrap(words: readonly string[], indent = ''): string[] {
  const lines: string[] = []
  for (const word of words) {
    const last = lines.at(-1)
    if (last !== undefined && last.length + 1 + word.length <= MAX_COLUMNS) lines[lines.length - 1] = `${last} ${word}`
    else
      lines.push(
        (last === undefined ? indent : `${indent}    `).slice(0, Math.max(0, MAX_COLUMNS - word.length)) + word,
      )
  }
  return lines
}
