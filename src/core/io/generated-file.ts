import {createHash} from 'node:crypto'
import {readIfPresent} from './atomic-write'

/**
 * Generated files carry a checksum of their own text. That tells erx's untouched output, which it may replace,
 * from a file that a person wrote or edited, with no state kept beside it.
 */
export const SEAL_PLACEHOLDER = 'erx-checksum:000000000000'

const SEAL = /erx-checksum:[0-9a-f]{12}/

export type GeneratedState = 'missing' | 'current' | 'stale' | 'edited' | 'foreign'

export function seal(text: string): string {
  const blank = text.replace(SEAL, SEAL_PLACEHOLDER)
  return blank.replace(SEAL, `erx-checksum:${createHash('sha256').update(blank).digest('hex').slice(0, 12)}`)
}

/** How the file at `path` stands to the sealed text that would be written there. */
export function generatedState(path: string, wanted: string): GeneratedState {
  // Git may have changed the line ends on checkout.
  const found = readIfPresent(path)?.toString().replaceAll('\r\n', '\n')
  if (found === undefined) return 'missing'
  if (found === wanted) return 'current'
  if (!SEAL.test(found)) return 'foreign'
  return seal(found) === found ? 'stale' : 'edited'
}

/** Why a file in that state is a person's work, if it is. */
export function protectedCause(state: GeneratedState): string | undefined {
  return state === 'edited'
    ? 'was edited after erx wrote it'
    : state === 'foreign'
      ? 'was not written by erx'
      : undefined
}
