import {MAX_LEVELS} from '../../io/limits'
import type {SourceFile} from '../../io/source-file'
import type {Diagnostic} from '../../model/diagnostic'
import {quoted} from '../../model/wording'
import {type IdlRule, idlFault} from './faults'
import {Scanner} from './scanner'
import {type Shape, type ShapeFault, parseShape} from './shape'
import type {Block, IdlFile, IdlLibrary, Item} from './syntax'

/** Past this many errors the file is taken not to be IDL at all. */
const MAX_ERRORS = 1000

const NO_SHAPE: Shape = {dimensions: []}
/** Stands in for a shape in error, so that the item is not blamed for being an empty group too. */
const BROKEN_SHAPE: Shape = {struct: '', dimensions: []}
const NO_MEMBERS: Item[] = []

/** Most files use a few dozen shapes, over and over. */
const shapes = new Map<string, Shape | ShapeFault>()

/** Syntax only: `readIdl` also links the structs. After an error it goes on at the next item or definition. */
export function parseIdl(source: SourceFile): IdlFile {
  return new Parser(source).file()
}

class Parser {
  private readonly token: Scanner
  private readonly libraries: IdlLibrary[] = []
  private readonly diagnostics: Diagnostic[] = []
  private lastErrorAt = -1

  constructor(private readonly source: SourceFile) {
    this.token = new Scanner(source.text)
  }

  file(): IdlFile {
    const {token, source, libraries, diagnostics} = this
    token.next()
    while (!this.atEnd()) {
      if (token.is('LIBRARY')) libraries.push({...this.heading('library'), programs: [], structs: []})
      else if (token.is('PROGRAM') || token.is('STRUCT')) this.definition()
      else {
        this.expected(libraries.length > 0 ? 'PROGRAM, STRUCT or LIBRARY' : 'LIBRARY')
        this.skipUntil(() => this.atDefinition())
      }
    }
    if (token.kind !== 'end')
      diagnostics.push(
        idlFault({source, offset: token.start}, 'limit-exceeded', `reading stops after ${MAX_ERRORS} errors`),
      )
    if (libraries.length === 0 && diagnostics.length === 0)
      this.error('idl-no-library', 'the file defines no library', 0)
    return {source, libraries, diagnostics}
  }

  private definition(): void {
    const kind = this.token.is('STRUCT') ? 'struct' : 'program'
    const known = this.diagnostics.length
    const library = this.libraries.at(-1)
    if (!library) this.error('idl-no-library', `this ${kind} stands outside any library`)
    const {name, alias, source, offset} = this.heading(kind)
    const parameters = this.block()
    const block: Block = {name, alias, source, offset, parameters, faults: this.diagnostics.slice(known)}
    library?.[kind === 'struct' ? 'structs' : 'programs'].push(block)
  }

  private heading(kind: string): Pick<Block, 'name' | 'alias' | 'source' | 'offset'> {
    const {token, source} = this
    token.next()
    const offset = token.start
    const name = this.string(`the name of the ${kind}`)
    const alias = name !== undefined && kind !== 'struct' && this.accept(':') ? this.string('an alias') : undefined
    if (name === undefined || !this.accept('IS')) {
      if (name !== undefined) this.expected('IS')
      this.skipUntil(() => token.is('DEFINE') || this.atItem() || this.atDefinition())
    }
    return {name: name ?? '', alias, source, offset}
  }

  private string(what: string): string | undefined {
    const {token} = this
    if (token.kind === 'open-string') this.error('idl-string-unclosed', 'the string has no closing apostrophe')
    else if (token.kind !== 'string') this.expected(`${what} in apostrophes`, 'idl-string-expected')
    else {
      const text = token.inner
      if (text.trim() === '') this.error('idl-name', `${what} is empty`)
      this.checkDecoded(text)
      token.next()
      return text
    }
    return undefined
  }

  private block(): Item[] {
    const {token} = this
    if (!(this.accept('DEFINE') && this.accept('DATA') && this.accept('PARAMETER'))) {
      this.expected('DEFINE DATA PARAMETER')
      this.skipUntil(() => this.atItem() || token.is('END-DEFINE') || this.atDefinition())
    }
    const parameters: Item[] = []
    const open: {level: number; item: Item}[] = []
    while (!this.accept('END-DEFINE')) {
      if (token.kind === 'number' && !this.atEnd()) this.item(parameters, open)
      else if (this.atEnd() || this.atDefinition()) {
        this.expected('END-DEFINE')
        break
      } else {
        this.expected('a level number, an attribute or END-DEFINE')
        this.skipUntil(() => this.atItem() || token.is('END-DEFINE') || this.atDefinition())
      }
    }
    this.close(open, 0)
    return parameters
  }

  private item(parameters: Item[], open: {level: number; item: Item}[]): void {
    const {token} = this
    const level = Number(token.text)
    this.close(open, level)
    const parent = open.at(-1)
    if (level < 1 || level > MAX_LEVELS)
      this.error(level ? 'limit-exceeded' : 'idl-level', `a level is 1 to ${MAX_LEVELS}, not ${level}`)
    else if (parent?.item.members === NO_MEMBERS) {
      if (parent.item.struct !== '')
        this.error('idl-level', `level ${level} stands under ${parent.item.name}, which is not a group`)
    } else if (level !== (parent?.level ?? 0) + 1 && !(parent?.item.members ?? parameters).length) {
      this.error(
        'idl-level',
        `expected level ${(parent?.level ?? 0) + 1}, found ${level}: levels go down one at a time`,
      )
    }
    token.next()

    const item = this.declaration()
    const siblings = parent?.item.members ?? parameters
    if (siblings !== NO_MEMBERS) siblings.push(item)
    open.push({level, item})
  }

  private declaration(): Item {
    const {token, source} = this
    const offset = token.start
    const name = token.text
    const isName = token.kind === 'word' && (name.charCodeAt(0) - 48) >>> 0 > 9 && !token.is('END-DEFINE')
    if (isName) {
      this.checkDecoded(name)
      token.next()
    } else this.expected('a name after the level number')
    const {type, struct, dimensions} = isName ? this.shape() : BROKEN_SHAPE
    const members = type || struct !== undefined ? NO_MEMBERS : []
    const item: Item = {
      name,
      type,
      members,
      dimensions,
      direction: 'inout',
      struct,
      aligned: false,
      ims: false,
      choice: false,
      source,
      offset,
    }
    if (isName) this.attributes(item)
    return item
  }

  private shape(): Shape {
    const {token} = this
    if (token.kind === 'sign') return BROKEN_SHAPE
    if (token.kind !== 'shape' && token.kind !== 'open-shape') return NO_SHAPE
    const {inner} = token
    let shape =
      token.kind === 'shape'
        ? shapes.get(inner)
        : {rule: 'idl-syntax' as const, message: 'the parenthesis is not closed'}
    if (!shape) shapes.set(inner, (shape = parseShape(inner)))
    if ('rule' in shape) this.error(shape.rule, shape.message)
    token.next()
    return 'rule' in shape ? BROKEN_SHAPE : shape
  }

  private attributes(item: Item): void {
    let directed = false
    while (this.token.kind === 'word') {
      const offset = this.token.start
      if (this.accept('ALIGNED')) item.aligned = true
      else if (this.accept('IMS')) item.ims = true
      else if (this.accept('CHOICE')) item.choice = true
      else {
        if (this.accept('IN')) item.direction = this.accept('OUT') ? 'inout' : 'in'
        else if (this.accept('OUT')) item.direction = 'out'
        else if (!this.accept('INOUT')) return
        if (directed) this.error('idl-syntax', `${item.name} has two directions`, offset)
        directed = true
      }
    }
  }

  private close(open: {level: number; item: Item}[], level: number): void {
    for (let last = open.at(-1); last && last.level >= level; last = open.at(-1)) {
      open.pop()
      const {members, name, offset} = last.item
      if (members !== NO_MEMBERS && members.length === 0)
        this.error('idl-empty-group', `${name} has no type and no members`, offset)
    }
  }

  private checkDecoded(text: string): void {
    const doubt = this.source.doubtAbout(text)
    if (doubt) this.error('text-encoding', doubt)
  }

  private accept(keyword: string): boolean {
    if (!this.token.is(keyword)) return false
    this.token.next()
    return true
  }

  private atEnd(): boolean {
    return this.token.kind === 'end' || this.diagnostics.length >= MAX_ERRORS
  }

  private atItem(): boolean {
    return this.token.kind === 'number' && this.token.startsLine
  }

  private atDefinition(): boolean {
    return this.token.is('PROGRAM') || this.token.is('STRUCT') || this.token.is('LIBRARY')
  }

  private skipUntil(found: () => boolean): void {
    while (this.token.kind !== 'end' && !found()) this.token.next()
  }

  private expected(what: string, rule: IdlRule = 'idl-syntax'): void {
    this.error(
      rule,
      `expected ${what}, found ${this.token.kind === 'end' ? 'the end of the file' : quoted(this.token.text)}`,
    )
  }

  private error(rule: IdlRule, message: string, offset = this.token.start): void {
    if (offset !== this.lastErrorAt) this.diagnostics.push(idlFault({source: this.source, offset}, rule, message))
    this.lastErrorAt = offset
  }
}
