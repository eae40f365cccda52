import {spawnSync} from 'node:child_process'
import type {CobolUnit} from '../formats/cobol/reader'
import {failAt} from '../model/diagnostic'
import {MAX_PARAMETERS} from '../runtime/frames'

const NOT_A_PARAMETER = /^(BY|REFERENCE|VALUE|OPTIONAL|UNSIGNED|SIZE|IS|AUTO|DEFAULT|\d*)$/

/** Counts in the compiler's own preprocessed text, since the items may come from a copybook. */
export function requireCallable({source, programId, procedure}: CobolUnit, cobcArguments: readonly string[]): void {
  const {stdout, status} = spawnSync('cobc', ['-E', ...cobcArguments], {encoding: 'latin1', maxBuffer: 2 ** 28})
  // The compilation that follows says what is wrong.
  if (status !== 0) return
  const items = usingItems(stdout)
  const excess = items[MAX_PARAMETERS]
  if (excess === undefined) return
  const header = procedure.slice(
    0,
    procedure.findIndex(({text}) => text === '.'),
  )
  failAt(
    header.find(({upper}) => upper === excess) ?? procedure[0] ?? source.path,
    'limit-exceeded',
    `${programId ?? 'the program'} has ${items.length} USING items, and the server can pass at most ${MAX_PARAMETERS}`,
    'Put some of them under one level-1 group, in the IDL too.',
  )
}

function usingItems(preprocessed: string): string[] {
  const code = preprocessed.replace(/^#.*|"[^"\n]*"|'[^'\n]*'/gm, '').toUpperCase()
  const header = (/\bPROCEDURE\s+DIVISION\b([^.]*)/.exec(code)?.[1] ?? '').split(/[\s,;]+/)
  const [start, end] = [header.indexOf('USING'), header.indexOf('RETURNING')]
  if (start < 0) return []
  return header.slice(start + 1, end < 0 ? undefined : end).filter((word) => !NOT_A_PARAMETER.test(word))
}
