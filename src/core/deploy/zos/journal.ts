import {createHash} from 'node:crypto'

/**
 * What a change must leave in the container. It is kept on the host while the change runs, so that any later run, from
 * any workspace, can finish it.
 */
export interface Journal {
  /** The records being added or replaced. */
  readonly written: readonly string[]
  /** During a reload: the records that must survive it. */
  readonly kept: readonly string[]
}

const trailer = (lines: readonly string[]): string =>
  `ERX-JOURNAL 1 ${createHash('sha256').update(lines.join('\n')).digest('hex')}`

export function journalLines({written, kept}: Journal): string[] {
  const lines = [...written.map((text) => `+${text}`), ...kept.map((text) => `=${text}`)]
  return [...lines, trailer(lines)]
}

/** Gives nothing for a journal that was not written to its end: its change never began. */
export function parseJournal(lines: readonly string[]): Journal | undefined {
  const body = lines.slice(0, -1)
  const marked = (mark: string): string[] => body.filter((line) => line.startsWith(mark)).map((line) => line.slice(1))
  return lines.at(-1) === trailer(body) ? {written: marked('+'), kept: marked('=')} : undefined
}
