import {type Dimension, type FieldType, type Format, type Parameter} from '../../model/interface'
import {UniqueNames} from '../../model/unique-names'

export const MAX_COLUMNS = 72
export const MAX_NAME_LENGTH = 32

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

/**
 * Gives every parameter a legal name that is unique within its level-1 item. `prefix` goes before names from
 * another language, which keeps them clear of Natural's reserved words.
 */
export function withNaturalNames(
  parameters: readonly Parameter[],
  topNames: UniqueNames,
  prefix: '' | '#',
): Parameter[] {
  const legal = (name: string): string => {
    const upper = prefix
      ? name.toUpperCase().replace(/[^A-Z0-9#$@_-]/g, '_')
      : name.replace(/[a-z]+/g, (letters) => letters.toUpperCase())
    return upper.startsWith('#') ? upper : prefix + upper
  }
  const rename = (parameter: Parameter, names: UniqueNames, memberNames: UniqueNames): Parameter => ({
    ...parameter,
    name: names.claim(legal(parameter.name)),
    members: parameter.members.map((member) => rename(member, memberNames, memberNames)),
  })
  return parameters.map((parameter) => rename(parameter, topNames, new UniqueNames(MAX_NAME_LENGTH, '-')))
}

/** The items of a PARAMETER clause, with each direction in a level-1 comment. */
export function parameterLines(parameters: readonly Parameter[], decimalMark: string, level = 1): string[] {
  return parameters.flatMap((parameter) => {
    const {name, type, passing, optional, direction, members} = parameter
    const words = [
      `${level} ${name}`,
      shapeOf(parameter, decimalMark),
      type?.format === 'HANDLE' ? 'HANDLE OF OBJECT' : '',
      type?.dynamic ? 'DYNAMIC' : '',
      passing ? PASSING[passing] : '',
      optional ? 'OPTIONAL' : '',
    ].filter(Boolean)
    // The comment must share its line with a part of the definition.
    if (level === 1) words.push(`${words.pop() ?? ''} /* ${direction.toUpperCase()}`)
    return [
      ...wrap(words, '  '.repeat(Math.min(level - 1, DEEPEST_INDENT))),
      ...parameterLines(members, decimalMark, level + 1),
    ]
  })
}

/** Every open dimension becomes an X-array's, since a stub cannot have `1:V`. */
export function boundsOf({lower, upper, open, fixedUpper}: Dimension): string {
  return fixedUpper === undefined ? `${lower}:${open ? '*' : upper}` : `*:${fixedUpper}`
}

function shapeOf({type, dimensions}: Parameter, decimalMark: string): string {
  const {format = '', length = 0, decimals = 0} = type && type.format !== 'HANDLE' ? naturalType(type) : {}
  const size = decimals ? `${length}${decimalMark}${decimals}` : String(length || '')
  const shape = [format + size, dimensions.map(boundsOf).join(',')].filter(Boolean).join('/')
  return shape && `(${shape})`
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
