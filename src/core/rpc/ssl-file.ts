import {dirname} from 'node:path'
import {Failure} from '../io/failure'
import {readSource} from '../io/source-file'
import {type BrokerOption, isPassword, optionIn, plainKey} from '../model/broker-options'

/** An option, with the folder that its path is relative to and, in an `ssl_file`, its place. */
export interface PlacedOption extends BrokerOption {
  readonly base: string
  readonly place?: {readonly file: string; readonly line: number}
}

const KEYS = ['KEY_STORE', 'KEY_FILE', 'KEY_PASSWD', 'TRUST_STORE', 'VERIFY_CLIENT', 'VERIFY_SERVER', 'CREDS']

const isKnown = (key: string): boolean => KEYS.some((each) => plainKey(each) === plainKey(key))

/** Whatever is not understood here is an error, since it is likely a check that was meant to be on. */
export function readSslFile(file: string): PlacedOption[] {
  return readSource(file)
    .text.split('\n')
    .flatMap((text, index) => {
      const place = {file, line: index + 1}
      if (/^\s*[#*/;[]/.test(text)) return []
      return entriesOf(text).map((entry) => {
        const option = optionIn(entry)
        if (option && isKnown(option.key)) return {...option, base: dirname(file), place}
        const message = option
          ? `${file} has ${option.key}, and erx knows ${KEYS.join(', ')}`
          : 'expected KEY=value or a comment'
        throw new Failure('tls-invalid', message, place)
      })
    })
}

/** `&` separates the entries of a line. Within a password, it does so only before a key that erx knows. */
function entriesOf(line: string): string[] {
  const entries: string[][] = []
  let inPassword = false
  for (const part of line.split('&')) {
    const {key = ''} = optionIn(part) ?? {}
    if (inPassword && !isKnown(key)) entries.at(-1)?.push(part)
    else if (part.trim()) {
      entries.push([part])
      inPassword = isPassword(key)
    }
  }
  return entries.map((parts) => parts.join('&'))
}
