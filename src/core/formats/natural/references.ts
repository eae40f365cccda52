import type {SourceFile} from '../../io/source-file'
import type {Position} from '../../model/diagnostic'
import {append} from '../../model/lists'
import {type DataAreaLoader, Declarations, atScope, referenceLabel} from './declarations'
import {Scanner} from './scanner'
import {type CopycodeLoader, TokenStream} from './token-stream'

/** What a statement can name, and the types of object that answer to it. Dialogs and processors have no source that erx reads. */
export const TARGET_TYPES = {
  subprogram: 'N',
  program: 'P',
  subroutine: 'S',
  function: '7',
  class: '4',
  map: 'M',
  helproutine: 'HM',
  adapter: '8',
  'global data area': 'G',
  dialog: '',
  'command processor': '',
} as const

type Kind = keyof typeof TARGET_TYPES

export interface Reference extends Position {
  readonly kind: Kind
  /** Of a subroutine, function or class, the name in its DEFINE statement. */
  readonly name: string
  /** Why it cannot be followed. The name is then a variable's, or a library's. */
  readonly obstacle?: 'variable' | 'ambiguous' | 'logon'
}

/** These end an INPUT, WRITE or MOVE before them, and so tell the keyword MAP from a field of that name. */
const STATEMENTS = new Set(
  `ADD ASSIGN CALL CALLNAT COMPRESS COMPUTE DECIDE DISPLAY EXAMINE FETCH FIND FOR IF INPUT MOVE PERFORM PRINT READ REINPUT RESET
  SEPARATE STACK WRITE`.split(/\s+/),
)
const CONDITION = /^(IF|AND|OR|NOT|WHILE|UNTIL|WHEN|WHERE|\()$/
const KEY = /^(P[AF]\d+|CLR|ENTR)$/i
const KEY_FUNCTION = /^(ON|OFF|DISABLED|PGM|PROGRAM|HELP|NAMED)$/i
const SYSTEM_COMMAND =
  /^(FIN|LOGOFF|MAINMENU|RETURN|SETUP|GLOBALS|KEY|LAST|HELP|CLEAR|UPDATE|L|LIST|E|EDIT|CAT|CATALOG|CATALL|STOW|SAVE|READ|CHECK|SCAN)$/

/** The objects that a source and its copycodes need at run time. */
export function referencesIn(source: SourceFile, loadCopycode: CopycodeLoader, loadArea: DataAreaLoader): Reference[] {
  return new ReferenceFinder(source, loadCopycode, loadArea).find()
}

class ReferenceFinder {
  private readonly stream: TokenStream
  private readonly declarations: Declarations
  private readonly references: Reference[] = []
  private readonly ownRoutines = new Set<string>()
  private statement = ''
  private previous = ''
  /** The source operand of the MOVE in hand, as programs. */
  private moved: Reference[] = []

  constructor(
    source: SourceFile,
    private readonly loadCopycode: CopycodeLoader,
    loadArea: DataAreaLoader,
  ) {
    this.stream = new TokenStream(source)
    this.declarations = new Declarations(loadArea)
  }

  find(): Reference[] {
    const {stream} = this
    while (stream.token.kind !== 'end') {
      if (stream.token.is('INCLUDE') && stream.token.search(/\s*['"(]/y) === null) {
        stream.include(this.loadCopycode)
        continue
      }
      const {kind, position} = stream.token
      const word = kind === 'string' ? '' : stream.token.text.toUpperCase()
      const callsFunction = kind === 'word' && stream.token.search(/\s*\(</y) !== null
      stream.skip()
      if (STATEMENTS.has(word) || (word === 'TO' && this.statement === 'MOVE')) this.statement = word
      else if (word === '=' && this.statement === 'TO') this.statement = ''
      append(this.references, callsFunction ? [this.functionCall(word, position)] : this.after(word))
      this.previous = word
    }
    const areas = this.declarations.areas.filter(({isGlobal}) => isGlobal)
    return [
      ...areas.map(({name, at}): Reference => ({...at, kind: 'global data area', name})),
      ...this.references.filter(({kind, name}) => !(kind === 'subroutine' && this.ownRoutines.has(name))),
    ]
  }

  /** Each statement that names an object, by the word before the name. */
  private after(word: string): Reference[] {
    const {stream, previous} = this
    switch (word) {
      case 'CALLNAT':
        return this.operand('subprogram')
      case 'FETCH':
      case 'RUN':
        if (/^(MULTI|NEXT|FIRST|LAST|PRIOR)$/i.test(stream.token.text) || this.isField(word)) return []
        if (!stream.accept('RETURN')) stream.accept('REPEAT')
        return this.operand('program')
      case 'PERFORM':
        return stream.token.is('BREAK') ? [] : this.name('subroutine')
      case 'MAP':
      case 'FORM':
        return /^(INPUT|WRITE)$/.test(this.statement) && (previous === 'USING' || !this.isField(word))
          ? this.operand('map')
          : []
      case 'HE':
        return !this.isField(word) && stream.accept('=') ? this.operand('helproutine') : []
      case 'USING':
        if (this.statement !== 'PROCESS PAGE') return []
        this.statement = ''
        return this.operand('adapter')
      case 'PAGE':
        if (previous === 'PROCESS' && !/^(UPDATE|MODAL)$/i.test(stream.token.text)) this.statement = 'PROCESS PAGE'
        return []
      case 'PROCESSOR-NAME':
        return stream.accept('=') ? this.operand('command processor') : []
      case 'DIALOG':
        return previous === 'OPEN' ? this.operand('dialog') : []
      case 'OBJECT':
        return previous === 'CREATE' ? this.createdClass() : []
      case 'METHOD':
        return this.ownRoutines.has('CLASS') ? this.method() : []
      case 'INTERFACE':
        if (stream.token.is('USING')) stream.include(this.loadCopycode)
        return []
      case 'STACK':
        stream.accept('TOP')
        return stream.accept('COMMAND') ? this.command() : []
      case 'KEY':
        return previous === 'SET' ? this.keyAssignments() : []
      case 'MOVE':
        if (stream.accept('LEFT') || stream.accept('RIGHT')) stream.accept('JUSTIFIED')
        this.moved = this.operand('program')
        return []
      case 'INTO':
        return stream.token.search(/(ERROR-TA|STARTUP)\b/iy) ? this.operand('program') : []
      case '*':
        return stream.accept('ERROR-TA') || stream.accept('STARTUP') ? this.assignedProgram() : []
      case 'DEFINE':
        this.definition()
        return []
      default:
        return []
    }
  }

  private definition(): void {
    const {stream} = this
    const onHelp = (): unknown => append(this.references, this.after('HE'))
    if (stream.accept('DATA')) while (atScope(stream)) this.declarations.readScope(stream, this.loadCopycode, onHelp)
    else {
      // The word SUBROUTINE is optional.
      stream.accept('SUBROUTINE')
      this.ownRoutines.add(stream.token.text.toUpperCase())
    }
  }

  /** The scanner leaves `1+F-TWO` as one word, since a name may start with a plus and hold a hyphen. */
  private functionCall(word: string, at: Position): Reference {
    const name = this.isField(word) ? word : word.replace(/^(?:.*\+)?(?:[\d./-]*[-/])?/, '')
    return {...at, kind: 'function', name, obstacle: this.isField(name) ? 'variable' : undefined}
  }

  /** `CREATE OBJECT handle OF [CLASS] name` */
  private createdClass(): Reference[] {
    const {stream} = this
    this.operand('class')
    if (!stream.accept('OF')) return []
    stream.accept('CLASS')
    return this.operand('class')
  }

  /** In a class: `METHOD name [OF INTERFACE name] [ID n] IS subprogram`. */
  private method(): Reference[] {
    const {stream} = this
    while (stream.token.kind !== 'end' && !stream.token.isAmong(['IS', 'PARAMETER', 'END-METHOD'])) stream.skip()
    return stream.accept('IS') ? this.name('subprogram') : []
  }

  /** `SET KEY PF1 = 'COMMAND' NAMED 'label' PF2 = DATA 'text' DYNAMIC #KEY = PGM …` */
  private keyAssignments(): Reference[] {
    const {stream} = this
    const found: Reference[] = []
    while (stream.token.is('DYNAMIC') || KEY.test(stream.token.text)) {
      if (stream.accept('DYNAMIC')) this.operand('program')
      else stream.skip()
      if (stream.accept('=')) {
        if (stream.accept('DATA') || stream.accept('COMMAND')) this.operand('program')
        else if (KEY_FUNCTION.test(stream.token.text)) stream.skip()
        else append(found, this.command())
      }
      if (stream.accept('NAMED')) this.operand('program')
    }
    return found
  }

  /** After `*ERROR-TA` or `*STARTUP`. */
  private assignedProgram(): Reference[] {
    const {stream} = this
    const isAssigned = stream.accept(':') ? stream.accept('=') : !CONDITION.test(this.previous) && stream.accept('=')
    return isAssigned ? this.operand('program') : this.statement === 'TO' ? this.moved : []
  }

  /** A command line: a program and its data, or a system or terminal command. Semicolons separate several. */
  private command(): Reference[] {
    return this.operand('program').flatMap((reference) =>
      reference.obstacle
        ? reference
        : reference.name.split(';').flatMap((line): Reference | [] => {
            const [first = '', second = ''] = line.trim().split(/[\s,]+/)
            if (first === 'LOGON') return {...reference, name: second, obstacle: 'logon'}
            const name = /^(EX|EXEC|EXECUTE|RUN)$/.test(first) ? second : first
            return /^[A-Z#+]/.test(name) && !SYSTEM_COMMAND.test(name) ? {...reference, name} : []
          }),
    )
  }

  private name(kind: Kind): Reference[] {
    const {token} = this.stream
    return token.kind === 'word' ? [{...token.position, kind, name: token.text.toUpperCase()}] : []
  }

  /** Moves past a literal or a field, and gives each object that it can name. */
  private operand(kind: Kind): Reference[] {
    const {stream} = this
    const at = {...stream.token.position, kind}
    const named = (names: readonly string[]): Reference[] =>
      names.map((name) => ({...at, name: name.trim().toUpperCase()})).filter(({name}) => name)
    if (stream.token.kind === 'string') return named([stream.text()])
    const star = stream.accept('*') ? '*' : ''
    if (stream.token.kind !== 'word' || stream.token.search(/\s*\(</y)) return []
    const name = star + stream.token.text.toUpperCase()
    // With a blank before it, a parenthesis may hold attributes, as in `#MAP (AD=O)`.
    const isIndexed = stream.token.search(/\s*\([^()=<]*\)/y) !== null
    stream.skip()
    const field = {name, index: isIndexed ? stream.parenthesis() : undefined}
    const found = this.declarations.resolve(field)
    if (
      found.kind === 'constant' &&
      found.values.length > 0 &&
      found.values.every((value) => typeof value === 'string')
    )
      return named(found.values)
    return [{...at, name: referenceLabel(field), obstacle: found.kind === 'ambiguous' ? 'ambiguous' : 'variable'}]
  }

  private isField(name: string): boolean {
    return this.declarations.resolve({name}).kind !== 'unknown'
  }
}

/** The name by which an external subroutine, a function or a class is known, which need not be its object's. */
export function routineName(source: SourceFile): string | undefined {
  const token = new Scanner(source)
  while (token.next() !== 'end') {
    if (!token.is('DEFINE')) continue
    token.next()
    if (token.isAmong(['DATA', 'WINDOW', 'WORK', 'PRINTER', 'PROTOTYPE'])) continue
    if (token.isAmong(['SUBROUTINE', 'FUNCTION', 'CLASS'])) token.next()
    return token.text.toUpperCase()
  }
  return undefined
}
