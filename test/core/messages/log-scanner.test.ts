import fc from 'fast-check'
import {expect, it} from 'vitest'
import {Catalogue} from '../../../src/core/messages/catalogue'
import {mentionsIn} from '../../../src/core/messages/line-rules'
import {LogScanner, codeShapes} from '../../../src/core/messages/log-scanner'
import {read} from '../../support/files'

const catalogue = new Catalogue()
const shapes = codeShapes(catalogue)
const linesOf = (file) =>
  read(import.meta.dirname, file)
    .trimEnd()
    .split('\n')
const FORMS = linesOf('forms.log')
const LOOK_ALIKES = linesOf('look-alikes.log')
const FOUND =
  `00070007, 00740074, 00130207 NAT6974, 00070007, 02150148, 02150148, 00030067, 00070007, 00740074, 10050082,
  ETBD0282, NAT6971, NAT6972, NAT1257, 10020017, 10053009, 20000001 00070007, 10010007 10050118, 04000002, 20020002,
  00130315, 02150148, 00070007, 02150148, 00070007, ETBD0286 00210043, 10140082 NAT0082, 08000211 00740074, 10050033, 20110301`.split(
    /,\s+/,
  )

function scan(text, chunkSize = Infinity) {
  const found = new Set()
  const scanner = new LogScanner(catalogue, shapes, (line, mentions) =>
    mentions.forEach(({code}) => found.add(`${line} ${code}`)),
  )
  for (let bytes = Buffer.from(text); bytes.length > 0; bytes = bytes.subarray(chunkSize))
    scanner.push(bytes.subarray(0, chunkSize))
  scanner.end()
  return [...found]
}
const codesOf = (line) =>
  scan(line)
    .map((each) => each.slice(2))
    .join(' ')

it.each(FORMS.map((line, index) => [line, FOUND[index]]))('finds %s', (line, codes) =>
  expect(codesOf(line)).toBe(codes),
)

it.each([
  ['\x1b[31m10050118\x1b[0m No SVM file/record found but required', '10050118'],
  ['call failed with 02150373', '02150373'],
  ['EntireX RPC server returned 10050088.', '10050088'],
  ['EntireX: 00080003', '00080003'],
  ['errorCode=00200094 user=x', '00200094'],
  ['ERROR [main] 00370041', '00370041'],
  ['error 1005/0082', '10050082'],
  ['broker error 9999 0001: new class', '99990001'],
  ['Broker Error 8001 0004: own code', '80010004'],
  ['{"errorCode":148,"errorClass":215}', '02150148'],
  ['70007 Service not registered', '00070007'],
  ['ENTIREX ERROR 130999', '00130999'],
  ['Broker\u00a0Error\u00a00007\u00a00007', '00070007'],
  ['{"code":"00070007","message":"Service not registered"}', '00070007'],
  ['{"msg":"call failed\\nNAT0082 Invalid command"}', 'NAT0082'],
  ['<errorCode>00070007</errorCode>', '00070007'],
  ['2026-03-11;ERROR;00070007;', '00070007'],
  ['09:14:02:00070007 Service not registered', '00070007'],
  ['EntireX error 1005 0082 2026-03-11', '10050082'],
  ['(NAT0082)', 'NAT0082'],
])('finds, by the same rules, %j', (line, codes) => expect(codesOf(line)).toBe(codes))

it.each([
  ...LOOK_ALIKES,
  'ERROR 20110301 nightly batch did not start',
  'ERROR customer 10020017 is unknown',
  'EntireX started on 20161005',
  'EntireX wrote 10000001 bytes',
  'EntireX heap used=10050082',
  'EntireX broker listening on host:10052',
  'error: 10050082 bytes left',
  'installer error 80070007',
  'error in /var/log/10050082/out',
  'error 10050082.tmp is locked',
  'error 100500821',
  'zip code 10050082',
  'school class 7, number 7',
  'library NAT0082X, file NAT0082.txt, SENAT0082',
])('passes over %j', (line) => expect(scan(line)).toEqual([]))

it('finds a code anywhere around the edge of its window', () => {
  for (let offset = 261_080; offset < 261_135; offset++) {
    expect(
      scan(`${'x\n'.repeat(1000)}${'y'.repeat(offset - 2000)} error 10050082\nNAT0082\n${'z'.repeat(3000)}`),
    ).toEqual(['1001 10050082', '1002 NAT0082'])
  }
})

it('finds what the rules find line by line, however the stream is cut', () => {
  const line = fc.oneof(
    fc.constantFrom(...FORMS, ...LOOK_ALIKES),
    fc.nat(60_000).map((length) => 'ab '.repeat(length)),
  )
  fc.assert(
    fc.property(
      fc.array(line, {maxLength: 25, size: 'max'}),
      fc.integer({min: 500, max: 400_000}),
      (lines, chunkSize) => {
        const expected = lines.flatMap((text, index) =>
          mentionsIn(catalogue, text).map(({code}) => `${index + 1} ${code}`),
        )
        expect(scan(lines.join('\r\n'), chunkSize)).toEqual(expected)
      },
    ),
    {numRuns: 50},
  )
})
