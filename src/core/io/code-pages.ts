// The tables are glibc's, and a test compares them with its iconv.

/** IBM-037 as ISO 8859-1 bytes. */
const IBM_037 = [
  '000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f',
  '80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a',
  '20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac',
  '2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22',
  'd8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4',
  'b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7',
  '7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff',
  '5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f',
].join('')

/** Where each page differs from IBM-037. */
const DIFFERENCES = {
  'IBM-037': {},
  'IBM-1047': {0x5f: '^', 0xad: '[', 0xb0: '¬', 0xba: 'Ý', 0xbb: '¨', 0xbd: ']'},
  'IBM-500': {0x4a: '[', 0x4f: '!', 0x5a: ']', 0x5f: '^', 0xb0: '¢', 0xba: '¬', 0xbb: '|'},
  'IBM-273': {
    0x43: '{',
    0x4a: 'Ä',
    0x4f: '!',
    0x59: '~',
    0x5a: 'Ü',
    0x5f: '^',
    0x63: '[',
    0x6a: 'ö',
    0x7c: '§',
    0xa1: 'ß',
    0xb0: '¢',
    0xb5: '@',
    0xba: '¬',
    0xbb: '|',
    0xc0: 'ä',
    0xcc: '¦',
    0xd0: 'ü',
    0xdc: '}',
    0xe0: 'Ö',
    0xec: '\\',
    0xfc: ']',
  },
  'IBM-1140': {0x9f: '€'},
  'IBM-1141': {
    0x43: '{',
    0x4a: 'Ä',
    0x4f: '!',
    0x59: '~',
    0x5a: 'Ü',
    0x5f: '^',
    0x63: '[',
    0x6a: 'ö',
    0x7c: '§',
    0x9f: '€',
    0xa1: 'ß',
    0xb0: '¢',
    0xb5: '@',
    0xba: '¬',
    0xbb: '|',
    0xc0: 'ä',
    0xcc: '¦',
    0xd0: 'ü',
    0xdc: '}',
    0xe0: 'Ö',
    0xec: '\\',
    0xfc: ']',
  },
} as const

/** Windows-1252 from 0x80 to 0x9F; the rest is ISO 8859-1. Some Node releases decode this range wrongly. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

export type EbcdicPage = keyof typeof DIFFERENCES
export type CodePage = EbcdicPage | 'windows-1252'

export const EBCDIC_PAGES = Object.keys(DIFFERENCES) as readonly EbcdicPage[]

const tables = new Map<CodePage, string>()
const reverseTables = new Map<CodePage, ReadonlyMap<number, number>>()

/** The 256 characters of a page, in byte order. In every EBCDIC page 0x15 is NEL and 0x25 is LF. */
export function charactersOf(page: CodePage): string {
  let table = tables.get(page)
  if (table === undefined) tables.set(page, (table = buildTable(page)))
  return table
}

function buildTable(page: CodePage): string {
  if (page === 'windows-1252') {
    return Array.from({length: 256}, (_, byte) => WINDOWS_1252_HIGH[byte - 0x80] ?? String.fromCharCode(byte)).join('')
  }
  const differences: Readonly<Record<number, string>> = DIFFERENCES[page]
  return Array.from(Buffer.from(IBM_037, 'hex'), (code, byte) => differences[byte] ?? String.fromCharCode(code)).join(
    '',
  )
}

export function decodePage(bytes: Uint8Array, page: CodePage): string {
  const table = charactersOf(page)
  const units = Buffer.allocUnsafe(bytes.length * 2)
  for (let index = 0; index < bytes.length; index++) units.writeUInt16LE(table.charCodeAt(bytes[index] ?? 0), index * 2)
  return units.toString('utf16le')
}

/** The bytes, or the first character that the page lacks. */
export function encodePage(text: string, page: CodePage): Buffer | {missing: string} {
  let reverse = reverseTables.get(page)
  if (!reverse) {
    reverse = new Map(Array.from(charactersOf(page), (character, byte) => [character.charCodeAt(0), byte]))
    reverseTables.set(page, reverse)
  }
  const bytes = Buffer.allocUnsafe(text.length)
  for (let index = 0; index < text.length; index++) {
    const byte = reverse.get(text.charCodeAt(index))
    if (byte === undefined) return {missing: String.fromCodePoint(text.codePointAt(index) ?? 0)}
    bytes[index] = byte
  }
  return bytes
}
