import {MAX_INCLUDE_DEPTH} from '../../io/limits'
import {SourceFile} from '../../io/source-file'
import {type Position, failAt} from '../../model/diagnostic'
import {ExpansionBudget} from '../../model/expansion-budget'
import {quoted} from '../../model/wording'
import {Scanner} from './scanner'

/** Copycodes that each include the next twice stay within the depth limit, yet never end. */
const MAX_INCLUDES = 10_000

/** Gives the copycode, or nothing where the reader can do without it. */
export type CopycodeLoader = (name: string, at: Position) => SourceFile | undefined

/** The tokens of an object and of the copycodes that it includes. */
export class TokenStream {
  token: Scanner
  /** The first line-end comment since this was last cleared. */
  comment?: Position & {readonly text: string}
  private readonly outer: Scanner[] = []
  private includes = 0
  private readonly budget = new ExpansionBudget()

  constructor(source: SourceFile) {
    this.token = new Scanner(source)
    this.token.next()
  }

  /** Moves on without looking at comments. */
  skip(): void {
    this.token.next()
    this.leaveFinishedCopycodes()
  }

  advance(): void {
    const {token} = this
    token.next()
    const offset = token.commentBefore
    if (offset >= 0)
      this.comment ??= {source: token.source, offset, text: token.code.slice(offset + 2, token.lineEnd(offset))}
    this.leaveFinishedCopycodes()
  }

  accept(keyword: string): boolean {
    if (!this.token.is(keyword)) return false
    this.advance()
    return true
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) this.fail(keyword)
  }

  word(expected: string): string {
    if (this.token.kind !== 'word') this.fail(expected)
    const {text} = this.token
    this.advance()
    return text
  }

  /** At a literal: moves past it, and past those that a hyphen joins to it. */
  text(): string {
    let text = ''
    do {
      text += this.token.literal
      const goesOn = this.token.search(/\s*-\s*['"]/y) !== null
      this.skip()
      if (!goesOn) break
    } while (this.accept('-'))
    return text
  }

  /** At `(`: moves past its partner, and gives what stands between them, in upper case and without blanks. */
  parenthesis(): string {
    let text = ''
    this.skip()
    let depth = 1
    while (this.token.kind !== 'end' && !this.token.is('END-DEFINE')) {
      const part = this.token.text
      this.skip()
      depth += part === '(' ? 1 : part === ')' ? -1 : 0
      if (depth === 0) return text.toUpperCase()
      text += part
    }
    return this.fail('")"')
  }

  fail(expected: string, hint?: string): never {
    const found = this.token.kind === 'end' ? 'the end of the file' : quoted(this.token.text)
    return failAt(this.token.position, 'natural-syntax', `expected ${expected}, found ${found}`, hint)
  }

  /** At `INCLUDE`: goes on inside the copycode, with `&1&` and the like replaced. */
  include(load: CopycodeLoader): void {
    const {token} = this
    if (token.next() !== 'word') this.fail('the name of a copycode')
    const at = token.position
    const name = token.text.toUpperCase()
    const operands: string[] = []
    while (token.next() === 'string') operands.push(token.literal)

    const copycode = load(name, at)
    if (copycode) {
      const chain = [...this.outer, token].map(({source}) => source)
      if (chain.some(({path, text}) => path === copycode.path && text === copycode.text)) {
        failAt(at, 'include-cycle', `copycode ${name} includes itself`)
      }
      if (chain.length > MAX_INCLUDE_DEPTH)
        failAt(at, 'limit-exceeded', `copycodes are nested more than ${MAX_INCLUDE_DEPTH} deep`)
      if (++this.includes > MAX_INCLUDES)
        failAt(at, 'limit-exceeded', `more than ${MAX_INCLUDES} copycodes are included`)
      this.budget.spend(copycode.text.length, at)
      const text = copycode.text.replace(/&(\d+)&/g, (mark, index: string) => {
        const operand = operands[Number(index) - 1] ?? mark
        this.budget.spend(operand.length, at)
        return operand
      })
      this.outer.push(token)
      this.token = new Scanner(
        text === copycode.text ? copycode : new SourceFile(copycode.path, text, copycode.storage),
      )
      this.token.next()
    }
    this.leaveFinishedCopycodes()
  }

  private leaveFinishedCopycodes(): void {
    while (this.token.kind === 'end' && this.outer.length > 0) this.token = this.outer.pop() ?? this.token
  }
}
