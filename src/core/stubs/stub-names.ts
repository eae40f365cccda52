import {compareText} from '../io/find-files'
import {UniqueNames} from '../model/unique-names'

const OBJECT_NAME = /^[A-Z#+][A-Z0-9_@$&#-]{0,7}$/

/** A stub of such a name would call itself. */
const CALLED_BY_STUBS = ['NATGWRPC', 'NATCLT4']

/** For a Natural object: its stub has its name, whatever else the library holds. */
export function keepsItsName(name: string): boolean {
  return isObjectName(name) && !CALLED_BY_STUBS.includes(name)
}

export function isObjectName(name: string): boolean {
  return OBJECT_NAME.test(name)
}

/**
 * A Natural object name for each interface of a library, by its upper-cased name. Names that fit are kept. It takes
 * the whole library, so that a stub's name does not depend on which others were selected.
 */
export function stubNames(
  interfaces: readonly {readonly name: string; readonly alias?: string}[],
): Map<string, string> {
  const wanted = new Map(interfaces.map(({name, alias}) => [name.toUpperCase(), alias?.toUpperCase() ?? '']))
  const unique = new UniqueNames(8)
  for (const called of CALLED_BY_STUBS) unique.reserve(called)
  const names = new Map<string, string>()
  const fits = (name: string): boolean => isObjectName(name) && !isObjectName(wanted.get(name) ?? '')
  const byAlias = (name: string): boolean => isObjectName(wanted.get(name) ?? '')
  const rank = (name: string): number => (fits(name) ? 0 : byAlias(name) ? 1 : 2)
  for (const name of [...wanted.keys()].sort((a, b) => rank(a) - rank(b) || compareText(a, b))) {
    const stem = byAlias(name) ? (wanted.get(name) ?? '') : fits(name) ? name : name.replace(/[^A-Z0-9_@$#-]/g, '')
    names.set(name, unique.claim(/^[A-Z#+]/.test(stem) ? stem : `P${stem}`))
  }
  return names
}

/**
 * The data area of each subprogram: its name with an A at the end. Callers hold that name, so where it is too long or
 * taken, it comes from a digest of the subprogram's name, and not from a count that other programs could shift.
 */
export function areaNames(subprograms: readonly string[]): Map<string, string> {
  const unique = new UniqueNames(8)
  for (const name of subprograms) unique.reserve(name)
  const shortened = (name: string): string => {
    const digest = Array.from(name).reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) % 1291, 0)
    return `${name.slice(0, 5)}${digest.toString(36).toUpperCase().padStart(2, '0')}A`
  }
  const wanted = (name: string): string => (name.length < 8 && !unique.has(`${name}A`) ? `${name}A` : shortened(name))
  return new Map(
    subprograms
      .toSorted((a, b) => a.length - b.length || compareText(a, b))
      .map((name) => [name, unique.claim(wanted(name))]),
  )
}
