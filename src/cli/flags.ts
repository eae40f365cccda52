import * as Flags from '@oclif/core/flags'
import type {FlagDefinition} from '@oclif/core/interfaces'
import {type Encoding, parseEncoding} from '../core/io/encoding'
import {UsageError} from '../core/io/failure'
import {DIAGNOSTIC_FORMATS} from './output/outcome'

/** A flag whose value a synchronous function of the core reads. */
export function parsedFlag<T>(parse: (text: string) => T): FlagDefinition<T> {
  // oclif's overloads do not resolve for a type parameter.
  return Flags.custom<unknown>({parse: (text) => Promise.resolve(parse(text))}) as FlagDefinition<T>
}

/** `32000`, `32KB`, `20MB`; a KB is 1,024 bytes, as in Natural's own parameters. */
export function parseSize(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([KMG])i?)?B?$/i.exec(text) ?? []
  if (number === undefined)
    throw new UsageError(`"${text}" is not a size`, 'Write bytes, or a number with KB, MB or GB.')
  return Math.floor(Number(number) * 1024 ** (unit ? 'KMG'.indexOf(unit.toUpperCase()) + 1 : 0))
}

/** Puts flags under a heading of their own in the help: `CONNECTION` gives CONNECTION FLAGS. */
export function inGroup<T extends Record<string, object>>(helpGroup: string, flags: T): T {
  return Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, {...flag, helpGroup}])) as T
}

export const encodingFlag = parsedFlag<Encoding>(parseEncoding)({
  summary: 'Encoding of the input, where it should not be detected: utf-8, utf-16le, windows-1252, IBM-037, …',
  helpValue: 'NAME',
})

export const formatFlag = Flags.option({options: DIAGNOSTIC_FORMATS})({
  summary: 'Format of the diagnostics. Any but text takes over stdout.',
  default: 'text',
})

export const steplibFlag = Flags.string({
  summary: 'Library to search after an object’s own, before those that .natural names.',
  helpValue: 'LIBRARY',
  multiple: true,
})

export const directionsFlag = Flags.option({options: ['comments', 'none'] as const})({
  summary: 'Take directions from IN, OUT and INOUT comments and BY VALUE, or make all parameters In Out.',
  default: 'comments',
})
