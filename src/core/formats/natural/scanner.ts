import type {SourceFile} from '../../io/source-file'
import type {Position} from '../../model/diagnostic'

export type TokenKind = 'word' | 'number' | 'string' | 'sign' | 'end'

const NEWLINE = 10
const BLANK = 32
const STAR = 42
const SLASH = 47
const OPEN = 40
const CLOSE = 41

const IS_SIGN = new Uint8Array(128)
for (const sign of `()'",:;<>=*`) IS_SIGN[sign.charCodeAt(0)] = 1

/** A line number, which a listing indents, or the prefix of a source line in a transfer file. */
const FIRST_MARGIN = /^(?:[ \t\n]*\n)?(\d{4}|\*S\*\*|[ \t]+\d{4})/
/** System variables that name a program, and that can start a statement in column 1. */
const ASSIGNABLE = /(?:ERROR-TA|STARTUP)[ \t]*(?::?=|$)/imy
const OPEN_BOUND = /[ \t]*[),:]/y

/** The text with its margin and any sequence numbers in columns 73 to 80 blanked, so that offsets still fit the file. The first line decides for all. */
export function withoutMargin(whole: string): {code: string; margin: number} {
  const isSequenced = whole.charCodeAt(80) === NEWLINE && /^.{72}\d{8}\n/.test(whole)
  const text = isSequenced ? whole.replace(/^(.{72})\d{8}$/gm, '$1        ') : whole
  const margin = FIRST_MARGIN.exec(text)?.[1]?.length ?? 0
  if (margin === 0) return {code: text, margin}
  const margins = new RegExp(`^[ \\t]{${margin - 4}}(?:\\d{4}|\\*S\\*\\*)`, 'gm')
  return {code: text.replace(margins, ' '.repeat(margin)), margin}
}

/** Walks Natural source a token at a time, without making token objects. */
export class Scanner {
  kind: TokenKind = 'sign'
  start = 0
  end = 0
  /** Open parentheses, this token included. */
  depth = 0
  /** Where the comment starts that closed the previous token's line, or -1. */
  commentBefore = -1
  readonly code: string
  private readonly margin: number

  constructor(readonly source: SourceFile) {
    const {code, margin} = withoutMargin(source.text)
    this.code = code
    this.margin = margin
  }

  get text(): string {
    return this.code.slice(this.start, this.end)
  }

  /** Of a number token. */
  get number(): number {
    let value = 0
    for (let at = this.start; at < this.end; at++) value = value * 10 + this.code.charCodeAt(at) - 48
    return value
  }

  get position(): Position {
    return {source: this.source, offset: this.start}
  }

  /** The content of a string token. */
  get literal(): string {
    const quote = this.code.charAt(this.start)
    return this.code.slice(this.start + 1, this.end - 1).replaceAll(quote + quote, quote)
  }

  /** `keyword` is in upper case. */
  is(keyword: string): boolean {
    if (this.end - this.start !== keyword.length) return false
    for (let index = 0; index < keyword.length; index++) {
      const code = this.code.charCodeAt(this.start + index)
      if ((code >= 97 && code <= 122 ? code - 32 : code) !== keyword.charCodeAt(index)) return false
    }
    return true
  }

  isAmong(keywords: readonly string[]): boolean {
    for (const keyword of keywords) if (this.is(keyword)) return true
    return false
  }

  /** The first match of a global or sticky pattern after this token. */
  search(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.end
    return pattern.exec(this.code)
  }

  lineEnd(from: number): number {
    const end = this.code.indexOf('\n', from)
    return end < 0 ? this.code.length : end
  }

  /** Makes the token at `offset` the current one. */
  skipTo(offset: number): void {
    this.end = offset
    this.next()
  }

  next(): TokenKind {
    const {code} = this
    let at = (this.start = this.skipBlanksAndComments())
    const first = code.charCodeAt(at)
    if (at >= code.length) this.kind = 'end'
    else if (first === 39 || first === 34) {
      this.kind = 'string'
      at = this.stringEnd(at)
    } else if (first < 128 && IS_SIGN[first]) {
      this.kind = 'sign'
      if (first === OPEN) this.depth++
      else if (first === CLOSE && this.depth > 0) this.depth--
      at++
    } else {
      let digitsOnly = true
      for (let character = first; character > BLANK && character !== 0xa0; character = code.charCodeAt(++at)) {
        if (character < 128 && IS_SIGN[character]) break
        if (character === SLASH && at > this.start && code.charCodeAt(at + 1) === STAR) break
        if (character < 48 || character > 57) digitsOnly = false
      }
      this.kind = digitsOnly ? 'number' : 'word'
    }
    this.end = at
    return this.kind
  }

  private skipBlanksAndComments(): number {
    const {code} = this
    let at = this.end
    let lineStart = at === 0 ? 0 : -1
    this.commentBefore = -1
    for (;;) {
      if (at >= code.length) return at
      const character = code.charCodeAt(at)
      if (character === NEWLINE) lineStart = ++at
      else if (character <= BLANK || character === 0xa0) at++
      else if (character === SLASH && code.charCodeAt(at + 1) === STAR && !this.isOpenBound(at + 2)) {
        if (lineStart < 0) this.commentBefore = at
        at = this.lineEnd(at)
      } else if (character === STAR && lineStart >= 0 && this.opensCommentLine(at, lineStart)) at = this.lineEnd(at)
      else return at
    }
  }

  /** `(A8/*)` is an X-array, while `(I2)/* note` ends in a comment. */
  private isOpenBound(after: number): boolean {
    OPEN_BOUND.lastIndex = after
    return this.depth > 0 && OPEN_BOUND.test(this.code)
  }

  /** An indented `*ISN` is a system variable. */
  private opensCommentLine(at: number, lineStart: number): boolean {
    if (this.depth === 0 && this.code.charCodeAt(at + 1) === BLANK) return true
    ASSIGNABLE.lastIndex = at + 1
    if (this.isOpenBound(at + 1) || ASSIGNABLE.test(this.code)) return false
    return at - lineStart === this.margin || !/[a-z]/i.test(this.code.charAt(at + 1))
  }

  /** A string left open ends with its line, so that one stray quote cannot swallow the rest. */
  private stringEnd(from: number): number {
    const {code} = this
    const quote = code.charCodeAt(from)
    for (let at = from + 1; at < code.length; at++) {
      const character = code.charCodeAt(at)
      if (character === NEWLINE) return at
      if (character === quote && code.charCodeAt(++at) !== quote) return at
    }
    return code.length
  }
}
