import {isUtf8} from 'node:buffer'
import {type CodePage, EBCDIC_PAGES, type EbcdicPage, decodePage, encodePage} from './code-pages'
import {guessEbcdicPage, looksLikeEbcdic} from './ebcdic-guess'
import {Failure, UsageError} from './failure'

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | CodePage

export interface Detection {
  readonly encoding: Encoding
  /** EBCDIC pages that fit as well as `encoding` but read some byte differently. */
  readonly rivals?: readonly EbcdicPage[]
}

const UTF8_BOM = Buffer.from([0xef, 0xbb, 0xbf])
const SAMPLE_BYTES = 4096

const ENCODING_NAMES: Readonly<Record<string, Encoding>> = {
  utf8: 'utf-8',
  ascii: 'utf-8',
  utf16: 'utf-16le',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
  windows1252: 'windows-1252',
  cp1252: 'windows-1252',
  1252: 'windows-1252',
  latin1: 'windows-1252',
  iso88591: 'windows-1252',
}

export function isEbcdic(encoding: Encoding): encoding is EbcdicPage {
  return encoding.startsWith('IBM-')
}

/** Takes the usual spellings: `IBM-037`, `cp037`, `IBM01140`, `37`. */
export function ebcdicPageNamed(name: string): EbcdicPage | undefined {
  const number = /^(?:ibm|cp|ebcdic)?[-_ ]?(\d+)$/i.exec(name)?.[1]
  return EBCDIC_PAGES.find((page) => Number(page.slice(4)) === Number(number))
}

export function parseEncoding(name: string): Encoding {
  const key = name.toLowerCase().replace(/[-_ ]/g, '')
  const encoding = Object.hasOwn(ENCODING_NAMES, key) ? ENCODING_NAMES[key] : ebcdicPageNamed(name)
  if (encoding) return encoding
  const known = ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252', ...EBCDIC_PAGES]
  throw new UsageError(`unknown encoding "${name}"`, `Use one of: ${known.join(', ')}.`)
}

export function detectEncoding(bytes: Buffer): Detection {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return {encoding: 'utf-16le'}
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return {encoding: 'utf-16be'}
  const utf16 = bytes.includes(0) ? unmarkedUtf16(bytes.subarray(0, SAMPLE_BYTES)) : undefined
  if (utf16) return {encoding: utf16}
  if (isUtf8(bytes) || UTF8_BOM.equals(bytes.subarray(0, 3))) return {encoding: 'utf-8'}
  return looksLikeEbcdic(bytes.subarray(0, SAMPLE_BYTES)) ? guessEbcdicPage(bytes) : {encoding: 'windows-1252'}
}

/** Latin text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(sample: Buffer): Encoding | undefined {
  let even = 0
  let odd = 0
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) {
    if (at % 2) odd++
    else even++
  }
  if (Math.max(even, odd) < sample.length / 4 || Math.min(even, odd) > sample.length / 50) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/** Keeps a byte order mark and the line ends as they are. */
export function decode(bytes: Buffer, encoding: Encoding, file: string): string {
  if (encoding === 'utf-8') {
    const text = bytes.toString('utf8')
    if (isUtf8(bytes)) return text
    const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length
    throw new Failure('text-encoding', 'the file is not valid UTF-8', {
      file,
      line,
      hint: 'Name its encoding with --encoding.',
    })
  }
  if (encoding !== 'utf-16le' && encoding !== 'utf-16be') return decodePage(bytes, encoding)
  if (bytes.length % 2) throw new Failure('text-encoding', 'the UTF-16 text ends in the middle of a character', {file})
  // A byte order mark outranks the byte order that --encoding names.
  const bigEndian = bytes[0] === 0xfe || (encoding === 'utf-16be' && bytes[0] !== 0xff)
  return (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le')
}

export function encode(text: string, encoding: Encoding, file: string): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text)
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le')
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16()
  const bytes = encodePage(text, encoding)
  if ('missing' in bytes) throw new Failure('text-encoding', `${encoding} has no character "${bytes.missing}"`, {file})
  return bytes
}
