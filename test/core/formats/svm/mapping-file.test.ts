import fc from 'fast-check'
import {expect, it} from 'vitest'
import {parseMappingFile} from '../../../../src/core/formats/svm/mapping-file'
import {factsOf, parseRecord} from '../../../../src/core/formats/svm/record'
import {encode} from '../../../../src/core/io/encoding'
import {record} from '../../../support/mappings'

const textsOf = (bytes) => parseMappingFile('x', bytes).records.map(({text, fault}) => fault ?? text)
const data = fc.uint8Array({maxLength: 300}).map(
  (bytes) =>
    `*FA*${Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\r\n]/g, ' ')}`,
)

it('carries any data part byte for byte, whatever the line ends', () => {
  fc.assert(
    fc.property(fc.array(data, {minLength: 1, maxLength: 4}), fc.constantFrom('\n', '\r\n', '\r'), (parts, lineEnd) => {
      const records = parts.map((part, index) => record('LIB', `P${index}`, part))
      expect(textsOf(Buffer.from(records.join(lineEnd) + lineEnd, 'latin1'))).toEqual(records)
    }),
  )
})

it('notices a cut or a wrap at any place', () => {
  const text = record('LIB', 'P', '*FA*MA8,0MA8,0.  ')
  for (let at = 1; at < text.length; at++) {
    for (const damaged of [text.slice(0, at), `${text.slice(0, at)}\n${text.slice(at)}`]) {
      expect(parseMappingFile('x', Buffer.from(damaged)).records[0].fault, `at ${at}`).toBeDefined()
    }
  }
})

it.each([
  ['utf-8', '\ufeff', '\r\n\x1a'],
  ['utf-16le', '\ufeff', '\r\n'],
  ['IBM-1047', '', '\x85'],
])('reads %s', (encoding, start, end) => {
  expect(textsOf(encode(start + record('LIB', 'P') + end, encoding, 'x'))).toEqual([record('LIB', 'P')])
})

it('shows only a time that exists, and accepts an envelope that it has not seen', () => {
  expect(factsOf(parseRecord(record('L', 'P', '*FA*', '202302301200000'))).created).toBeNull()
  expect(parseRecord(record('L', 'P').replace('*BMF*', '*NEW*').slice(0, 350))).toMatchObject({
    program: 'P',
    fault: undefined,
  })
})
