import type {SourceFile} from '../../io/source-file'
import type {Position} from '../../model/diagnostic'
import {Scanner} from './scanner'
import {type CopycodeLoader, TokenStream} from './token-stream'

/** What a statement can run, and the types of object that answer to it. */
export const TARGET_TYPES = {
  subprogram: 'N',
  program: 'P',
  subroutine: 'S',
  function: '7',
  map: 'M',
  helproutine: 'HM',
  adapter: '8',
} as const

export interface Reference extends Position {
  readonly kind: keyof typeof TARGET_TYPES
  /** Of a subroutine or function, the name in its DEFINE statement. */
  readonly name: string
  /** The name is a variable's, whose value is known only at run time. */
  readonly byVariable: boolean
}

/** The objects that a source and its copycodes run. */
export function referencesIn(source: SourceFile, loadCopycode: CopycodeLoader): Reference[] {
  const stream = new TokenStream(source)
  const references: Reference[] = []
  const ownRoutines = new Set<string>()
  const constants = new Map<string, string>()
  let declared = ''

  const operand = (kind: Reference['kind'], isName = false): void => {
    const {token} = stream
    if (token.kind !== 'string' && token.kind !== 'word' && !token.is('*')) return
    const text = (token.kind === 'string' ? joinedLiteral(token).trim() : token.text).toUpperCase()
    const constant = token.kind === 'word' && !isName ? constants.get(text.replace(/^.*\./, '')) : undefined
    references.push({
      ...token.position,
      kind,
      name: constant ?? text,
      byVariable: token.kind !== 'string' && !isName && !constant,
    })
  }

  for (let previous = '', previousKind = ''; stream.token.kind !== 'end';) {
    if (stream.token.is('INCLUDE') && stream.token.search(/\s*['"(]/y) === null) {
      stream.include(loadCopycode)
      continue
    }
    const {kind, position} = stream.token
    const word = kind === 'word' ? stream.token.text.toUpperCase() : ''
    const callsFunction = kind === 'word' && stream.token.search(/\s*\(</y) !== null
    if (word && previousKind === 'number' && stream.token.depth === 0) declared = word
    stream.skip()

    if (callsFunction) references.push({...position, kind: 'function', name: word, byVariable: false})
    else if (word === 'CALLNAT') operand('subprogram')
    else if (word === 'FETCH' && !/^(MULTI|NEXT|FIRST|LAST|PRIOR)$/i.test(stream.token.text)) {
      if (!stream.accept('RETURN')) stream.accept('REPEAT')
      operand('program')
    } else if (word === 'PERFORM' && !stream.token.is('BREAK')) operand('subroutine', true)
    else if (
      (word === 'MAP' || word === 'FORM') &&
      (/^(USING|INPUT|WRITE)$/.test(previous) || (previousKind === 'sign' && stream.token.kind === 'string'))
    )
      operand('map')
    else if (word === 'HE' && stream.accept('=')) operand('helproutine')
    else if (word === 'PAGE' && previous === 'PROCESS' && stream.accept('USING')) operand('adapter')
    else if (word === 'DEFINE') ownRoutines.add(definedName(stream))
    else if ((word === 'CONST' || word === 'CONSTANT') && stream.accept('<') && stream.token.kind === 'string')
      constants.set(declared, stream.token.literal.trim().toUpperCase())
    previous = word
    previousKind = kind
  }
  return references.filter(({kind, name}) => !(kind === 'subroutine' && ownRoutines.has(name)))
}

/** `'A' - 'B'` is one constant. */
function joinedLiteral(token: Scanner): string {
  const [rest = ''] = token.search(/(?:\s*-\s*(?:'[^'\n]*'|"[^"\n]*"))+/y) ?? []
  return token.literal + Array.from(rest.matchAll(/(['"])(.*?)\1/g), ([, , text]) => text).join('')
}

/** The word SUBROUTINE is optional. */
function definedName(stream: TokenStream): string {
  stream.accept('SUBROUTINE')
  return stream.token.text.toUpperCase()
}

/** The name by which an external subroutine or a function is called, which need not be its object's. */
export function routineName(source: SourceFile): string | undefined {
  const token = new Scanner(source)
  while (token.next() !== 'end') {
    if (!token.is('DEFINE')) continue
    token.next()
    if (['DATA', 'WINDOW', 'WORK', 'PRINTER', 'PROTOTYPE'].some((word) => token.is(word))) continue
    if (token.is('SUBROUTINE') || token.is('FUNCTION')) token.next()
    return token.text.toUpperCase()
  }
  return undefined
}
