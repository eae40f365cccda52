import {isUtf8} from 'node:buffer'
import {fault} from './protocol'

const UTF8 = new TextDecoder()
/** Digits and point: a number with this many may not survive as a double. */
const LONG_NUMBER = 16
/** More than 99 levels of arrays with three dimensions take. */
const MAX_DEPTH = 1000
const MAY_HOLD_LONG_NUMBER = /[\d.]{16}/
/** An escape, a quote or a number. A string is never matched as a whole, since a long one overflows the matcher's stack. */
const MARK = /\\.|"|-?(\d[\d.]*)(?:[eE][+-]?\d+)?/g

export function parseRequestBody(bytes: Uint8Array): unknown {
  if (!isUtf8(bytes)) throw fault('badInput', 'the request is not UTF-8')
  return parseExactJson(UTF8.decode(bytes) || '{}')
}

/** A number too long for a double becomes a string, so that no digit is lost before it can be checked. */
export function parseExactJson(text: string): unknown {
  if (text.length > MAX_DEPTH) refuseDeepNesting(text)
  // The text is judged as it came: quotes would make 0123… valid, and move the position of an error.
  const value = parseJson(text)
  const exact = MAY_HOLD_LONG_NUMBER.test(text) ? withLongNumbersQuoted(text) : text
  return exact.length === text.length ? value : JSON.parse(exact)
}

/** JSON.parse takes seconds and most of a gigabyte for a request of nothing but opening brackets. */
function refuseDeepNesting(text: string): void {
  let depth = 0
  let inString = false
  for (let at = 0; at < text.length; at++) {
    const character = text[at]
    if (character === '\\') at++
    else if (character === '"') inString = !inString
    else if (inString) continue
    else if (character === ']' || character === '}') depth--
    else if ((character === '[' || character === '{') && ++depth > MAX_DEPTH)
      throw fault('badInput', `the data is nested more than ${MAX_DEPTH} levels deep`)
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    const {message} = error as Error
    const cause = message.endsWith('" is not valid JSON') ? message.replace(/, ".*/s, '') : message
    throw fault('badInput', `the data is not valid JSON: ${cause}`)
  }
}

function withLongNumbersQuoted(validJson: string): string {
  let result = ''
  let copiedTo = 0
  let inString = false
  for (const {0: mark, 1: digits = '', index} of validJson.matchAll(MARK)) {
    if (mark === '"') inString = !inString
    else if (!inString && digits.length >= LONG_NUMBER) {
      result += `${validJson.slice(copiedTo, index)}"${mark}"`
      copiedTo = index + mark.length
    }
  }
  return result + validJson.slice(copiedTo)
}
