import {expect, test} from 'vitest'
import {readCobol} from '../../../src/core/formats/cobol/reader'
import {clientStubIn} from '../../../src/core/formats/natural/client-stub'
import {parseDefineData} from '../../../src/core/formats/natural/define-data'
import {referencesIn} from '../../../src/core/formats/natural/references'
import {SourceFile} from '../../../src/core/io/source-file'
import {STUB_MARK, targetOf} from '../../../src/core/sources/own-stub'

/** More repetitions than a regular expression can keep on its stack. */
const MANY = 12_000_000

const sourceOf = (text) => new SourceFile('input', text)

test('refuses an endless line of COBOL', () => {
  expect(() => readCobol(sourceOf(`01 A PIC X VALUE '${'A'.repeat(MANY)}'.`), {format: 'free'})).toThrow(
    'this line has more than 1000000 characters',
  )
})

test('refuses an endless Natural name for its last character', () => {
  expect(() => parseDefineData(sourceOf(`DEFINE DATA PARAMETER 1 ${'Ω'.repeat(MANY)}! (A1) END-DEFINE`), {})).toThrow(
    'expected a name after the level number',
  )
})

test('finds a function behind endless operators', () => {
  expect(referencesIn(sourceOf(`${'/'.repeat(MANY)}NEXT(<1>)`))).toMatchObject([{kind: 'function', name: 'NEXT'}])
})

test('takes the first run of format buffer entries that ends in a period', () => {
  const {formatBuffer} = clientStubIn(sourceOf(`#A := 'MA8${',1'.repeat(MANY)} MA1,0' - 'OI4,0,2.' CALLNAT 'NATCLT'`))
  expect(formatBuffer).toBe('MA1,0OI4,0,2.')
})

test('reads the target of a stub whose name goes on without end', () => {
  const text = `${STUB_MARK}\n#RPC-PROGRAM := 'P'\n#RPC-LIBRARY := ${"'L' -\n".repeat(MANY / 2)}`
  expect(targetOf(text).program).toBe('P')
})
