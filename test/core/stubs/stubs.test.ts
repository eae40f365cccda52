import fc from 'fast-check'
import {expect, it} from 'vitest'
import {readIdl} from '../../../src/core/formats/idl/reader'
import {parseDefineData} from '../../../src/core/formats/natural/define-data'
import {ParameterClauses} from '../../../src/core/formats/natural/parameter-clause'
import {SourceFile} from '../../../src/core/io/source-file'
import {measure} from '../../../src/core/stubs/measure'
import {isObjectName, stubNames} from '../../../src/core/stubs/stub-names'
import {stubSource} from '../../../src/core/stubs/stub-source'
import {idlFile, idlItems, parameterTrees} from '../../support/arbitraries'
import {outline} from '../../support/outline'

const parametersOf = (items) => readIdl(new SourceFile('x', idlFile(items))).libraries[0].programs[0].parameters
const stubOf = (parameters, {decimalMark = '.', program = 'P'} = {}) =>
  stubSource({
    library: 'L',
    program,
    origin: 'x.idl',
    parameters: new ParameterClauses('idl', decimalMark).write(parameters),
    measures: measure(parameters, 1),
  })

it.each([
  ['1 a (A10) 1 b (I4) 1 c (P5.2) 1 d (A100/5,4)', 1, 'MA10,0MI4,0MP5,2MA100,0,5,4.', 2249, 2221, 1],
  ['1 a (A1) in 1 b (A2) out', 0, 'OA1,0SA2,0.', 206, 206, 0],
  ['1 a (A1) in 1 b (A2) out', 2, 'OA1,0SA2,0.', 204, 205, 2],
  ['1 a (AV) in 1 b (AV100) out', 0, 'OA(V)0,0SA(V)0,0.', 209, 209, 2],
  ['1 g (/V) out 2 h (/99) 3 d (D) 1 n (PU9/191)', 1, 'SG(U)1,1,0SG2,1,99SD0,0SG2,0SG1,0MP9,0,191.', 2145, 2145, 2],
  [
    '1 a (B2) 1 b (U2) 1 c (L) 1 d (T) 1 e (I1) 1 f (I2) 1 g (F4) 1 h (K2)',
    1,
    'MB2,0MU2,0ML0,0MT0,0MI1,0MI2,0MF4,0MA2,0.',
    286,
    245,
    1,
  ],
])('measures %j at compression %i', (items, requested, formatBuffer, sendLength, receiveLength, compression) => {
  expect(measure(parametersOf(items), requested)).toMatchObject({formatBuffer, sendLength, receiveLength, compression})
})

it('writes the entry count and send length that a real interface object holds', () => {
  const group = ['A20', 'A10', 'A8', 'A8', 'A20', 'A1'].map((type) => `2 m (${type}/10)`)
  const rest = ['A20', 'A20', 'A8/21', 'N2', 'N4', 'A80', 'I4'].map((type) => `1 f (${type})`)
  const stub = stubOf(parametersOf(['1 g', ...group, ...rest].join('\n')))
  expect([...stub.matchAll(/FORMAT-\d+ := '(.*)'/g)].map(([, piece]) => piece).join('')).toBe(
    'MG1,1MA20,0,10MA10,0,10MA8,0,10MA8,0,10MA20,0,10MA1,0,10MG1,0MA20,0MA20,0MA8,0,21MN2,0MN4,0MA80,0MI4,0.',
  )
  expect(stub).toContain('#RPC-ENTRIES := 15\n')
  expect(stub).toContain('#RPC-SEND := 295\n')
})

it('writes stubs that read back the same, within 72 columns', () => {
  const withoutNames = (parameters) => outline(parameters).map((line) => line.replace(/ \S+/, ''))
  fc.assert(
    fc.property(
      parameterTrees(),
      fc.constantFrom('.', ','),
      fc.string({maxLength: 128, unit: 'binary'}),
      (items, decimalMark, program) => {
        const parameters = parametersOf(idlItems(items).join('\n'))
        const stub = stubOf(parameters, {decimalMark, program})
        expect(Math.max(...stub.split('\n').map((line) => [...line].length))).toBeLessThanOrEqual(72)
        expect(withoutNames(parseDefineData(new SourceFile('x', stub), {}).parameters)).toEqual(
          withoutNames(parameters),
        )
      },
    ),
  )
})

it("lays the stub's own fields exactly over its request, clear of the parameters' names", () => {
  const stub = stubOf(parametersOf('1 RPC-SEND (A1) 1 rpc-send (A1)'))
  const asParameters = stub
    .replace('\nLOCAL\n', '\n')
    .replace(' INIT <15>', '')
    .replace('1 REDEFINE #RPC2-REQUEST', '1 #OVER')
    .replaceAll(/FILLER (\d+)X/g, 'GAP (A$1)')
  const {parameters} = parseDefineData(new SourceFile('x', asParameters), {})
  expect(parameters.slice(0, 3).map(({name}) => name)).toEqual(['#RPC-SEND', '#RPC-SEND-2', '#RPC2-REQUEST'])
  expect(parameters[3].members.reduce((sum, {type}) => sum + type.length, 0)).toBe(parameters[2].dimensions[0].upper)
})

it('shortens names without touching those that fit', () => {
  const names = stubNames([
    {name: 'writeToFile'},
    {name: 'writeToFolder'},
    {name: 'WRITETO2'},
    {name: 'getOrder', alias: 'ord-get'},
    {name: '1st.call'},
  ])
  expect(Object.fromEntries(names)).toEqual({
    WRITETOFILE: 'WRITETOF',
    WRITETOFOLDER: 'WRITETO3',
    WRITETO2: 'WRITETO2',
    GETORDER: 'ORD-GET',
    '1ST.CALL': 'P1STCALL',
  })
})

it('gives any programs distinct object names', () => {
  fc.assert(
    fc.property(
      fc.array(fc.record({name: fc.string({minLength: 1, maxLength: 12, unit: fc.constantFrom(...'aA1./ü')})}), {
        maxLength: 60,
      }),
      (programs) => {
        const names = [...stubNames(programs).values()]
        expect(names.every(isObjectName) && new Set(names).size === names.length).toBe(true)
      },
    ),
  )
})

it('gives each field of a stub a legal name, and each name that a statement uses to one field', () => {
  const name = fc.oneof(
    fc.constantFrom('id', 'ID', 'id-2', '#id', 'RPC-SEND', 'a$b', 'a@b', 'a_b', 'größe', 'count'),
    fc.stringMatching(/^x{29,31}[ab]?$/),
  )
  const item = (depth) =>
    fc.record({name, members: depth === 0 ? fc.constant([]) : fc.array(item(depth - 1), {maxLength: 3})})
  const lines = (items, level) =>
    items.flatMap(({name, members}) => [
      `${level} ${name} ${members.length ? '' : '(A1)'}`,
      ...lines(members, level + 1),
    ])
  fc.assert(
    fc.property(fc.array(item(2), {minLength: 1, maxLength: 4}), (items) => {
      const [data, code] = stubOf(parametersOf(lines(items, 1).join('\n'))).split('END-DEFINE')
      let top
      const fields = Array.from(data.matchAll(/^ *(\d) (?!REDEFINE|FILLER)(\S+)/gm), ([, level, name]) => ({
        name,
        top: level === '1' ? (top = name) : top,
      }))
      for (const {name} of fields) expect(name).toMatch(/^#[A-Z0-9#$@_-]{1,31}$/)
      expect(new Set(fields.map(({top, name}) => `${top}.${name}`)).size).toBe(fields.length)
      for (const used of code.replace(/'.*?'/g, '').match(/#[^\s(]+/g))
        expect([used, fields.filter(({name}) => name === used).length]).toEqual([used, 1])
    }),
  )
})
