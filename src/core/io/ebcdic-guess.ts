import {EBCDIC_PAGES, type EbcdicPage, charactersOf} from './code-pages'

const WORD_CHARACTER = /[A-Za-z0-9 ]/
const LETTER = /[A-Za-z]/
const GERMAN_LETTERS = 'äöüßÄÖÜ'
const BRACKETS = '[]{}'

/** Reads the sample both ways and sees which gives more letters, digits and blanks. */
export function looksLikeEbcdic(sample: Buffer): boolean {
  const table = charactersOf('IBM-037')
  let lead = 0
  for (const byte of sample) {
    if (WORD_CHARACTER.test(table.charAt(byte))) lead++
    if (WORD_CHARACTER.test(String.fromCharCode(byte))) lead--
  }
  return lead > sample.length / 8
}

/** The pages differ only in a few signs and national letters, so the one whose reading looks least odd wins. */
export function guessEbcdicPage(bytes: Buffer): {encoding: EbcdicPage; rivals: EbcdicPage[]} {
  const base = charactersOf('IBM-037')
  const isDisputed = Array.from(base, (character, byte) =>
    EBCDIC_PAGES.some((page) => charactersOf(page)[byte] !== character),
  )
  const disputed: number[] = []
  bytes.forEach((byte, index) => isDisputed[byte] && disputed.push(index))

  const scores = EBCDIC_PAGES.map((page) => oddness(bytes, disputed, charactersOf(page)))
  const [encoding = 'IBM-037', ...tied] = EBCDIC_PAGES.filter((_, index) =>
    scores.every((score) => score >= (scores[index] ?? 0)),
  )
  const reading = (page: EbcdicPage): string => disputed.map((index) => charactersOf(page)[bytes[index] ?? 0]).join('')
  return {encoding, rivals: tied.filter((page) => reading(page) !== reading(encoding))}
}

function oddness(bytes: Buffer, disputed: readonly number[], table: string): number {
  const at = (index: number): string => table.charAt(bytes[index] ?? 0x40)
  let score = 0
  let openBrackets = 0
  for (const index of disputed) {
    const character = at(index)
    const lettersBeside = Number(LETTER.test(at(index - 1))) + Number(LETTER.test(at(index + 1)))
    if (GERMAN_LETTERS.includes(character)) score += lettersBeside > 0 ? 0 : 2
    else if (BRACKETS.includes(character)) {
      openBrackets += BRACKETS.indexOf(character) % 2 ? -1 : 1
      score += lettersBeside === 2 ? 1 : 0
    } else if (character > '~') score += '€§£'.includes(character) ? 1 : 3
    else if (lettersBeside === 2 && !'@$#'.includes(character)) score += 1
  }
  return score + Math.abs(openBrackets)
}
