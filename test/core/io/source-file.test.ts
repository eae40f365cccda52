import fc from 'fast-check'
import {execFileSync} from 'node:child_process'
import {truncateSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {EBCDIC_PAGES, decodePage} from '../../../src/core/io/code-pages'
import {parseEncoding} from '../../../src/core/io/encoding'
import {decodeSource, encodeSource, readSource} from '../../../src/core/io/source-file'
import {tree} from '../../support/files'

const iconv = (input, from, to) => execFileSync('iconv', ['-f', from, '-t', to], {input})
const stored = (text, page) => iconv(text, 'UTF-8', page.replace('IBM-', 'IBM'))
const TEXT = 'DEFINE DATA PARAMETER\n1 #GRÖSSE (A10) /* für Ärzte\nEND-DEFINE\n'

describe('decoding', () => {
  it.each(EBCDIC_PAGES)('has the table of %s that glibc has', (page) => {
    const bytes = Buffer.from([...Array(256).keys()])
    expect(decodePage(bytes, page)).toBe(iconv(bytes, page.replace('-', ''), 'UTF-8').toString())
  })

  const forms = {
    'UTF-8': Buffer.from(TEXT),
    'a byte order mark': Buffer.from(`\ufeff${TEXT}`),
    CRLF: Buffer.from(TEXT.replaceAll('\n', '\r\n')),
    CR: Buffer.from(TEXT.replaceAll('\n', '\r')),
    'UTF-16LE': stored(`\ufeff${TEXT}`, 'UTF-16LE'),
    'UTF-16BE': stored(`\ufeff${TEXT}`, 'UTF-16BE'),
    'unmarked UTF-16LE': stored(TEXT, 'UTF-16LE'),
    'unmarked UTF-16BE': stored(TEXT, 'UTF-16BE'),
    'Windows-1252': stored(TEXT, 'CP1252'),
    ...Object.fromEntries(EBCDIC_PAGES.map((page) => [page, stored(TEXT.replaceAll('\n', '\x85'), page)])),
    'EBCDIC with LF': stored(TEXT, 'IBM-037'),
    'EBCDIC records': stored(
      TEXT.replace(/(.*)\n/g, (_, line) => line.padEnd(80)),
      'IBM-273',
    ),
  }
  it.each(Object.keys(forms))('reads %s, and stores it again as it was', (form) => {
    const source = decodeSource('x', forms[form])
    expect(source.text).toBe(TEXT)
    expect(encodeSource('x', source.text, source.storage)).toEqual(forms[form])
  })

  it('drops a closing Ctrl-Z', () => expect(decodeSource('x', Buffer.from(`${TEXT}\x1a`)).text).toBe(TEXT))

  it('reads the signs that Windows-1252 adds to Latin-1', () => {
    expect(decodeSource('x', stored('price € “net” …', 'CP1252')).text).toBe('price € “net” …')
  })

  it.each(['IBM-037', 'IBM-500', 'IBM-1047', 'IBM-273'])('tells %s by its brackets', (page) => {
    const text = 'a list [1] of more [2] things at x@y\n'
    expect(decodeSource('x', stored(text, page)).text).toBe(text)
  })

  it('doubts only the words that an undecided page affects', () => {
    const source = decodeSource('x', stored('say hello ! to all\n', 'IBM-500'))
    expect(source.doubtAbout('hello')).toBeUndefined()
    expect(source.doubtAbout(source.text)).toMatch(/IBM-500.*--encoding/)
  })

  it('lets --encoding and the source header decide', () => {
    expect(decodeSource('x', stored('a ! b\n', 'IBM-500'), parseEncoding('cp500')).text).toBe('a ! b\n')
    expect(decodeSource('x', stored('* :CP IBM01141\x85 A§B', 'IBM-1141')).text).toBe('* :CP IBM01141\n A§B')
  })

  it.each([
    ['file-binary', Buffer.from('text\nand \0\x01\x02 more text than zeros')],
    ['git-lfs-pointer', Buffer.from('version https://git-lfs.github.com/spec/v1\n')],
    ['merge-conflict', Buffer.from('a\n<<<<<<< HEAD\nb\n=======\nc\n>>>>>>> other\n')],
    ['text-encoding', Buffer.from([0xef, 0xbb, 0xbf, 0x41, 0xff])],
    ['text-encoding', Buffer.from([0xff, 0xfe, 0x41])],
  ])('refuses with %s', (code, bytes) => {
    expect(() => decodeSource('x', bytes)).toThrow(expect.objectContaining({code}))
  })

  it('refuses a file over 64 MB, and an endless device', () => {
    const file = join(tree({big: ''}), 'big')
    truncateSync(file, 64 * 1024 * 1024 + 1)
    for (const path of [file, '/dev/zero']) expect(() => readSource(path)).toThrow(/larger than 64 MB/)
  })

  it('gives text or a named cause for any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({maxLength: 200}), (bytes) => {
        try {
          expect(decodeSource('x', Buffer.from(bytes)).text).not.toMatch(/[\r\0]/)
        } catch (error) {
          expect(error.code).toMatch(/^(file-binary|text-encoding)$/)
        }
      }),
    )
  })
})
