import {naturalType} from '../formats/natural/writer'
import {
  type Direction,
  type FieldType,
  type Format,
  type Parameter,
  isVariable,
  leastOccurrences,
} from '../model/interface'

export type Compression = 0 | 1 | 2

export const CONTROL_BLOCK_BYTES = 192

const digitsAndSign = ({length, decimals}: FieldType): number => length + decimals + 1

/** Bytes that one value takes in a message. Values travel as text. docs/lengths.md gives the evidence for each. */
const WIRE_BYTES: Readonly<Record<Format, (type: FieldType) => number>> = {
  A: ({length}) => length,
  K: ({length}) => length,
  B: ({length}) => 2 * length,
  U: ({length}) => 4 * length,
  N: digitsAndSign,
  NU: digitsAndSign,
  P: digitsAndSign,
  PU: digitsAndSign,
  I: ({length}) => (length === 1 ? 4 : length === 2 ? 6 : 11),
  F: ({length}) => (length === 4 ? 13 : 22),
  D: () => 8,
  T: () => 15,
  L: () => 1,
  C: () => 4,
  HANDLE: () => 16,
}

/** The letters are from the client's side: what IDL calls In is the client's output. */
const ATTRIBUTES: Readonly<Record<Direction, string>> = {inout: 'M', in: 'O', out: 'S'}

/** What one field or group adds to a call. */
export interface Share {
  readonly parameter: Parameter
  readonly level: number
  readonly direction: Direction
  /** Its format buffer entries: one for a field, two for a group. */
  readonly entries: string
  /** All its occurrences; the least they can take where the size is variable. 0 for a group. */
  readonly bytes: number
}

export interface Measures {
  readonly sendLength: number
  readonly receiveLength: number
  /** The compression in force, which may not be the one asked for. */
  readonly compression: Compression
  readonly variable: boolean
  readonly fields: number
  readonly formatBuffer: string
  readonly entryCount: number
}

export function isSent(direction: Direction, compression: Compression): boolean {
  return compression === 0 || direction !== 'out'
}

export function isReceived(direction: Direction, compression: Compression): boolean {
  return compression === 0 || direction !== 'in'
}

/** The sum over one level-1 parameter. */
interface Tally {
  entries: string
  entryCount: number
  fields: number
  bytes: number
  variable: boolean
}

/** The parameters of a data area are met again in every subprogram that uses it. */
const groupTallies = new WeakMap<Parameter, Tally>()

export function measure(parameters: readonly Parameter[], requested: Compression): Measures {
  const data = {in: 0, out: 0, inout: 0}
  let formatBuffer = ''
  let fields = 0
  let entryCount = 0
  let variable = false
  for (const parameter of parameters) {
    const tally = groupTallies.get(parameter) ?? tallyOf(parameter)
    formatBuffer += tally.entries
    fields += tally.fields
    entryCount += tally.entryCount
    variable ||= tally.variable
    data[parameter.direction] += tally.bytes
  }
  formatBuffer += '.'

  const compression = variable || entryCount > fields ? 2 : requested
  const sent = data.inout + data.in + (isSent('out', compression) ? data.out : 0)
  const received = data.inout + data.out + (isReceived('in', compression) ? data.in : 0)
  const sendLength = CONTROL_BLOCK_BYTES + formatBuffer.length + sent
  const receiveLength = CONTROL_BLOCK_BYTES + (compression === 1 ? 0 : formatBuffer.length) + received
  return {sendLength, receiveLength, compression, variable, fields, formatBuffer, entryCount}
}

export function sharesOf(parameters: readonly Parameter[]): Share[] {
  const shares: Share[] = []
  for (const parameter of parameters) tallyOf(parameter, shares)
  return shares
}

function tallyOf(top: Parameter, shares?: Share[]): Tally {
  const {direction} = top
  const entries: string[] = []
  const tally = {entries: '', entryCount: 0, fields: 0, bytes: 0, variable: false}
  const visit = (parameter: Parameter, level: number, repeats: number): void => {
    const occurrences = repeats * leastOccurrences(parameter.dimensions)
    const type = parameter.type && naturalType(parameter.type)
    const entry = entryOf(parameter, type, level, direction)
    const closing = type ? '' : `${ATTRIBUTES[direction]}G${level},0`
    const bytes = type ? occurrences * WIRE_BYTES[type.format](type) : 0
    entries.push(entry)
    tally.bytes += bytes
    tally.variable ||= isVariable(parameter)
    shares?.push({parameter, level, direction, entries: entry + closing, bytes})
    for (const member of parameter.members) visit(member, level + 1, occurrences)
    if (type) tally.fields++
    else entries.push(closing)
  }
  visit(top, 1, 1)
  tally.entries = entries.join('')
  tally.entryCount = entries.length
  if (!top.type) groupTallies.set(top, tally)
  return tally
}

function entryOf({dimensions}: Parameter, type: FieldType | undefined, level: number, direction: Direction): string {
  let occurrences = ''
  let marks = type?.dynamic ? 'V' : ''
  for (const dimension of dimensions) occurrences += `,${leastOccurrences([dimension])}`
  if (dimensions.some(({open}) => open)) marks += marks ? ',U' : 'U'
  const size = type ? `${type.length},${type.decimals}` : `${level},1`
  return `${ATTRIBUTES[direction]}${type?.format.charAt(0) ?? 'G'}${marks && `(${marks})`}${size}${occurrences}`
}
