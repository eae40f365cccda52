import {isUtf8} from 'node:buffer'
import {fault} from './protocol'

const UTF8 = new TextDecoder()

export function parseRequestBody(bytes: Uint8Array): unknown {
  if (!isUtf8(bytes)) throw fault('badInput', 'the request is not UTF-8')
  return parseExactJson(UTF8.decode(bytes) || '{}')
}

/** A number too long for a double becomes a string, so that no digit is lost before it can be checked. */
export function parseExactJson(text: string): unknown {
  const safe = /[\d.]{16}/.test(text)
    ? text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]{15,}(?:[eE][+-]?\d+)?/g, (token) =>
        token.startsWith('"') ? token : `"${token}"`,
      )
    : text
  try {
    return JSON.parse(safe)
  } catch (error) {
    throw fault(
      'badInput',
      `the data is not valid JSON: ${(error as Error).message.replace(/, ".*" is not valid JSON$/s, '')}`,
    )
  }
}
