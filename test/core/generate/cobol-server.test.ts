import fc from 'fast-check'
import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {extractCobol} from '../../../src/core/extract/cobol'
import {layoutOfUnit} from '../../../src/core/extract/cobol-layout'
import {copybookFinder} from '../../../src/core/formats/cobol/copy-path'
import {readCobol} from '../../../src/core/formats/cobol/reader'
import {RESERVED_WORDS} from '../../../src/core/formats/cobol/reserved-words'
import {standardLayout} from '../../../src/core/formats/cobol/standard-layout'
import {readIdlFile} from '../../../src/core/formats/idl/reader'
import {generateServers} from '../../../src/core/generate/cobol-server'
import {readSource} from '../../../src/core/io/source-file'
import {holdsParameter, slotSize} from '../../../src/core/model/layout'
import {OutputFiles} from '../../../src/core/sources/output-files'
import {idlFile, idlItems, parameterTrees} from '../../support/arbitraries'
import {asSymbols, cobolDimensions, cobolTypes, compilerSymbols} from '../../support/cobol'
import {contents, tree, write} from '../../support/files'

function generate(cwd, items, kind = 'LINKAGE') {
  for (const name of ['server', 'include', 'back', 'p.svm']) rmSync(join(cwd, name), {recursive: true, force: true})
  const idl = readIdlFile(join(write(cwd, {'p.idl': idlFile(items, 'PROG')}), 'p.idl'))
  generateServers(idl, {kind, quote: '"', force: false}, new OutputFiles(false))
  const unit = readCobol(readSource(join(cwd, 'server/PROG.cbl')), {
    findCopybook: copybookFinder([join(cwd, 'include')]),
  })
  return {parameters: idl.libraries[0].programs[0].parameters, unit}
}

/** The offset and size of every value that a layout holds, in each argument. */
function values({areas}) {
  const walk = (slots, start, found) => {
    let offset = start
    for (const slot of slots) {
      for (let at = offset; (holdsParameter(slot) || slot.storage) && at < offset + slotSize(slot); at += slot.size) {
        if (slot.members) walk(slot.members, at, found)
        else found.push(`${at}+${slot.size}`)
      }
      offset += slotSize(slot)
    }
    return found
  }
  return areas
    .flatMap(({argument, offset, slots}) => walk(slots, offset, []).map((place) => `${argument}:${place}`))
    .sort()
}

it('generates code that compiles to the sizes that erx expects, and extracts to the same layout', () => {
  const cwd = tree()
  const aligned = (lines, every) => lines.map((line, index) => (index % every === 0 ? `${line} aligned` : line))
  fc.assert(
    fc.property(parameterTrees(cobolTypes, cobolDimensions), fc.constantFrom(1, 2, 99), (items, every) => {
      const {parameters, unit} = generate(cwd, aligned(idlItems(items), every).join('\n'))
      const symbols = compilerSymbols(cwd, '-I', 'include', 'server/PROG.cbl')
      const layout = standardLayout(parameters)
      expect(symbols.filter(({level}) => level === 1).map(({size}) => size)).toEqual(layout.sizes)
      expect(asSymbols(layoutOfUnit(unit).items)).toEqual(symbols)

      extractCobol(unit, {inputs: [], outputs: [], redefines: [], folder: join(cwd, 'back')}, new OutputFiles(false))
      const record = contents(join(cwd, 'back'))['PROG.svm']
      const back = record
        ? JSON.parse(record.slice(400))
        : standardLayout(readIdlFile(join(cwd, 'back/PROG.idl')).libraries[0].programs[0].parameters)
      expect([back.sizes, values(back)]).toEqual([layout.sizes, values(layout)])
    }),
    {numRuns: 120},
  )
})

it('makes any names legal, unique and unreserved', () => {
  const names = [...RESERVED_WORDS].filter((word) => /^[A-Z]/.test(word) && word !== 'END-DEFINE')
  const awkward = [
    'a_b',
    'A-B',
    '#a/b',
    '_1',
    '---',
    'größe',
    'PROG',
    'SERVICE-LOGIC',
    'P-DATA',
    'x'.repeat(40),
    `${'x'.repeat(28)}_y`,
    `${'x'.repeat(28)}_y`,
  ]
  const cwd = tree()
  generate(cwd, `1 all\n${[...names, ...awkward].map((name) => `2 ${name} (L)`).join('\n')}`)
  const declared = compilerSymbols(cwd, '-I', 'include', 'server/PROG.cbl').map(({name}) => name)
  expect(new Set(declared).size).toBe(names.length + awkward.length + 1)
  expect(declared.filter((name) => RESERVED_WORDS.has(name) || !/^[A-Z]([A-Z\d-]{0,28}[A-Z\d])?$/.test(name))).toEqual(
    [],
  )
})

it('generates an IMS program that compiles, and whose messages are found again', () => {
  const cwd = tree()
  const {unit} = generate(cwd, '1 a (A4) in\n1 b (P5.2) out\n1 d (I4)', 'IMS_MPP')
  expect(
    compilerSymbols(cwd, '-I', 'include', 'server/PROG.cbl')
      .filter(({name}) => name.endsWith('MESSAGE'))
      .map(({size}) => size),
  ).toEqual([22, 12])
  extractCobol(unit, {inputs: [], outputs: [], redefines: [], folder: join(cwd, 'back')}, new OutputFiles(false))
  expect(contents(join(cwd, 'back'))['PROG.idl'].replace(/\s+/g, ' ')).toContain(
    '1 INPUT-MESSAGE In 2 A (A4) 2 D (I4) 1 OUTPUT-MESSAGE Out 2 B (P5.2) 2 D-2 (I4) end',
  )
})
