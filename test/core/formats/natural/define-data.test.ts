import fc from 'fast-check'
import {describe, expect, it} from 'vitest'
import {parseDefineData} from '../../../../src/core/formats/natural/define-data'
import {storageLength} from '../../../../src/core/formats/natural/storage'
import {SourceFile} from '../../../../src/core/io/source-file'
import {InputFailure, failAt} from '../../../../src/core/model/diagnostic'
import {measure} from '../../../../src/core/stubs/measure'
import {damaged} from '../../../support/arbitraries'
import {area, readAll, readOne, subprogram} from '../../../support/natural'
import {faults, outline} from '../../../support/outline'

const sizes = ({program}) => [measure(program.parameters, 1).fields, storageLength(program.parameters)]

describe('parameter forms', () => {
  it.each([
    ['1 #K (A12)\n1 REDEFINE #K\n2 FILLER 4X', 1, 12],
    ["1 #A (A4)\nLOCAL\n1 #D (D) (EM=YYYY-MM-DD HD='Day')", 1, 4],
    ['1 #M (N7,2/1:2,1:3)', 1, 54],
    ['1 #A (A8/*) /* in\n1 #B (I4)/*out', 2, null],
    ['01 #A(A030) 1 #N (N05.0)', 2, 35],
    ['1 #A (N4.1 / 1:3, 1:2)', 1, 30],
    ['1 #A (A5/0:4)\n1 #B (A5/4)\n1 #C (A1/-1:1)', 3, 48],
    ['1 G (1:3)\n2 A (A2/2)\n2 H (2)\n3 B (P10)', 2, 48],
    ['1 #K (A4) 1 REDEFINE #K\n2 G\n3 X (A1/2)\n3 REDEFINE X\n4 Y (N2)\n1 REDEFINE #K 2 Z (B4)', 1, 4],
    ['1 #A (U10)\n1 #B (N5.10)\n1 #C (D)\n1 #D (T)\n1 #E (L)\n1 #F (F8)\n1 #G (C)\n1 #H HANDLE OF OBJECT', 8, 65],
    ['1 #A\n(A4)\nBY VALUE RESULT\nOPTIONAL', 1, 4],
    ['1 #A (I4/1:V)', 1, null],
    ['1 G (*)\n2 #A (A/1:*) DYNAMIC', 1, null],
    ['1 NAME (A1)\n1 RESULT (A1)\n1 BLÅ/Æ (A1)\n1 ##X@1 (A1)\n1 OBJECT (A1)', 5, 5],
    ['* 1 #DEAD (A9)\n*\n** note\n/* 1 #DEAD (A9)\n1 #A (A1)', 1, 1],
    ['1 #A (A1)\nLOCAL USING PARAMETR\nLOCAL 1 V VIEW OF PARAMETERS 1 REDEFINE PARAMETER2', 1, 1],
    ['', 0, 0],
  ])('%j', (items, fields, storage) => expect(sizes(readOne(subprogram(items)))).toEqual([fields, storage]))

  it.each([
    ['1 #G\n2 #N (N3)\n2 #P (P6)\n1 REDEFINE #G\n2 #ALL (A8)', '5 natural-redefine', /8 bytes over the 7/],
    ['1 #A (A) DYNAMIC\n1 REDEFINE #A\n2 #B (A1)', '3 natural-redefine', /dynamic/],
    ['1 REDEFINE #NONE\n2 #B (A1)', '2 natural-redefine', /#NONE/],
    ['1 #A (X10)', '2 natural-format', /X10/],
    ['1 #A (I3)', '2 natural-format', /1 or 2 or 4/],
    ['1 #A (A)', '2 natural-format', /DYNAMIC/],
    ['1 #A (A5) DYNAMIC', '2 natural-format', /no length/],
    ['1 #A (N0)', '2 natural-format', /length/],
    ['1 #A (A1 0)', '2 natural-syntax', /"\)"/],
    ['1 #A (A10\n1 #B (A1)', '2 natural-syntax', /"\)"/],
    ['1 #A (A1/5:2)', '2 natural-array', /below/],
    ['1 #A (A1/1,1,1,1)', '2 natural-array', /3 dimensions/],
    ['1 #A (A1/*:*)', '2 natural-array', /only one/],
    ['1 #A (A1/#MAX)', '2 natural-constant', /#MAX/],
    ['1 #A (A1) INIT <"x">', '2 natural-parameter-clause', /INIT/],
    ['1 #G\n1 #A (A1)', '2 natural-empty-group', /#G/],
    ['1 #A (A1)\n2 #B (A1)', '3 natural-level', /not a group/],
    ['2 #B (A1)', '2 natural-level', /no group/],
    ['100 #B (A1)', '2 limit-exceeded', /99/],
    ['LOCAL USING L\nPARAMTER\n1 #A (A1)', '3 natural-syntax', /expected PARAMETER/],
    ['1 #A (A1)\n#B (A1)', '3 natural-syntax', /#B/],
  ])('refuses %j', (items, fault, message) => {
    const {program, diagnostics} = readOne(subprogram(items))
    expect([program, faults(diagnostics)]).toEqual([undefined, [fault]])
    expect(diagnostics[0].message).toMatch(message)
  })
})

describe('directions', () => {
  it.each([
    ['(A1) /* IN', 'in'],
    ['(A1)/*out', 'out'],
    ['(A1) /* InOut', 'inout'],
    ['(A1) /* in /** :in', 'in'],
    ['(A1) /** :out', 'inout'],
    ['(A1) /* :IN', 'inout'],
    ['(A1)\n/* IN', 'inout'],
    ['(A1) BY VALUE', 'in'],
    ['(A1) BY VALUE RESULT', 'inout'],
    ['\n2 #B (A1) /* in', 'inout'],
    ['\n2 #B (A1) BY VALUE', 'in'],
    ['/* out\n2 #B (A1) /* in', 'out'],
  ])('1 #A %j is %s', (rest, direction) => {
    const {program, diagnostics} = readOne(subprogram(`1 #A ${rest}`))
    expect([program.parameters[0].direction, diagnostics]).toEqual([direction, []])
  })

  it.each(['INIT <1>', 'in case of error', 'output area'])('warns of /* %s', (comment) => {
    const {program, diagnostics} = readOne(subprogram(`1 #A (A1) /* ${comment}`))
    expect([program.parameters[0].direction, faults(diagnostics)]).toEqual(['inout', ['2 direction-comment']])
  })
})

it.each([
  ['1 #A (A1) BY VALUE /* OUT', '2 direction-comment'],
  ['1 #A (A1)\n1 #a (A2)', '3 natural-duplicate-name'],
])('warns of %j', (items, fault) => {
  expect(faults(readOne(subprogram(items)).diagnostics)).toEqual([fault])
})

describe('the rest of a program', () => {
  it('is stepped over, whatever it holds', () => {
    const text = `* DEFINE DATA END-DEFINE\nOPTIONS TQMARK=OFF\ndefine data\nlocal\n1 #S (A20) init <'END-DEFINE /* ''('>\n1 #X (A8/*) 1 PARAMETER (A1)
      parameter\nusing p\nindependent\n1 +I (A1)\nparameter 1 #B (A2)\nend-define\n((( ' DEFINE DATA PARAMETER 1 #NO (A1)`
    expect(outline(readOne(text, {'LIB/P.NSA': area('1 #A (A1)')}).program.parameters)).toEqual([
      '1 #A A1 inout',
      '1 #B A2 inout',
    ])
  })

  it('may hold binary bytes', () => expect(sizes(readOne(`${subprogram('1 #A (A1)')}\0\xff`))).toEqual([1, 1]))

  it('may have sequence numbers', () => {
    expect(sizes(readOne(subprogram('1 #A (A3)').replace(/.+/g, (line) => `${line.padEnd(72)}00000010`)))).toEqual([
      1, 3,
    ])
  })

  it('may be all there is', () => expect(sizes(readOne("WRITE 'x'\nEND\n"))).toEqual([0, 0]))

  it.each([
    ['', '1 natural-no-source'],
    ['DEFINE DATA PARAMETER\n1 #A (A1)\n', '1 natural-syntax'],
    ['DEFIN DATA PARAMETER\n1 #A (A1)\nEND-DEFINE\nEND', '3 natural-syntax'],
  ])('is not made up for %j', (text, fault) => expect(faults(readOne(text).diagnostics)).toEqual([fault]))

  it('takes constants from areas that stand first', () => {
    const text =
      'DEFINE DATA GLOBAL USING G\nLOCAL USING ABSENT\nLOCAL 1 #MAX (I2)\nCONST <4>\nPARAMETER\n1 #A (A5/1:#MAX)\n1 G (#ROWS)\n2 #B (A1/#MAX)\nEND-DEFINE'
    expect(sizes(readOne(text, {'LIB/G.NSG': 'DEFINE DATA GLOBAL\n1 #ROWS (I4) CONSTANT<3>\nEND-DEFINE'}))).toEqual([
      2, 32,
    ])
  })
})

describe('INCLUDE', () => {
  it('may stand before DEFINE DATA, with or without its copycode', () => {
    for (const others of [{}, {'LIB/BANNER.NSC': '* banner'}]) {
      expect(sizes(readOne(`INCLUDE BANNER\n${subprogram('1 #A (A4)')}`, others))).toEqual([1, 4])
    }
  })

  it('brings in parameters, with operands', () => {
    const {program} = readOne(subprogram("1 G\nINCLUDE F '#X' '7'\n1 #Z (L)"), {'LIB/F.NSC': '2 &1& (A&2&)'})
    expect(outline(program.parameters)).toEqual(['1 G inout', '2 #X A7', '1 #Z L inout'])
  })

  it('fails where the missing copycode could hold the parameters', () => {
    for (const text of ['INCLUDE DEFS\nEND', subprogram('INCLUDE DEFS')])
      expect(readOne(text).diagnostics[0].code).toBe('object-not-found')
  })

  const chain = (count, body) =>
    Object.fromEntries(
      Array.from({length: count}, (_, n) => [`LIB/C${n}.NSC`, n < count - 1 ? body(`INCLUDE C${n + 1}\n`) : '']),
    )
  it.each([
    ['a cycle', {'LIB/C0.NSC': 'INCLUDE C1', 'LIB/C1.NSC': 'INCLUDE C0'}, 'include-cycle'],
    ['33 levels', chain(33, (line) => line), 'limit-exceeded'],
    ['doubling', chain(30, (line) => line + line), 'limit-exceeded'],
    ['32 levels', chain(32, (line) => line), undefined],
  ])('meets %s', (_, files, code) => expect(readOne(subprogram('INCLUDE C0'), files).diagnostics[0]?.code).toBe(code))

  it('refuses a data area that uses itself', () => {
    expect(readAll({'LIB/P.NSA': area('USING P')})['LIB/P'].diagnostics[0].code).toBe('include-cycle')
  })
})

describe('the internal format', () => {
  const lines = [
    '**C           0   a comment',
    '**DS          0         1ORDER',
    '**DK          0   N7,2  2TOTAL',
    '**DK          0   A  12 2CODE',
    '**DR          0        R2CODE',
    '**DFR         0   A4    3PREFIX',
    '**DS I1       0         2LINES                           (1:20)',
    '**DK          0   P5    3QTY',
    '**DF B        0   A     1NOTE',
    '**DE                     DY',
  ]
  it.each(['', '0010'])('is decoded behind the margin %j', (margin) => {
    const {program} = readOne(subprogram('USING P'), {'LIB/P.NSA': lines.map((line) => margin + line).join('\n')})
    expect(outline(program.parameters)).toEqual([
      '1 ORDER inout',
      '2 TOTAL N7.2',
      '2 CODE A12',
      '2 LINES /20',
      '3 QTY P5',
      '1 NOTE AV inout',
    ])
  })

  it.each([
    `${lines[1]}\n${lines[2]}\n**DE                     BV`,
    '/*C               S                *  text',
    '* only a comment',
  ])('is never taken as empty: %j', (text) => {
    expect(readOne(subprogram('USING P'), {'LIB/P.NSA': text}).program).toBeUndefined()
  })
})

it('gives parameters or a placed error for any damage', () => {
  const text = subprogram(
    "1 G (1:3) /* in\n2 #A (N7,2/1:*)\n1 #K (A4) BY VALUE\n1 REDEFINE #K\n2 FILLER 2X\nLOCAL 1 #M (I2) CONST <4> 1 #S (A1) INIT <'x'>",
  )
  const missing = (name, at) => failAt(at, 'object-not-found', name)
  fc.assert(
    fc.property(damaged(text, ['(', ')', "'", '/*', '*', '\n', ' 1 ', ' USING ', ' INCLUDE ', '/', ',']), (broken) => {
      try {
        const definition = parseDefineData(new SourceFile('x', broken), {
          parameterArea: missing,
          dataArea: missing,
          copycode: missing,
        })
        expect(measure(definition?.parameters ?? [], 1).sendLength).toBeGreaterThan(192)
      } catch (error) {
        expect(error).toBeInstanceOf(InputFailure)
        expect(error.diagnostics[0].line).toBeLessThanOrEqual(broken.split('\n').length)
      }
    }),
    {numRuns: 2000},
  )
})
