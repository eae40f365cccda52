import type {SourceFile} from '../../io/source-file'
import {failAt} from '../../model/diagnostic'
import type {Direction, Parameter} from '../../model/interface'
import {TokenStream} from './token-stream'

export interface CallTarget {
  readonly library: string
  readonly program: string
}

/** A subprogram that hands its call to a server. Without a target, it calls the remote subprogram of its own name. */
export interface ClientStub {
  /** Throws where the stub has one that cannot be read. */
  target(): CallTarget | undefined
  /** The one that it sends. */
  readonly formatBuffer?: string
}

/** Parts of `NATGWRPC` and `NATCLT4`, the routines that a stub calls. They start with letters that are quick to search for. */
export const STUB_CLUES = ['GWRPC', "'NATCLT"]

const ENTRY = /[MOS][A-Z](?:\([VU,]{1,3}\))?\d+,[\d,]*\d/g
const DIRECTIONS: Readonly<Record<string, Direction>> = {M: 'inout', O: 'in', S: 'out'}
const AFTER_THE_CALL = ['IF', 'CALLNAT', 'END', 'ESCAPE', 'DECIDE']

/** Tells a client interface object, as the vendor's tools write them, from a server. */
export function clientStubIn(source: SourceFile): ClientStub | undefined {
  if (!STUB_CLUES.some((clue) => source.text.includes(clue))) return undefined
  const words = wordsOf(source)
  // It is written in several literals.
  const formatBuffer = formatBufferIn(words.flatMap((word) => (word.startsWith("'") ? word.slice(1) : [])).join(''))
  const gateway = words.findIndex(
    (word, at) => word === "'NATGWRPC" && words.slice(Math.max(0, at - 2), at).includes('CALL'),
  )
  if (gateway >= 0) return {target: () => targetOf(source, words, gateway), formatBuffer}
  const forwards = words.some((word, at) => /^'NATCLT\d?$/.test(word) && words[at - 1] === 'CALLNAT')
  return forwards ? {target: () => undefined, formatBuffer} : undefined
}

/** A stub's format buffer outranks its comments, since that is what its server has been getting. */
export function withDirectionsOf(formatBuffer: string, parameters: readonly Parameter[]): readonly Parameter[] {
  const entries = formatBuffer.match(ENTRY) ?? []
  const countOf = ({type, members}: Parameter): number =>
    type ? 1 : members.reduce((sum, member) => sum + countOf(member), 2)
  let at = 0
  const directed = parameters.map((parameter) => {
    const direction = DIRECTIONS[entries[at]?.charAt(0) ?? ''] ?? parameter.direction
    at += countOf(parameter)
    return {...parameter, direction}
  })
  return at === entries.length ? directed : parameters
}

/** In upper case, but for literals, which keep their opening quote. */
function wordsOf(source: SourceFile): string[] {
  const stream = new TokenStream(source)
  const words: string[] = []
  while (stream.token.kind !== 'end') {
    if (stream.token.kind === 'string') words.push(`'${stream.text()}`)
    else {
      words.push(stream.token.text.toUpperCase())
      stream.skip()
    }
  }
  return words
}

/** The last two operands of the call hold the IDL library and program. The heading names them too. */
function targetOf(source: SourceFile, words: readonly string[], call: number): CallTarget {
  const end = words.findIndex((word, at) => at > call && AFTER_THE_CALL.includes(word))
  const [library, program] = words
    .slice(call + 1, end < 0 ? undefined : end)
    .slice(-2)
    .map((operand) => valueOf(operand, words.slice(0, call)))
  if (library && program) return {library, program}
  const noted = (what: string): string | undefined =>
    new RegExp(`\\* +IDL ${what}: +(\\S.*)`).exec(source.text)?.[1]?.trim()
  const heading = {library: noted('Library'), program: noted('Program')}
  if (heading.library && heading.program) return {library: heading.library, program: heading.program}
  return failAt(
    {source, offset: source.text.lastIndexOf('NATGWRPC')},
    'stub-target-unknown',
    'this is a client stub, and erx cannot tell which library and program it calls',
    'Generate its stub from the IDL file, or leave it out with --exclude.',
  )
}

/** The literal that `words` give a field last, by `:=`, ASSIGN, MOVE, COMPRESS or INIT. */
function valueOf(operand: string, words: readonly string[]): string | undefined {
  if (operand.startsWith("'")) return operand.slice(1)
  let value: string | undefined
  let verb = -1
  for (const [at, word] of words.entries()) {
    if (word === 'MOVE' || word === 'COMPRESS') verb = at
    if (word !== operand) continue
    const [first, ...rest] = words.slice(at + 1, at + 9)
    if (first === ':' || first === '=') value = literalOf(rest.slice(first === ':' ? 1 : 0).slice(0, 1))
    else if (first === '(')
      value = literalOf(
        /^(?:[^ ]+ )\) (?:DYNAMIC )?(?:INIT|CONST) </.test(rest.join(' '))
          ? rest.slice(rest.indexOf('<') + 1).slice(0, 1)
          : [],
      )
    else if (words[at - 1] === 'TO' || words[at - 1] === 'INTO')
      value = at === verb + 3 ? literalOf(words.slice(verb + 1, at - 1)) : undefined
  }
  return value
}

function literalOf(parts: readonly string[]): string | undefined {
  return parts.length === 1 && parts[0]?.startsWith("'") ? parts[0].slice(1) : undefined
}

/** The first unbroken run of entries that ends in a period. */
function formatBufferIn(text: string): string | undefined {
  let start = 0
  let end = -1
  for (const {0: entry, index} of text.matchAll(ENTRY)) {
    if (index !== end) start = index
    end = index + entry.length
    if (text[end] === '.') return text.slice(start, end + 1)
  }
  return undefined
}
