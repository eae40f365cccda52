import fc from 'fast-check'
import {expect, test} from 'vitest'
import {parseExactJson} from '../../../src/core/rpc/exact-json'
import {cutAndRepeated} from '../../support/arbitraries'

const LONG = '12345678901234567890'
const SAMPLE = String.raw`{"a": [${LONG}, -0.${LONG}e-2, 1e5, true], "s\\": "\"${LONG}\"\\", "${LONG}": {"n": null}}`
const REFUSAL = /^the data is (not valid JSON: |nested more than)/

/** The exact value, with its strings read as numbers wherever JSON.parse has a number. */
function rounded(exact, plain) {
  if (typeof plain === 'number') return Number(exact)
  if (typeof exact !== 'object' || exact === null) return exact
  const entries = Object.entries(exact).map(([key, value]) => [key, rounded(value, plain[key])])
  return Array.isArray(exact) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

test('keeps every digit of a long number, and leaves strings and short numbers alone', () => {
  expect(parseExactJson(SAMPLE)).toEqual({
    a: [LONG, `-0.${LONG}e-2`, 100_000, true],
    's\\': `"${LONG}"\\`,
    [LONG]: {n: null},
  })
  expect(parseExactJson('[123456789012345, 1234567890123456, 1e-00000000000000001]')).toEqual([
    123_456_789_012_345,
    '1234567890123456',
    0.1,
  ])
})

test.each([`0${LONG}`, `{${LONG}: 1}`, `${LONG}.`, `1.2.${LONG}`])('refuses %s', (text) => {
  expect(() => parseExactJson(text)).toThrow(REFUSAL)
})

test('does not quote a short text that it refuses', () => {
  expect(() => parseExactJson('{"pin": x}')).toThrow(/^the data is not valid JSON: Unexpected token 'x'$/)
})

test('reads a string of millions of escapes, and refuses one that is cut', () => {
  const start = `[${LONG}, "${'\\"'.repeat(4_000_000)}`
  const [number, text] = parseExactJson(`${start}"]`)
  expect([number, text.length]).toEqual([LONG, 4_000_000])
  expect(() => parseExactJson(start)).toThrow(REFUSAL)
})

test('refuses more than 1000 levels, and counts no bracket in a string', () => {
  const nested = (depth, inner) => '['.repeat(depth) + inner + ']'.repeat(depth)
  expect(parseExactJson(nested(1000, '"\\"[{"')).flat(Infinity)).toEqual(['"[{'])
  expect(parseExactJson(`[${'{},'.repeat(2000)}1]`)).toHaveLength(2001)
  expect(() => parseExactJson(nested(1000, '{}'))).toThrow('the data is nested more than 1000 levels deep')
})

test('accepts what JSON.parse accepts, with the same values, and nothing else', () => {
  const anyJson = fc.json().map((json) => `[${LONG}, ${json}]`)
  fc.assert(
    fc.property(fc.oneof(cutAndRepeated(SAMPLE), anyJson, anyJson.chain(cutAndRepeated)), (text) => {
      let plain
      try {
        plain = JSON.parse(text)
      } catch {
        expect(() => parseExactJson(text)).toThrow(REFUSAL)
        return
      }
      expect(rounded(parseExactJson(text), plain)).toEqual(plain)
    }),
    {numRuns: 2000},
  )
})
