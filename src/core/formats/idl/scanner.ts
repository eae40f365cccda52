/** A `shape` is a pair of parentheses with all that is between them. The `open-` kinds lack their closing mark. */
export type TokenKind =
  'word' | 'number' | 'string' | 'open-string' | 'shape' | 'open-shape' | 'sign' | 'comment' | 'end'

const NEWLINE = 10
const QUOTE = 39
const STAR = 42
const SLASH = 47

const IS_NAME_CHARACTER = Uint8Array.from({length: 128}, (_, code) =>
  Number(/[\w$#&@+/-]/.test(String.fromCharCode(code))),
)
const SHAPE_SPANNING_LINES = /\((?:'[^'\n]*'|\/\*.*\n|[\s\w.,:]|\/(?!\*)){0,400}?\)/y

/** Walks IDL a token at a time, without making token objects. */
export class Scanner {
  kind: TokenKind = 'sign'
  start = 0
  end = 0
  /** No other token stands before this one on its line. */
  startsLine = true

  constructor(
    private readonly code: string,
    private readonly keepComments = false,
  ) {}

  get text(): string {
    return this.code.slice(this.start, this.end)
  }

  /** What stands between the quotes or parentheses. */
  get inner(): string {
    return this.code.slice(this.start + 1, this.end - 1)
  }

  /** `keyword` is in upper case. */
  is(keyword: string): boolean {
    if (this.end - this.start !== keyword.length) return false
    for (let index = 0; index < keyword.length; index++) {
      const code = this.code.charCodeAt(this.start + index)
      if ((code >= 97 ? code - 32 : code) !== keyword.charCodeAt(index)) return false
    }
    return true
  }

  next(): TokenKind {
    const {code} = this
    let at = this.end
    this.startsLine = at === 0
    let first = code.charCodeAt(at)
    for (; ; first = code.charCodeAt(at)) {
      if (first <= 32 || first === 0xa0) {
        if (first === NEWLINE) this.startsLine = true
        at++
      } else if (first === STAR || (first === SLASH && code.charCodeAt(at + 1) === STAR)) {
        if (this.keepComments) return this.found('comment', at, this.lineEnd(at))
        at = this.lineEnd(at)
      } else break
    }
    if (at >= code.length) return this.found('end', at, at)
    if (first === QUOTE) return this.enclosed(at, QUOTE, 'string', 'open-string')
    if (first === 40) return this.enclosed(at, 41, 'shape', 'open-shape')

    let end = at
    let digitsOnly = true
    for (let character = first; character > 0xa0 || IS_NAME_CHARACTER[character]; character = code.charCodeAt(++end)) {
      if (character === SLASH && code.charCodeAt(end + 1) === STAR) break
      if (character < 48 || character > 57) digitsOnly = false
    }
    return end === at ? this.found('sign', at, at + 1) : this.found(digitsOnly ? 'number' : 'word', at, end)
  }

  private enclosed(start: number, closer: number, closed: TokenKind, open: TokenKind): TokenKind {
    const {code} = this
    let inString = false
    let at = start + 1
    for (
      let character = code.charCodeAt(at);
      at < code.length && character !== NEWLINE;
      character = code.charCodeAt(++at)
    ) {
      if (character === closer && !inString) return this.found(closed, start, at + 1)
      if (character === QUOTE) inString = !inString
      else if (
        character === STAR &&
        closed === 'shape' &&
        !inString &&
        code.charCodeAt(at - 1) === SLASH &&
        code.charCodeAt(at + 1) !== 41
      )
        break
    }
    SHAPE_SPANNING_LINES.lastIndex = start
    if (SHAPE_SPANNING_LINES.test(code)) return this.found(closed, start, SHAPE_SPANNING_LINES.lastIndex)
    return this.found(open, start, this.lineEnd(start))
  }

  private lineEnd(from: number): number {
    const end = this.code.indexOf('\n', from)
    return end < 0 ? this.code.length : end
  }

  private found(kind: TokenKind, start: number, end: number): TokenKind {
    this.start = start
    this.end = end
    return (this.kind = kind)
  }
}
