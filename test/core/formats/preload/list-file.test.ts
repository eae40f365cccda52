import fc from 'fast-check'
import {expect, it} from 'vitest'
import {
  entriesOf,
  faultsOf,
  lineFor,
  listKind,
  listText,
  parseList,
} from '../../../../src/core/formats/preload/list-file'
import {SourceFile} from '../../../../src/core/io/source-file'
import {faults} from '../../../support/outline'

const parse = (text) => parseList(new SourceFile('X.NST', text))
const NEW = {library: 'LIB', object: 'A/1', dbid: 7, fnr: 123, resident: false}
const LAYOUTS = [
  ['SHOP,ORD-GET,10,32,Y\nSYSDLINP,P,,,', 'LIB,A/1,7,123,N'],
  ['SHOP;ORD-GET;10;32;Y;\nSYSDLINP;P;;;Y;', 'LIB;A/1;7;123;N;'],
  ['SHOP, ORD-GET, 10, 32, Y\nSYSDLINP, P', 'LIB, A/1, 7, 123, N'],
  ['SHOP    ;ORD-GET ;00010;00032;Y\nSYSDLINP;P       ;     ;     ;Y', 'LIB     ;A/1     ;00007;00123;N'],
  ['SHOP    ,ORD-GET ,   10,   32,Y\nSYSDLINP,P       ,     ,     ,Y', 'LIB     ,A/1     ,    7,  123,N'],
  ['10,32,SHOP,ORD-GET,Y\n,,SYSDLINP,P,Y', '7,123,LIB,A/1,N'],
  ['SHOP ORD-GET 10 32 Y\nsysdlinp p', 'LIB A/1 7 123 N'],
  [' SHOP     ORD-GET     10    32 Y\n SYSDLINP P                    Y', ' LIB      A/1          7   123 N'],
  ['SHOP    ORD-GET 0001000032Y\nSYSDLINPP                 Y', 'LIB     A/1     0000700123N'],
]

it.each(LAYOUTS)('reads and continues %j', (body, line) => {
  const list = parse(`**BPL**\n${body}\n`)
  expect(entriesOf(list)).toEqual([
    {library: 'SHOP', object: 'ORD-GET', dbid: 10, fnr: 32, resident: true},
    {library: 'SYSDLINP', object: 'P', dbid: null, fnr: null, resident: true},
  ])
  expect(lineFor(list, NEW).text).toBe(line)
})

it('reads back any entry that it adds, in any layout', () => {
  const number = fc.integer({min: 1, max: 65_535})
  const file = fc.oneof(fc.record({dbid: number, fnr: number}), fc.constant({dbid: null, fnr: null}))
  const names = fc.record({
    library: fc.stringMatching(/^[A-Z][A-Z0-9_-]{0,7}$/),
    object: fc.stringMatching(/^[A-Z][A-Z0-9/#&-]{0,7}$/),
    resident: fc.boolean(),
  })
  fc.assert(
    fc.property(fc.constantFrom(...LAYOUTS), fc.array(fc.tuple(names, file), {maxLength: 4}), ([body], parts) => {
      const list = parse(`**BPL**\n${body}\n`)
      const added = parts.map(([one, other]) => ({...one, ...other}))
      const text = listText({...list, body: [...list.body, ...added.map((entry) => lineFor(list, entry))]})
      expect(entriesOf(parse(text)).slice(2)).toEqual(added)
    }),
    {numRuns: 500},
  )
})

it('names each bad line', () => {
  const lines = ['A,B,10', 'A,B,0,1', 'A,B,1,65536', '1A,B', 'A,TOOLONGNAME', 'A,#', 'A,B,1,1,X', 'A,B,1,1,Y,MORE']
  expect(faults(faultsOf(parse(`**BPL**\nA,OK,1,1,Y\n${lines.join('\n')}`)))).toEqual(
    lines.map((_, index) => `${index + 3} preload-entry`),
  )
})

it.each([
  ['* >Natural Source Header 000000\n* :CP\n* <Natural Source Header\n* **BPL** ours\n', 'BPL'],
  ['0010**MPL**\n', 'MPL'],
  ['A text\n**BPL**\n', undefined],
])('tells the kind of %j', (text, kind) => expect(listKind(new SourceFile('x', text))).toBe(kind))
