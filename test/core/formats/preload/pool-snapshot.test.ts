import fc from 'fast-check'
import {expect, it} from 'vitest'
import {readSnapshot} from '../../../../src/core/formats/preload/pool-snapshot'
import {SourceFile} from '../../../../src/core/io/source-file'
import {fixture, read} from '../../../support/files'
import {faults} from '../../../support/outline'

function parse(text) {
  const rows = []
  return {faults: faults(readSnapshot(new SourceFile('x', text), (row) => rows.push(row))), rows}
}

const SCREEN = read(fixture('pool/list-objects.txt'))
const [TOP, FOOT] = [SCREEN.slice(0, SCREEN.indexOf(' __ SYS')), SCREEN.slice(SCREEN.indexOf('\n\n'))]
const HEADINGS = 'Library Object DBID FNR Loc RLD Use Max Reuse TotalUC ObjSize Sto'.split(' ')
const WIDTHS = [-8, -8, 5, 4, -3, -3, 3, 3, 6, 11, 7, 3]

const cellsOf = (row, mark = ',') => {
  const grouped = (count) => count.toLocaleString('en').replaceAll(',', mark)
  const cells = [
    row.library,
    row.object,
    row.dbid,
    row.fnr,
    'B',
    row.resident ? 'R' : '',
    row.useCount || '',
    9,
    '',
    grouped(row.totalUseCount),
    grouped(row.size),
    Math.ceil(row.size / 4096) * 4,
  ]
  return cells.map(String)
}
const padded = (row) =>
  cellsOf(row).map((cell, index) => (WIDTHS[index] < 0 ? cell.padEnd(-WIDTHS[index]) : cell.padStart(WIDTHS[index])))
const screen = (rows) => rows.map((row) => `${TOP} __ ${padded(row).join(' ')}${FOOT}`).join('')
const table = (rows, line) => rows.map(line).join('\n')

const FORMS = {
  screens: screen,
  'screens with carriage control': (rows) =>
    screen(rows)
      .replace(/^(?=.)/gm, ' ')
      .replace(/^ (?= 17:13)/gm, '1'),
  'padded, with blanks': (rows) => table(rows, (row) => padded(row).join(' ')),
  'unpadded, with blanks': (rows) => table(rows, (row) => cellsOf(row, '').join(' ')),
  'padded, with semicolons': (rows) => table(rows, (row) => `${padded(row).join(';')};`),
  'with bars and a heading': (rows) => `${HEADINGS.join('|')}\n${table(rows, (row) => cellsOf(row).join('|'))}`,
  'with bare commas': (rows) => table(rows, (row) => cellsOf(row).join(',')),
  'a spreadsheet': (rows) =>
    `Pool of Monday,,,\n,,,\n${HEADINGS.join(',')}\n${table(rows, (row) => `"${cellsOf(row).join('","')}"`)}\n,,,,,,,,,,,\n`,
  'a German spreadsheet': (rows) => `sep=;\n${table(rows, (row) => cellsOf(row, '.').join(';'))}`,
  'with a column of notes': (rows) =>
    `${HEADINGS.join(';')};Note\n${table(rows, (row) => `${cellsOf(row).join(';')};ok`)}`,
  'other columns first': (rows) =>
    `${HEADINGS.toReversed().join('\t')}\n${table(rows, (row) => cellsOf(row).reverse().join('\t'))}`,
}

const row = fc.record({
  library: fc.stringMatching(/^[A-Z][A-Z0-9]{0,7}$/),
  object: fc.stringMatching(/^[A-Z][A-Z0-9#-]{0,7}$/),
  dbid: fc.integer({min: 1, max: 65_535}),
  fnr: fc.integer({min: 1, max: 9999}),
  resident: fc.boolean(),
  useCount: fc.nat(999),
  totalUseCount: fc.nat(999_999_999),
  size: fc.integer({min: 90, max: 999_999}),
})

it.each(Object.keys(FORMS))('reads %s', (form) => {
  fc.assert(
    fc.property(
      fc.array(row, {minLength: 1, maxLength: 5}),
      (rows) => void expect(parse(FORMS[form](rows))).toEqual({faults: [], rows}),
    ),
  )
})

it('restores sizes that a spreadsheet took for fractions', () => {
  expect(
    parse('A;B;1;1;B;;;1;;4;3,38;4\nA;C;1;1;B;;;1;;1;5;8\nA;D;1;1;B;;;1;;1;90;4').rows.map(({size}) => size),
  ).toEqual([3380, 5000, 90])
})

it('does not guess a use count where empty cells were lost', () => {
  expect(parse('A B 1 1 B R 1 340 16,148 16\nA C 1 1 B 1 1 5 8,516 12').rows).toMatchObject([
    {useCount: 0, resident: true, totalUseCount: 340},
    {useCount: null, size: 8516},
  ])
})

it.each([
  ['a cut row', (line) => line.slice(0, 72)],
  ['a letter in a number', (line) => line.replace('340', '3O0')],
  ['a row without numbers', (line) => line.slice(0, 22)],
  ['noise', () => 'lost connection'],
])('never skips %s', (_, damage) => expect(parse(SCREEN.replace(/.*ATEST.*/, damage)).faults).toEqual(['10 pool-row']))

it('refuses a file without rows', () => expect(parse(TOP + FOOT).faults).toEqual(['1 pool-empty']))
