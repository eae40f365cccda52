import {type Catalogue, classOf} from './catalogue'

/** A code that a line reports. docs/messages.md states the rules. */
export interface Mention {
  readonly code: string
  readonly index: number
  /** Natural's reason code and the parameter's position, where the line gives them. */
  readonly reason?: number
  readonly parameter?: number
  /** Of a class 1005 code, where the line calls it one. */
  readonly calledAnError?: boolean
}

// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[[\d;]*m/g

const BROKER_ERROR = /Broker ?Error:? +(\d{4})[ /]?(\d{4})(?!\d|[.,]\d)/gi
const LETTERED = /(?<![\w./\\-])(NAT|ETB[DEWM]|SEC[IET])(\d{4})(?![\d_]|[./\\-]\w|[A-Z]{2}|[A-Z]\b(?<![EIW]))/g
const ADAPTER = /\[ADA\.0?800\.(\d{1,4})[A-Z]?\]/g
const CLASS_THEN_NUMBER =
  /(error[ _-]?)?(?<![a-z]{6})class\W{0,5}(\d{1,4})\W{1,6}(?:error[ _-]?)?(?:number|code|nr|no)\W{0,5}(\d{1,4})(?!\d|\.\d)/gi
const NUMBER_THEN_CLASS = /error[ _-]?(?:number|code)\W{0,5}(\d{1,4})\W{1,6}error[ _-]?class\W{0,5}(\d{1,4})(?!\d)/gi
const DIGITS =
  /(?<![\w./\\$@-])(?:(?<!(?<![\d:.-])\d{4} )(\d{4})(?: ?\/ ?| )(\d{4})(?! \d{4}\b(?![-/]))|(\d{5,8}))(?![\d_]|[.,:]\d)/g

const ENTIREX_NAME = /entirex|com\.softwareag|\bETB[DEW]\d{4}|BrokerException/i
const RPC_NAME = /\b(broker|rpc)\b/i
const ERROR_WORD = /error|exception|fail|fatal|abend/i
const ERROR_LABEL =
  /(?:error|exception|\b(?:err|fault|failed|failure|rc|rsp|response|returned)|\b(?:err|return|response|reason|broker|rpc|entirex)[ _-]?code|error[ _-]?(?:code|number|no|nr|id))(?: (?:is|was|with))?[\s:=,;|>\\"'([#]*(?:- )?$/i
const LINK =
  /(?:\b(?:with|got|gets|received|returns|reports|reported|says|message|msg|code|entirex|broker|rpc|server):?|[\](]|\s-)[\s"']*$/i
/** In JSON or XML, the title is the next field. */
const NEXT_FIELD = /^(?:\\?"?, ?\\?"\w+\\?": ?\\?"|<\/\w+>\s*<\w+>)/
const UNIT = /^ ?(?:bytes?|[kmg]i?b|[mnu]?s|sec(?:ond)?s?|records?|rows?|lines?|items?|times)\b/i
const PART_OF_A_NAME = /^(?:[A-Za-z]|[./\\-]\w)/
const DATE = /^(?:(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d|[0-3]\d[0-3]\d20[0-4]\d)$/

export function joinCode(messageClass: string, number: string): string {
  return messageClass.padStart(4, '0') + number.padStart(4, '0')
}

/** The codes that one line reports, in order, each once. */
export function mentionsIn(catalogue: Catalogue, text: string): Mention[] {
  const line = text.replace(COLOUR, '').replace(/\xc2?\xa0|\t|\\[nrt]/g, ' ')
  const mentions = labelledMentions(catalogue, line)
  for (const match of line.matchAll(DIGITS)) {
    const digits = match[3] ?? `${match[1] ?? ''}${match[2] ?? ''}`
    const code = digits.padStart(8, '0')
    const context = {before: line.slice(0, match.index), after: line.slice(match.index + match[0].length), digits}
    if (catalogue.classNamed(classOf(code)) && isSupported(catalogue, code, context))
      mentions.push({code, index: match.index})
  }
  const first = new Map<string, Mention>()
  for (const mention of mentions.sort((a, b) => a.index - b.index))
    if (!first.has(mention.code)) first.set(mention.code, mention)
  return [...first.values()].map((each) =>
    each.code.startsWith('1005') && isCalledAnError(line, each.code) ? {...each, calledAnError: true} : each,
  )
}

/** A start-up or statistics code is never called an error by its own server. */
function isCalledAnError(text: string, code: string): boolean {
  return new RegExp(`(error|failed|exception)\\W{1,4}${code.slice(0, 4)}[ /]?${code.slice(4)}`, 'i').test(text)
}

/** Forms that say by themselves that they are a code. */
function labelledMentions(catalogue: Catalogue, line: string): Mention[] {
  const mentions: Mention[] = []
  for (const {1: first = '', 2: second = '', index} of line.matchAll(BROKER_ERROR))
    mentions.push({code: first + second, index})
  for (const {1: number = '', index} of line.matchAll(ADAPTER)) mentions.push({code: joinCode('800', number), index})
  for (const {0: code, 1: letters, 2: number, index} of line.matchAll(LETTERED)) {
    const [, reason, parameter] =
      (letters === 'NAT' && /^[^:()]{0,60}?reason (\d+)(?: ?,(\d+))?/i.exec(line.slice(index))) || []
    if (number !== '0000')
      mentions.push({
        code,
        index,
        reason: reason ? Number(reason) : undefined,
        parameter: parameter ? Number(parameter) : undefined,
      })
  }
  const pair = (messageClass: string, number: string, index: number): void => {
    const code = joinCode(messageClass, number)
    if (catalogue.classNamed(classOf(code))) mentions.push({code, index})
  }
  for (const {1: label, 2: messageClass = '', 3: number = '', index} of line.matchAll(CLASS_THEN_NUMBER)) {
    if (label ?? (ENTIREX_NAME.test(line) || (RPC_NAME.test(line) && ERROR_WORD.test(line))))
      pair(messageClass, number, index)
  }
  for (const {1: number = '', 2: messageClass = '', index} of line.matchAll(NUMBER_THEN_CLASS))
    pair(messageClass, number, index)
  return mentions
}

/** Bare digits are no proof, since dates, sizes and keys can all spell a real code. */
function isSupported(
  catalogue: Catalogue,
  code: string,
  {before, after, digits}: {before: string; after: string; digits: string},
): boolean {
  const title = catalogue.find(code)?.title
  if (title && startsWithTitle(after, title, digits.length === 8 && !before.endsWith('='))) return true
  if (PART_OF_A_NAME.test(after) || UNIT.test(after) || /\d[,:]$/.test(before)) return false
  const near = before.slice(-40)
  const labelled = ERROR_LABEL.test(near)
  if (digits.length < 8) return labelled && ENTIREX_NAME.test(before + after)
  if (/^\W+SC=/.test(after)) return true

  const named = ENTIREX_NAME.test(before)
  const listed = title !== undefined
  // Windows error numbers look like the customer classes.
  if (labelled) return listed || named || RPC_NAME.test(before) || !(DATE.test(code) || code.startsWith('8'))
  if (listed && /[ :]$/.test(near) && /\bETB[DEW]\d{4}\b/.test(before)) return true
  if (!LINK.test(near) || DATE.test(code)) return false
  return named || ((listed || RPC_NAME.test(before)) && ERROR_WORD.test(before))
}

/** Wording drifts between releases and ends in variable parts, so two words will do. */
function startsWithTitle(after: string, title: string, oneWordWillDo: boolean): boolean {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d]+/g) ?? []
  const wanted = wordsOf(title.replace(/[<{].*/, '')).slice(0, 2)
  const text = after.replace(NEXT_FIELD, ' ')
  if (!/^[\s:,;|"'\])-]{0,5}[A-Za-z]/.test(text)) return false
  const found = wordsOf(text.slice(0, 60))
  const enough = wanted.length === 2 || (oneWordWillDo && found.length === 1 && wanted.length === 1)
  return enough && wanted.every((word, index) => found[index] === word)
}
