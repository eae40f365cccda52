import {expect, test} from 'vitest'
import {readProjectSettings} from '../../../src/core/formats/natural/project-settings'
import {erxMappingOf, erxRecord} from '../../../src/core/formats/svm/erx-mapping'
import {ENVELOPE_LENGTH} from '../../../src/core/formats/svm/record'
import {JsonFile} from '../../../src/core/io/json-file'
import {SourceFile} from '../../../src/core/io/source-file'
import {tree} from '../../support/files'
import {readOne} from '../../support/natural'

const nested = (open, close, depth) => open.repeat(depth) + close.repeat(depth)
const jsonFile = (text) => new JsonFile(new SourceFile('a.json', text), 'config-invalid')

test('reads a JSON file of 99 levels, and refuses a deeper one, whole or cut', () => {
  expect(() => jsonFile(nested('[', ']', 99))).not.toThrow()
  for (const text of [nested('[', ']', 100), '{"a":'.repeat(50_000)])
    expect(() => jsonFile(text)).toThrow('the JSON is nested more than 99 levels deep')
})

test.each([100, 50_000])('refuses project settings of %i levels', (depth) => {
  const folder = tree({'.natural': nested('<a>', '</a>', depth)})
  expect(() => readProjectSettings(`${folder}/.natural`)).toThrow('nested more than 99 levels deep')
})

test('takes a mapping with endless levels for damaged', () => {
  const envelope = erxRecord('L', 'P', {}, '2026-01-31 12:00:00').slice(0, ENVELOPE_LENGTH)
  const slots = nested('{"size":1,"members":[', ']}', 20_000)
  const text = `${envelope}{"version":1,"areas":[{"argument":0,"offset":0,"slots":[${slots}]}]}`
  expect(erxMappingOf({text}, {parameters: []})).toBe('its data part is damaged')
})

test('refuses Natural local data of more than 99 levels', () => {
  const groups = Array.from({length: 100}, (_, index) => `${index + 1} #G${index}\n`).join('')
  const {diagnostics} = readOne(`DEFINE DATA LOCAL\n${groups}PARAMETER 1 #A (A1)\nEND-DEFINE\nEND\n`)
  expect(diagnostics).toMatchObject([{code: 'limit-exceeded', line: 101}])
})
