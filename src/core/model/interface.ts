import type {Position} from './diagnostic'

/** IDL's formats, and Natural's attribute control and object handle, which IDL lacks. */
export type Format = 'A' | 'B' | 'K' | 'U' | 'N' | 'NU' | 'P' | 'PU' | 'I' | 'F' | 'D' | 'T' | 'L' | 'C' | 'HANDLE'

/** As the server sees it: `in` travels from client to server. */
export type Direction = 'in' | 'out' | 'inout'

export interface FieldType {
  readonly format: Format
  /** Characters, bytes, or digits before the point. Of a dynamic type, the maximum. 0 where there is none. */
  readonly length: number
  readonly decimals: number
  readonly dynamic: boolean
}

export interface Dimension {
  readonly lower: number
  /** Of an open dimension, the maximum; `Infinity` where there is none. */
  readonly upper: number
  /** The number of occurrences is known only at run time. */
  readonly open: boolean
  /** Natural's `*`. An open dimension without it, as in `1:V`, takes whatever array the caller has. */
  readonly extensible?: boolean
  /** The 10 of Natural's `*:10`, whose open end is the lower one. `lower` and `upper` then only count occurrences. */
  readonly fixedUpper?: number
}

export interface Parameter extends Position {
  readonly name: string
  /** Absent on a group. */
  readonly type?: FieldType
  /** Uses of one IDL struct share one list, so a walk must be bounded by `MAX_FIELDS`; readers see to that. */
  readonly members: readonly Parameter[]
  /** Its own, without those of enclosing groups. */
  readonly dimensions: readonly Dimension[]
  /** Counts on level 1 only; members travel with their group. */
  readonly direction: Direction
  readonly optional?: boolean
  readonly passing?: 'value' | 'value-result'
  /** Natural's other views of its bytes, each as a group. */
  readonly redefinitions?: readonly Parameter[]
  readonly struct?: string
  readonly aligned?: boolean
  readonly ims?: boolean
  readonly choice?: boolean
}

export interface Program extends Position {
  readonly name: string
  readonly alias?: string
  readonly parameters: readonly Parameter[]
}

export interface Library {
  readonly name: string
  readonly alias?: string
  readonly programs: readonly Program[]
}

export const MAX_DIMENSIONS = 3

export const DIRECTION_LABELS: Readonly<Record<Direction, string>> = {in: 'In', out: 'Out', inout: 'In Out'}

export function isDecimal({format}: FieldType): boolean {
  return format === 'N' || format === 'NU' || format === 'P' || format === 'PU'
}

/** An open dimension counts as none: the least it can hold. */
export function leastOccurrences(dimensions: readonly Dimension[]): number {
  let product = 1
  for (const {lower, upper, open} of dimensions) product *= open ? 0 : upper - lower + 1
  return product
}

/** True if its own size, leaving members aside, is known only at run time. */
export function isVariable({type, dimensions}: Parameter): boolean {
  return type?.dynamic === true || dimensions.some((dimension) => dimension.open)
}

/** An IMS PCB is handed to the server by IMS and never travels. */
export function transmitted(program: Program): Parameter[] {
  return program.parameters.filter((parameter) => !parameter.ims)
}

/** In IDL's notation: `A10`, `AV`, `P7.2`. */
export function typeLabel({format, length, decimals, dynamic}: FieldType): string {
  return `${format}${dynamic ? 'V' : ''}${length || decimals ? length : ''}${decimals ? `.${decimals}` : ''}`
}

/** In IDL's notation: `5`, `0:4`, `V`, `V20`. */
export function dimensionsLabel(dimensions: readonly Dimension[]): string {
  const label = ({lower, upper, open}: Dimension): string => {
    if (open) return upper === Infinity ? 'V' : `V${upper}`
    return lower === 1 ? String(upper) : `${lower}:${upper}`
  }
  return dimensions.map(label).join(',')
}

/** What IDL writes between parentheses: `A8/5`, or `/V` for a group. Empty for a plain group. */
export function shapeLabel({type, dimensions}: Pick<Parameter, 'type' | 'dimensions'>): string {
  return (type ? typeLabel(type) : '') + (dimensions.length > 0 ? `/${dimensionsLabel(dimensions)}` : '')
}
