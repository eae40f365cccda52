import {naturalLimits} from '../formats/natural/limits'
import {storageLength} from '../formats/natural/storage'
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
  /** In Natural's memory; null where `variable`. */
  readonly storageLength: number | null
  /** No parameter passes a limit of Natural's. */
  readonly fitsNatural: boolean
}

export function isSent(direction: Direction, compression: Compression): boolean {
  return compression === 0 || direction !== 'out'
}

export function isReceived(direction: Direction, compression: Compression): boolean {
  return compression === 0 || direction !== 'in'
}

/** The sum over one parameter and its members. */
interface Tally {
  readonly dimensions: Parameter['dimensions']
  readonly direction: Direction
  entries: string
  entryCount: number
  fields: number
  bytes: number
  storage: number
  variable: boolean
  fitsNatural: boolean
}

/** A data area's group is met again in every subprogram that uses it, and a field's type in many. */
const tallies = new WeakMap<Parameter | FieldType, Tally>()

function knownTally(parameter: Parameter, level: number, direction: Direction): Tally {
  if (!parameter.type && level > 1) return tallyOf(parameter, level, direction)
  const key = parameter.type ?? parameter
  let tally = tallies.get(key)
  if (tally?.dimensions !== parameter.dimensions || tally.direction !== direction)
    tallies.set(key, (tally = tallyOf(parameter, level, direction)))
  return tally
}

export function measure(parameters: readonly Parameter[], requested: Compression): Measures {
  const data = {in: 0, out: 0, inout: 0}
  let formatBuffer = ''
  let fields = 0
  let entryCount = 0
  let variable = false
  let storage = 0
  let fitsNatural = true
  for (const parameter of parameters) {
    const tally = knownTally(parameter, 1, parameter.direction)
    formatBuffer += tally.entries
    fields += tally.fields
    entryCount += tally.entryCount
    variable ||= tally.variable
    storage += tally.storage
    fitsNatural &&= tally.fitsNatural
    data[parameter.direction] += tally.bytes
  }
  formatBuffer += '.'

  const compression = variable || entryCount > fields ? 2 : requested
  const sent = data.inout + data.in + (isSent('out', compression) ? data.out : 0)
  const received = data.inout + data.out + (isReceived('in', compression) ? data.in : 0)
  const sendLength = CONTROL_BLOCK_BYTES + formatBuffer.length + sent
  const receiveLength = CONTROL_BLOCK_BYTES + (compression === 1 ? 0 : formatBuffer.length) + received
  return {
    sendLength,
    receiveLength,
    compression,
    variable,
    fields,
    formatBuffer,
    entryCount,
    storageLength: variable ? null : storage,
    fitsNatural,
  }
}

export function sharesOf(parameters: readonly Parameter[], level = 1, inherited?: Direction, repeats = 1): Share[] {
  return parameters.flatMap((parameter) => {
    const {type, members, dimensions} = parameter
    const direction = inherited ?? parameter.direction
    const {entries, bytes} = tallyOf(type ? parameter : {...parameter, members: []}, level, direction)
    const inner = sharesOf(members, level + 1, direction, repeats * leastOccurrences(dimensions))
    return [{parameter, level, direction, entries, bytes: repeats * bytes}, ...inner]
  })
}

function tallyOf(parameter: Parameter, level: number, direction: Direction): Tally {
  const {dimensions, members} = parameter
  const type = parameter.type && naturalType(parameter.type)
  const occurrences = leastOccurrences(dimensions)
  const tally: Tally = {
    dimensions,
    direction,
    entries: entryOf(parameter, type, level, direction),
    entryCount: type ? 1 : 2,
    fields: type ? 1 : 0,
    bytes: type ? occurrences * WIRE_BYTES[type.format](type) : 0,
    storage: type ? (storageLength([parameter]) ?? 0) : 0,
    variable: isVariable(parameter),
    // A group has no limit of its own, unless it adds dimensions to its members.
    fitsNatural: (!type && dimensions.length === 0) || naturalLimits([parameter]).length === 0,
  }
  if (type) return tally
  const entries = [tally.entries]
  for (const member of members) {
    const inner = knownTally(member, level + 1, direction)
    entries.push(inner.entries)
    tally.entryCount += inner.entryCount
    tally.fields += inner.fields
    tally.bytes += occurrences * inner.bytes
    tally.storage += occurrences * inner.storage
    tally.variable ||= inner.variable
    tally.fitsNatural &&= inner.fitsNatural
  }
  entries.push(`${ATTRIBUTES[direction]}G${level},0`)
  tally.entries = entries.join('')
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
