import fc from 'fast-check'
import {expect, it} from 'vitest'
import {readIdl} from '../../../../src/core/formats/idl/reader'
import {SourceFile} from '../../../../src/core/io/source-file'
import {damaged, idlFile, idlItems, idlProgram, parameterTrees} from '../../../support/arbitraries'
import {fixture, read} from '../../../support/files'
import {faults, outline} from '../../../support/outline'

const parse = (text) => readIdl(new SourceFile('x.idl', text))
const struct = (name, items) => `struct '${name}' is define data parameter ${items} end-define\n`

it('reads the whole grammar', () => {
  const {libraries, diagnostics} = parse(`* heading
    LIBRARY 'Lib' : 'LibAlias' IS /* no closing mark
    program 'ORD-GET':'getOrder'is Define Data Parameter
      01 #IN (av) in
      1 input (/1:v) In Out
        * inside a block
        2 _a/b (NU5.2/0:4,2) aligned
        2 Æ ('Later'/V9)
      1 FILLER (KV10 / V , V) INOUT 1 PCB (A8) IMS out * trailing
      1 Pick choice 2 One (P0.3
        /3)
    END-DEFINE
    ${struct('LATER', "1 x (T) 1 y ('Last')")}${struct('Last', '1 z (F8)')}
    library 'Two' is ${idlProgram('1 a (L)', 'ORD-GET')}** End of file`)
  expect(diagnostics).toEqual([])
  const [program] = libraries[0].programs
  expect([libraries[0].alias, program.alias, libraries[1].name]).toEqual(['LibAlias', 'getOrder', 'Two'])
  expect(outline(program.parameters).join('|')).toBe(
    '1 #IN AV in|1 input /V inout|2 _a/b NU5.2/0:4,2|2 Æ /V9|3 x T|3 y|4 z F8|1 FILLER KV10/V,V inout|1 PCB A8 out|1 Pick inout|2 One P0.3/3',
  )
  expect([program.parameters[1].members[0].aligned, program.parameters[3].ims, program.parameters[4].choice]).toEqual([
    true,
    true,
    true,
  ])
})

it.each([
  ['1 a (X1)', 'idl-type', '20010002'],
  ['1 a (I3)', 'idl-type', '20010002'],
  ['1 a (N7,2)', 'idl-type', '20010002'],
  ['1 a (N90.10)', 'idl-type', '20010002'],
  ['1 a (L1)', 'idl-length-not-allowed', '20010004'],
  ['1 a (A)', 'idl-length-missing', '20010005'],
  ["1 a ('none')", 'idl-unknown-struct', '20010026'],
  ['1 a (A1) sideways', 'idl-syntax', '20010001'],
  ['1 a (A1) out in', 'idl-syntax', '20010001'],
  ['1 a (A1 in', 'idl-syntax', '20010001'],
  ['1 9a (A1)', 'idl-syntax', '20010001'],
  ['1 a (A1/5,V)', 'idl-array', undefined],
  ['1 a (A1/2:V)', 'idl-array', undefined],
  ['1 a (A1/0)', 'idl-array', undefined],
  ['1 a (A1/1,1,1,1)', 'idl-array', undefined],
  ['1 a', 'idl-empty-group', undefined],
  ['1 a 3 b (A1)', 'idl-level', undefined],
  ['1 a (A1) 2 b (A1)', 'idl-level', undefined],
  ['1 a (A1) 0 b (A1)', 'idl-level', undefined],
  ['1 g 2 h 3 a (A1) 1 i 2 j 3 b (A1) 100 c (A1)', 'limit-exceeded', undefined],
])('refuses %j', (items, code, entirexCode) => {
  expect(parse(idlFile(items)).diagnostics).toEqual([expect.objectContaining({line: 4, code, entirexCode})])
})

it.each([
  ['', ['1 idl-no-library']],
  [idlProgram('1 a (L)'), ['1 idl-no-library']],
  ["library 'L' is", ['1 idl-empty-library']],
  [`library L is\n${idlProgram('1 a (L)')}`, ['1 idl-string-expected']],
  [`library 'L is\n${idlProgram('1 a (L)')}`, ['1 idl-string-unclosed']],
  [idlFile(''), ['2 idl-no-parameters']],
  [idlFile('1 a (A8) IMS'), ['2 idl-only-ims']],
  [idlFile('1 a (L)') + idlProgram('1 a (L)', 'p'), ['6 idl-duplicate-program']],
  [idlFile('1 a (L)') + idlFile('1 a (L)'), ['6 idl-duplicate-library']],
  [idlFile("1 a ('A')") + struct('A', "1 b ('B')") + struct('B', "1 a ('A')"), ['7 idl-recursive-struct']],
])('refuses the file %j', (text, expected) => expect(faults(parse(text).diagnostics)).toEqual(expected))

it('reports every error, and keeps the programs that have none', () => {
  const text =
    idlFile('1 a (Q)\n1 b (A1) ?\n1 c (D8)').replace('end-define', '') +
    idlProgram('1 d (L)', 'GOOD') +
    idlProgram("1 e ('S')", 'USER') +
    struct('S', '1 f (A)')
  const {libraries, diagnostics} = parse(text)
  expect(faults(diagnostics)).toEqual([
    '4 idl-type',
    '5 idl-syntax',
    '6 idl-length-not-allowed',
    '8 idl-syntax',
    '16 idl-length-missing',
  ])
  expect(libraries[0].programs.map((program) => program.faults.length > 0)).toEqual([true, false, true])
})

it.each([
  ['fields', 40, (next) => `1 a ('${next}') 1 b ('${next}')`],
  ['levels', 20_000, (next) => `1 a ('${next}')`],
])('refuses structs that expand to too many %s', (what, count, items) => {
  const structs = Array.from({length: count}, (_, n) => struct(`S${n}`, n < count - 1 ? items(`S${n + 1}`) : '1 a (L)'))
  const [program] = parse(idlFile("1 a ('S0')") + structs.join('')).libraries[0].programs
  expect(program.faults[0].message).toMatch(new RegExp(`more than \\d+ ${what}`))
})

it('reads any tree as it was written', () => {
  fc.assert(
    fc.property(parameterTrees(), fc.constantFrom('\n', ' ', ' /* note\n', '\t\f\n* note\n'), (items, separator) => {
      const lines = idlItems(items)
      const [program] = parse(idlFile(lines.join(separator))).libraries[0].programs
      expect(outline(program.parameters)).toEqual(
        lines.map((line) => line.replace(/[()]/g, '').replace(/ +/g, ' ').trim()),
      )
    }),
  )
})

it('ends, and places each error, whatever the damage', () => {
  fc.assert(
    fc.property(
      damaged(read(fixture('idl/orders.idl')), ['(', ')', "'", '/*', '\n', ' 1 ', ' program ', ':', ' end-define ']),
      (text) => {
        const {diagnostics} = parse(text)
        expect(diagnostics.length).toBeLessThan(40)
        for (const {line, column} of diagnostics)
          expect(column).toBeLessThanOrEqual(text.split('\n')[line - 1].length + 1)
      },
    ),
    {numRuns: 2000},
  )
})
