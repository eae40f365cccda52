import {type FieldType, type Format, type Parameter, isVariable, leastOccurrences} from '../../model/interface'

const characters = ({length}: FieldType): number => length
const zoned = ({length, decimals}: FieldType): number => length + decimals
const packed = (type: FieldType): number => Math.floor(zoned(type) / 2) + 1

const STORAGE_BYTES: Readonly<Record<Format, (type: FieldType) => number>> = {
  A: characters,
  B: characters,
  K: characters,
  U: ({length}) => 2 * length,
  N: zoned,
  NU: zoned,
  P: packed,
  PU: packed,
  I: characters,
  F: characters,
  D: () => 4,
  T: () => 7,
  L: () => 1,
  C: () => 2,
  HANDLE: () => 8,
}

/** The bytes that Natural holds for these parameters; null where that is known only at run time. */
export function storageLength(parameters: readonly Parameter[]): number | null {
  let total = 0
  for (const parameter of parameters) {
    const {type, members, dimensions} = parameter
    const element = type ? STORAGE_BYTES[type.format](type) : storageLength(members)
    if (element === null || isVariable(parameter)) return null
    total += element * leastOccurrences(dimensions)
  }
  return total
}
