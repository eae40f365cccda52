import {UniqueNames} from '../../model/unique-names'
import {RESERVED_WORDS} from './reserved-words'

const MAX_LENGTH = 30

/** Upper case, with each run of other characters as one hyphen, and starting with a letter. */
export function legalName(name: string, maxLength = MAX_LENGTH): string {
  const plain = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toUpperCase()
    .replace(/[^A-Z\d]+/g, '-')
    .replace(/^-/, '')
  return (/^[A-Z]/.test(plain) ? plain : `P${plain}`).slice(0, maxLength).replace(/-$/, '')
}

/** The data names of one program. They are unique in all of it, so none needs qualifying. */
export class DataNames {
  private readonly names = new UniqueNames(MAX_LENGTH, '-')

  constructor(...taken: string[]) {
    for (const name of taken) this.names.reserve(name)
  }

  claim(name: string, suffix = ''): string {
    const wanted = legalName(name, MAX_LENGTH - suffix.length) + suffix
    // The CICS translator declares the EIB fields itself.
    return this.names.claim(RESERVED_WORDS.has(wanted) || /^(DFH|EIB)/.test(wanted) ? legalName(`P-${wanted}`) : wanted)
  }
}
