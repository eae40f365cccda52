import {UsageError} from '../io/failure'

export type NameTest = (name: string) => boolean

/** Natural's selections: `*`, `value`, `value*`, and the inclusive ranges `value<` and `value>`. Case is ignored. */
export function parseNamePattern(pattern: string): NameTest {
  const [, given, mark] = /^([^*<>?\s]*)([*<>]?)$/.exec(pattern) ?? []
  if (given === undefined || (given === '' && mark !== '*')) {
    throw new UsageError(
      `"${pattern}" is not a name or a range of names`,
      "Write NAME, 'NAME*', 'NAME<', 'NAME>' or '*', in quotes for the shell.",
    )
  }
  const value = given.toUpperCase()
  if (value === '') return () => true
  if (mark === '*') return (name) => name.toUpperCase().startsWith(value)
  if (mark === '<') return (name) => name.toUpperCase() <= value
  if (mark === '>') return (name) => name.toUpperCase() >= value
  return (name) => name.toUpperCase() === value
}

/** It can select more than one name. */
export function isNameRange(pattern: string): boolean {
  return /[*<>]/.test(pattern)
}
