import {type Dimension, type FieldType, type Format, MAX_DIMENSIONS} from '../../model/interface'
import {quoted} from '../../model/wording'
import type {IdlRule} from './faults'

/** What stands between the parentheses of an item. */
export interface Shape {
  readonly type?: FieldType
  readonly struct?: string
  readonly dimensions: readonly Dimension[]
}

export interface ShapeFault {
  readonly rule: IdlRule
  readonly message: string
}

const MAX_DIGITS = 99
const TYPE = /^(?:([ABKU])(V?)(\d{0,15})|(NU|PU|N|P)(?:(\d+)(?:\.(\d+))?)?|([IFDTL])(\d*))$/

/** Drops comments, and the blanks around each sign. */
function withoutLayout(text: string): string {
  return text
    .replace(/\/\*.*\n?/g, (comment) => (comment.endsWith('\n') ? ' ' : comment))
    .split(/([/,:.])/)
    .map((part) => part.trim())
    .join('')
}

export function parseShape(inner: string): Shape | ShapeFault {
  const [, struct, rest = ''] = /^(?:'([^']*)')?(.*)$/s.exec(inner.trimStart()) ?? []
  const text = (/\s/.test(rest) ? withoutLayout(rest) : rest).toUpperCase()
  const slash = text.indexOf('/')
  const typeText = slash < 0 ? text : text.slice(0, slash)
  const dimensions = slash < 0 ? [] : parseDimensions(text.slice(slash + 1))
  if ('rule' in dimensions) return dimensions
  if (!typeText && (struct !== undefined || slash >= 0)) return {struct, dimensions}
  const type = parseType(struct === undefined ? typeText : inner)
  return 'rule' in type ? type : {type, dimensions}
}

function parseType(text: string): FieldType | ShapeFault {
  const match = TYPE.exec(text)
  if (!match) {
    const advice = /^[NP]U?\d+,\d+$/.test(text) ? '; IDL writes decimals with a point' : ''
    return {rule: 'idl-type', message: `${quoted(text)} is not an IDL type${advice}`}
  }
  const format = (match[1] ?? match[4] ?? match[7]) as Format
  const digits = match[3] ?? match[5] ?? match[8] ?? ''
  const type = {format, length: Number(digits), decimals: Number(match[6] ?? 0), dynamic: match[2] === 'V'}
  if (format === 'D' || format === 'T' || format === 'L') {
    return digits ? {rule: 'idl-length-not-allowed', message: `type ${format} takes no length`} : type
  }
  if (!digits) return type.dynamic ? type : {rule: 'idl-length-missing', message: `type ${format} needs a length`}
  if (type.length + type.decimals === 0)
    return {rule: 'idl-type', message: `the length of type ${format} must be 1 or more`}
  if (match[4] && type.length + type.decimals > MAX_DIGITS)
    return {rule: 'idl-type', message: `a decimal has at most ${MAX_DIGITS} digits`}
  if (match[7] && !['I1', 'I2', 'I4', 'F4', 'F8'].includes(`${format}${type.length}`)) {
    return {
      rule: 'idl-type',
      message: `there is no type ${text}, only ${format === 'I' ? 'I1, I2 and I4' : 'F4 and F8'}`,
    }
  }
  return type
}

function parseDimensions(text: string): Dimension[] | ShapeFault {
  const fault = (message: string): ShapeFault => ({rule: 'idl-array', message})
  const dimensions: Dimension[] = []
  for (const part of text.split(',')) {
    const [, from = '1', open, to] = /^(?:(\d{1,15}):)?(V?)(\d{0,15})$/.exec(part) ?? []
    if (!open && !to) return fault(`${quoted(part)} is not an array bound such as 5, 0:4, V or V20`)
    const dimension = {lower: Number(from), upper: to ? Number(to) : Infinity, open: open === 'V'}
    if (dimension.open && dimension.lower !== 1) return fault('an open array starts at 1')
    if (dimension.upper < dimension.lower)
      return fault(`the upper bound ${dimension.upper} is below the lower bound ${dimension.lower}`)
    dimensions.push(dimension)
  }
  if (dimensions.length > MAX_DIMENSIONS)
    return fault(`an array has at most ${MAX_DIMENSIONS} dimensions, not ${dimensions.length}`)
  if (dimensions.some(({open}) => open !== dimensions[0]?.open))
    return fault('one array cannot mix fixed and open dimensions')
  return dimensions
}
