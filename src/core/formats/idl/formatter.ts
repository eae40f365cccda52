import {dimensionsLabel, typeLabel} from '../../model/interface'
import {Scanner} from './scanner'
import {parseShape} from './shape'

/** One line of the output. */
interface Statement {
  readonly kind: 'library' | 'definition' | 'define' | 'item' | 'end' | 'comment'
  readonly depth: number
  head: string
  shape: string
  readonly attributes: string[]
  comment: string
  /** The source had an empty line before it. */
  readonly apart: boolean
}

const INDENT = '  '
const ATTRIBUTES: Readonly<Record<string, string>> = {
  ALIGNED: 'Aligned',
  IN: 'In',
  INOUT: 'In Out',
  OUT: 'Out',
  IMS: 'IMS',
  CHOICE: 'Choice',
}
const ATTRIBUTE_ORDER = Object.values(ATTRIBUTES)
const WIDEST_ALIGNED_NAME = 44

/** The one layout. `text` must be free of syntax errors. */
export function formatIdl(text: string): string {
  const statements = statementsOf(text)
  const lines: string[] = []
  let columns = {head: 0, shape: 0}
  let owner: Statement | undefined
  for (const [index, statement] of statements.entries()) {
    const {kind, head, shape, attributes, comment, apart} = statement
    const previous = statements[index - 1]
    if (previous?.kind !== 'comment') owner = ownerOf(statements, index)
    // A definition stands apart from what precedes it, together with its own comments.
    const opens = (owner?.kind === 'library' || owner?.kind === 'definition') && previous?.kind !== 'comment'
    if (previous && (opens || (apart && kind !== 'define' && kind !== 'end' && previous.kind !== 'define')))
      lines.push('')
    if (kind === 'define') columns = columnsOf(statements, index)

    const depth = owner?.kind === 'end' && kind === 'comment' ? 3 : (owner?.depth ?? 0)
    const start = INDENT.repeat(depth) + head
    const sorted = attributes.toSorted((a, b) => ATTRIBUTE_ORDER.indexOf(a) - ATTRIBUTE_ORDER.indexOf(b))
    const code =
      kind === 'item' ? [start.padEnd(columns.head), shape.padEnd(columns.shape), ...sorted].join(' ').trimEnd() : start
    lines.push(kind === 'comment' || !comment ? code + comment : `${code} ${comment}`)
  }
  return `${lines.join('\n')}\n`
}

/** A comment on a line of its own belongs to the statement after it. */
function ownerOf(statements: readonly Statement[], from: number): Statement | undefined {
  let index = from
  while (statements[index]?.kind === 'comment') index++
  return statements[index]
}

function columnsOf(statements: readonly Statement[], from: number): {head: number; shape: number} {
  const columns = {head: 0, shape: 0}
  for (let index = from, each = statements[index]; each && each.kind !== 'end'; each = statements[++index]) {
    const width = INDENT.length * each.depth + each.head.length
    if (each.kind === 'item' && width <= WIDEST_ALIGNED_NAME) columns.head = Math.max(columns.head, width)
    if (each.attributes.length > 0) columns.shape = Math.max(columns.shape, each.shape.length)
  }
  return columns
}

function statementsOf(text: string): Statement[] {
  const token = new Scanner(text, true)
  const statements: Statement[] = []
  let current: Statement | undefined
  let levels: number[] = []
  let previousEnd = 0
  let expectsName = false

  const open = (kind: Statement['kind'], depth: number, head: string): Statement => {
    const statement = {
      kind,
      depth,
      head,
      shape: '',
      attributes: [],
      comment: '',
      apart: /\n\s*\n/.test(text.slice(previousEnd, token.start)),
    }
    statements.push(statement)
    return statement
  }
  const addComment = (comment: string, trails: boolean): void => {
    if (trails && current && !current.comment && statements.at(-1) === current) current.comment = comment.trimEnd()
    else open('comment', 0, '').comment = comment.trimEnd()
  }

  for (; token.next() !== 'end'; previousEnd = token.end) {
    const word = token.text.toUpperCase()
    if (token.kind === 'comment') addComment(token.text, !token.startsLine)
    else if (token.kind === 'number') {
      levels = [...levels.filter((level) => level < Number(word)), Number(word)]
      current = open('item', 2 + levels.length, String(levels.length))
      expectsName = true
    } else if (current && expectsName) {
      current.head += ` ${token.text}`
      expectsName = false
    } else if (current && token.kind === 'shape') {
      current.shape = canonicalShape(token.inner)
      for (const [, comment] of token.inner.matchAll(/'[^']*'|(\/\*.*)/g)) if (comment) addComment(comment, true)
    } else if (word === 'LIBRARY') current = open('library', 0, 'library')
    else if (word === 'PROGRAM' || word === 'STRUCT') current = open('definition', 1, word.toLowerCase())
    else if (word === 'DEFINE') current = open('define', 2, 'define')
    else if (word === 'END-DEFINE') {
      current = open('end', 2, 'end-define')
      levels = []
    } else if (current?.kind === 'item') current.attributes.push(ATTRIBUTES[word] ?? word)
    else if (current)
      current.head +=
        (word === ':' || current.head.endsWith("':") ? '' : ' ') +
        (token.kind === 'string' ? token.text : word.toLowerCase())
  }
  return statements
}

function canonicalShape(inner: string): string {
  const shape = parseShape(inner)
  if ('rule' in shape) return `(${inner})`
  const {type, struct, dimensions} = shape
  return `(${type ? typeLabel(type) : struct === undefined ? '' : `'${struct}'`}${dimensions.length > 0 ? `/${dimensionsLabel(dimensions)}` : ''})`
}
