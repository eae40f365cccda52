import {failAt} from '../../model/diagnostic'
import {type Token, withText} from './tokens'

export interface Replacement {
  readonly from: readonly Token[]
  readonly to: readonly Token[]
  readonly part?: 'LEADING' | 'TRAILING'
}

/** Reads `a BY b …` from `start` up to the period, and gives the index after that. */
export function readReplacements(
  tokens: readonly Token[],
  start: number,
  statement: Token,
): {replacements: Replacement[]; end: number} {
  let at = start
  const fail = (expected: string): never =>
    failAt(tokens[at] ?? statement, 'cobol-syntax', `expected ${expected} in this ${statement.upper} statement`)
  const operand = (): Token[] => {
    const from = at
    if (tokens[at]?.text !== '==') {
      do at++
      while (tokens[at]?.glued && tokens[at]?.text !== '.')
      return from < tokens.length ? tokens.slice(from, at) : fail('a word or ==text==')
    }
    do at++
    while (at < tokens.length && tokens[at]?.text !== '==')
    return at < tokens.length ? tokens.slice(from + 1, at++) : fail('a closing ==')
  }
  const replacements: Replacement[] = []
  while (tokens[at]?.text !== '.') {
    const part = (['LEADING', 'TRAILING'] as const).find((word) => tokens[at]?.upper === word)
    if (part) at++
    const from = operand()
    if (from.length === 0 || tokens[at]?.upper !== 'BY') fail('text, then BY')
    at++
    replacements.push({from, to: operand(), part})
  }
  return {replacements, end: at + 1}
}

export function replaceAll(tokens: readonly Token[], replacements: readonly Replacement[]): Token[] {
  const result: Token[] = []
  let unglue = false
  for (let at = 0; at < tokens.length;) {
    const token = tokens[at] as Token
    const match = replacements.find((replacement) => matchesAt(tokens, at, replacement))
    const replaced = match ? substitute(token, match) : [token]
    for (const [index, each] of replaced.entries()) result.push(index === 0 && unglue ? {...each, glued: false} : each)
    // What followed a word that is now gone must not stick to the word before it.
    unglue = replaced.length === 0 && (unglue || !token.glued)
    at += match?.from.length ?? 1
  }
  return result
}

function matchesAt(tokens: readonly Token[], at: number, {from, part}: Replacement): boolean {
  const [word = '', wanted = ''] = [tokens[at]?.upper, from[0]?.upper]
  if (part) return part === 'LEADING' ? word.startsWith(wanted) : word.endsWith(wanted)
  return from.every(({upper}, index) => tokens[at + index]?.upper === upper)
}

function substitute(token: Token, {from, to, part}: Replacement): Token[] {
  if (!part)
    return to.map((each, index) => ({...withText(token, each.text), glued: index === 0 ? token.glued : each.glued}))
  const [length = 0, text = ''] = [from[0]?.text.length, to[0]?.text]
  return [withText(token, part === 'LEADING' ? text + token.text.slice(length) : token.text.slice(0, -length) + text)]
}
