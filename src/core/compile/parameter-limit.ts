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
  const code = stdout.replace(/^#.*|"[^"\n]*"|'[^'\n]*'/gm, '').toUpperCase()
  const inHeader = usingItems(code)
  const items = [inHeader, ...entryItems(code)].find(({length}) => length > MAX_PARAMETERS) ?? []
  const excess = items[MAX_PARAMETERS]
  if (excess === undefined) return
  const headerEnd = procedure.findIndex(({text}) => text === '.')
  const tokens = items === inHeader ? procedure.slice(0, headerEnd) : procedure.slice(headerEnd)
  failAt(
    tokens.find(({upper}) => upper === excess) ?? procedure[0] ?? source.path,
    'limit-exceeded',
    `${programId ?? 'the program'} has ${items.length} USING items, and the server can pass at most ${MAX_PARAMETERS}`,
    'Put some of them under one level-1 group, in the IDL too.',
  )
}

/** An ENTRY needs no period, so its list ends at the first word that names no level-1 item. */
function entryItems(code: string): string[][] {
  const words = code.split(/[\s,;.]+/)
  const declared = new Set(words.filter((_, index) => /^(0?1|77)$/.test(words[index - 1] ?? '')))
  const lists: string[][] = []
  let open: string[] | undefined
  for (const [index, word] of words.entries()) {
    if (word === 'USING' && words[index - 1] === 'ENTRY') lists.push((open = []))
    else if (NOT_A_PARAMETER.test(word)) continue
    else if (declared.has(word)) open?.push(word)
    else open = undefined
  }
  return lists
}

function usingItems(code: string): string[] {
  const header = (/\bPROCEDURE\s+DIVISION\b([^.]*)/.exec(code)?.[1] ?? '').split(/[\s,;]+/)
  const [start, end] = [header.indexOf('USING'), header.indexOf('RETURNING')]
  if (start < 0) return []
  return header.slice(start + 1, end < 0 ? undefined : end).filter((word) => !NOT_A_PARAMETER.test(word))
}
