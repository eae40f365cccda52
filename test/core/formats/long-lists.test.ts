import {expect, test} from 'vitest'
import {layoutOfUnit} from '../../../src/core/extract/cobol-layout'
import {readCobol} from '../../../src/core/formats/cobol/reader'
import {referencesIn} from '../../../src/core/formats/natural/references'
import {readSnapshot} from '../../../src/core/formats/preload/pool-snapshot'
import {SourceFile} from '../../../src/core/io/source-file'

/** More than fit on the stack as arguments. */
const MANY = 200_000

const sourceOf = (text) => new SourceFile('input', text)
const lines = (count, line) => Array.from({length: count}, (_, index) => line(index)).join('\n')

test('finds every program of a very long Natural command', () => {
  expect(referencesIn(sourceOf(`STACK COMMAND '${'P;'.repeat(MANY)}'`))).toHaveLength(MANY)
})

test('refuses a pool row with very many cells', () => {
  expect(readSnapshot(sourceOf(`"A"${',1'.repeat(MANY)}`), () => undefined)).toMatchObject([{code: 'pool-row'}])
})

test('refuses the rows under a heading with very many columns', () => {
  const text = `LIBRARY OBJECT DBID FNR${' X'.repeat(MANY)}\nno row\n`
  expect(readSnapshot(sourceOf(text), () => undefined)).toMatchObject([{code: 'pool-row', line: 2}])
})

test('places a long chain of REDEFINES', () => {
  const chain = lines(20_000, (index) => `05 F${index + 1} REDEFINES F${index} PIC X.`)
  const unit = readCobol(sourceOf(`01 R.\n05 KEY-1 PIC XX.\n05 F0 PIC X.\n${chain}\n`), {format: 'free'})
  expect(layoutOfUnit(unit).items.at(-1)).toMatchObject({name: 'F20000', offset: 2})
})
