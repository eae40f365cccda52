import {MAX_LEVELS} from '../../io/limits'
import type {SourceFile} from '../../io/source-file'
import {type Diagnostic, type Position, failAt, warningAt} from '../../model/diagnostic'
import {DIRECTION_LABELS, type Direction, type FieldType, type Parameter} from '../../model/interface'
import {quoted} from '../../model/wording'
import type {Declarations} from './declarations'
import {accidentalDirection, directionIn, isPassedByValue} from './direction'
import {type Shape, knownShape, parseShape} from './shape'
import {SiblingIndex} from './sibling-index'
import {storageLength} from './storage'
import type {TokenStream} from './token-stream'

const NO_MEMBERS: Parameter[] = []
const NO_SHAPE: Shape = {dimensions: []}
/** Far more than six bounds with the longest names take. */
const MAX_SHAPE_LENGTH = 2000

class Item implements Parameter {
  type?: FieldType
  members = NO_MEMBERS
  dimensions = NO_SHAPE.dimensions
  direction: Direction = 'inout'
  optional = false
  passing?: Parameter['passing']
  redefinitions?: Parameter[]

  constructor(
    readonly name: string,
    readonly source: SourceFile,
    readonly offset: number,
  ) {}
}

interface OpenItem {
  readonly level: number
  readonly item: Item
  readonly stated?: Direction
  readonly redefines?: Item
}

const NOT_A_NAME = /^(?![\p{L}#+&@$§_])|[^\p{L}\p{N}#+&@$§£_/-]/u
/** Up to the next item or the next scope, so that no clause or comment can follow. */
const PLAIN_FIELD = /( +)(?!REDEFINE|END-DEFINE)([A-Z#][\w#-]*) *\(([^()\n]*)\)\s+(?=\d+ |END-DEFINE\s|LOCAL\s)/iy
const HANDLE: FieldType = {format: 'HANDLE', length: 0, decimals: 0, dynamic: false}
const LOCAL_ONLY = ['INIT', 'CONST', 'CONSTANT', 'VIEW']

/** Builds the parameter tree from the numbered items of PARAMETER clauses. */
export class ParameterItems {
  readonly parameters: Parameter[] = []
  private readonly open: OpenItem[] = []
  /** Made on first use: most interfaces have no REDEFINE. */
  private redefined?: {readonly indexes: Map<Parameter[], SiblingIndex>; readonly copies: Set<Item>}

  constructor(
    private readonly stream: TokenStream,
    private readonly scope: {readonly declarations: Declarations},
    private readonly warnings: Diagnostic[],
  ) {}

  /** At a level number. */
  read(): void {
    const {stream} = this
    const at = stream.token.position
    const level = stream.token.number
    if (level < 1 || level > MAX_LEVELS)
      failAt(at, level ? 'limit-exceeded' : 'natural-level', `a level is 1 to ${MAX_LEVELS}, not ${level}`)
    this.closeFrom(level)
    const siblings = this.siblingsAt(level, at)
    if (this.readPlainField(level, siblings)) return
    stream.advance()
    stream.comment = undefined

    if (stream.accept('REDEFINE')) {
      const item = this.newItem('REDEFINE')
      this.open.push({level, item, redefines: this.redefinitionTarget(siblings)})
      return
    }
    const item = this.definition()
    siblings.push(item)
    this.open.push({level, item, stated: level === 1 ? this.statedDirection(item) : undefined})
  }

  /** Most lines are a name and a shape that has been met before, and need not be taken apart token by token. */
  private readPlainField(level: number, siblings: Parameter[]): boolean {
    const {token} = this.stream
    const found = token.search(PLAIN_FIELD)
    if (!found) return false
    const {0: line, 1: gap = '', 2: name = '', 3: text = ''} = found
    const shape = knownShape(text)
    if (!shape?.type || shape.type.dynamic || token.source.storage.rivals) return false
    const item = new Item(name, token.source, token.end + gap.length)
    item.type = shape.type
    item.dimensions = shape.dimensions
    siblings.push(item)
    this.open.push({level, item})
    token.skipTo(token.end + line.length)
    return true
  }

  /** Ends the open groups at `level` and below. */
  closeFrom(level: number): void {
    for (let last = this.open.at(-1); last && last.level >= level; last = this.open.at(-1)) {
      this.open.pop()
      const {item, redefines, stated} = last
      if (!item.type && item.members.length === 0) {
        const what = redefines ? `REDEFINE ${redefines.name} has` : `${item.name} has no format and`
        failAt(item, 'natural-empty-group', `${what} no members`)
      }
      if (redefines) {
        checkRedefinition(item, redefines)
        redefines.redefinitions?.push(item)
      } else if (last.level === 1) item.direction = stated ?? (isPassedByValue(item) ? 'in' : 'inout')
    }
  }

  warnOfNamesakes(): void {
    if (this.parameters.length < 2) return
    const names = new Set<string>()
    for (const parameter of this.parameters) {
      const name = parameter.name.toUpperCase()
      const count = names.size
      if (names.add(name).size === count)
        this.warnings.push(warningAt(parameter, 'natural-duplicate-name', `${name} is defined twice on level 1`))
    }
  }

  private siblingsAt(level: number, at: Position): Parameter[] {
    const parent = this.open.at(-1)
    if (!parent)
      return level === 1 ? this.parameters : failAt(at, 'natural-level', `level ${level} has no group above it`)
    if (parent.item.type)
      failAt(at, 'natural-level', `level ${level} stands under ${parent.item.name}, which is a field, not a group`)
    if (level > parent.level + 1)
      this.warnings.push(warningAt(at, 'natural-level', `level ${level} follows level ${parent.level}`))
    if (parent.item.members === NO_MEMBERS) parent.item.members = []
    return parent.item.members
  }

  private newItem(name: string): Item {
    return new Item(name, this.stream.token.source, this.stream.token.start)
  }

  private redefinitionTarget(siblings: Parameter[]): Item {
    const at = this.stream.token.position
    const name = this.stream.word('the name of the field to redefine').toUpperCase().replace(/^.*\./, '')
    this.redefined ??= {indexes: new Map(), copies: new Set()}
    const {indexes, copies} = this.redefined
    const names = indexes.get(siblings) ?? new SiblingIndex(siblings)
    indexes.set(siblings, names)
    const index = names.lastIndexOf(name)
    const target =
      siblings[index] ??
      failAt(at, 'natural-redefine', `REDEFINE names ${name}, which is not defined before it on the same level`)
    if (target instanceof Item && copies.has(target)) return target
    // A copy, since the target may be a data area's, which other objects share.
    const copy = Object.assign(new Item(target.name, target.source, target.offset), target, {
      redefinitions: [...(target.redefinitions ?? [])],
    })
    copies.add(copy)
    return (siblings[index] = copy)
  }

  private definition(): Item {
    const {stream} = this
    const item = this.newItem(stream.token.text)
    if (stream.token.is('END-DEFINE') || NOT_A_NAME.test(item.name)) stream.fail('a name after the level number')
    const doubt = item.source.doubtAbout(item.name)
    if (doubt) failAt(item, 'text-encoding', doubt)
    const {encoding, rivals} = item.source.storage
    // Pages that erx lacks, such as the Danish 277, have national letters in the places of # and $.
    if (rivals && /[^ -~]/.test(item.name) && !this.warnings.some(({code}) => code === 'text-encoding')) {
      const hint = 'If the name is wrong, convert the file to UTF-8. If it is right, confirm the page with --encoding.'
      this.warnings.push(
        warningAt(item, 'text-encoding', `${item.name} is read in the code page ${encoding}, which is a guess`, {hint}),
      )
    }
    stream.advance()

    const filler =
      stream.token.kind === 'word' &&
      item.name.length === 6 &&
      item.name.toUpperCase() === 'FILLER' &&
      /^(\d+)X$/i.exec(stream.token.text)
    if (filler) {
      if (!this.open.some(({redefines}) => redefines))
        failAt(item, 'natural-redefine', 'FILLER belongs under a REDEFINE')
      item.type = {format: 'A', length: Number(filler[1]), decimals: 0, dynamic: false}
      stream.advance()
      return item
    }
    const {type, dimensions} = stream.token.is('(') ? this.shape() : NO_SHAPE
    item.type = type
    item.dimensions = dimensions
    this.clauses(item)
    return item
  }

  private shape(): Shape {
    const {stream} = this
    const at = stream.token.position
    let text = ''
    let previous = 'sign'
    stream.advance()
    while (!stream.token.is(')')) {
      if (text.length > MAX_SHAPE_LENGTH)
        failAt(at, 'limit-exceeded', `a format with its bounds has more than ${MAX_SHAPE_LENGTH} characters`)
      const {kind, text: part} = stream.token
      if (part === '(' && previous === 'word' && /[/:,]|^[^A-Z]/i.test(text)) {
        text += `(${stream.parenthesis()})`
        previous = 'sign'
        continue
      }
      // Blanks may stand around signs only: `(A1 0)` is not `(A10)`.
      const touches =
        previous === 'sign' || kind === 'sign' || /[/.]$/.test(text) || /^[/.]/.test(part) || /^[A-Z]$/i.test(text)
      if (kind === 'end' || kind === 'string' || part === '(' || !touches)
        failAt(at, 'natural-syntax', `expected ")" after ${quoted(`(${text}`)}`)
      text += part
      previous = kind
      stream.advance()
    }
    stream.advance()
    return parseShape(text.toUpperCase(), at, this.scope.declarations)
  }

  private clauses(item: Item): void {
    const {stream} = this
    let dynamic = false
    while (stream.token.kind !== 'number') {
      if (stream.accept('DYNAMIC')) dynamic = true
      else if (stream.accept('OPTIONAL')) item.optional = true
      else if (stream.accept('BY')) {
        stream.expect('VALUE')
        item.passing = stream.accept('RESULT') ? 'value-result' : 'value'
      } else if (!item.type && stream.accept('HANDLE')) {
        stream.expect('OF')
        stream.word('OBJECT')
        item.type = HANDLE
      } else {
        const {token} = stream
        const clause = token.is('(')
          ? 'a second parenthesis (bounds belong in the first, as in (A10/1:5); an edit mask or header)'
          : token.isAmong(LOCAL_ONLY) && token.text.toUpperCase()
        if (clause)
          failAt(token.position, 'natural-parameter-clause', `${clause} is not allowed in a parameter definition`)
        break
      }
    }
    if (dynamic && !item.type?.dynamic)
      failAt(item, 'natural-format', `${item.name} is DYNAMIC, so its format must be (A), (B) or (U), with no length`)
    if (!dynamic && item.type?.dynamic) failAt(item, 'natural-format', `${item.name} needs a length, or DYNAMIC`)
  }

  private statedDirection(item: Item): Direction | undefined {
    const {comment} = this.stream
    if (!comment) return undefined
    const stated = directionIn(comment.text)
    const accidental = stated ? undefined : accidentalDirection(comment.text)
    if (accidental && !(accidental === 'in' && item.passing === 'value')) {
      const message = `this comment sets no direction for ${item.name}, but the vendor's extractor may read it as ${DIRECTION_LABELS[accidental]}`
      this.warnings.push(
        warningAt(comment, 'direction-comment', message, {hint: 'Put /* IN, /* OUT or /* INOUT before it.'}),
      )
    }
    if (stated && stated !== 'in' && item.passing === 'value') {
      this.warnings.push(
        warningAt(comment, 'direction-comment', `${item.name} is passed BY VALUE, so it cannot return anything`),
      )
    }
    return stated
  }
}

function checkRedefinition(redefinition: Parameter, target: Parameter): void {
  const available = storageLength([target])
  const needed = storageLength(redefinition.members)
  if (available === null || needed === null) {
    const message = `the redefinition of ${target.name} involves a dynamic field or an X-array`
    // `1:V` is open as well, and may be redefined.
    if (target.type?.dynamic || available !== null) failAt(redefinition, 'natural-redefine', message)
  } else if (needed > available) {
    failAt(
      redefinition,
      'natural-redefine',
      `the redefinition lays ${needed} bytes over the ${available} of ${target.name}`,
    )
  }
}
