import {appendFileSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {idlFile, idlProgram} from '../support/arbitraries'
import {cobolProgram, fixed} from '../support/cobol'
import {erx} from '../support/erx'
import {contents, copyOfFixture, fixture, read, tree, write} from '../support/files'
import {configWith, lines, record} from '../support/mappings'

async function extract(text, flags = '') {
  const cwd = tree({'p.cbl': text})
  const {json} = await erx(`extract:cobol p.cbl --out o ${flags} --json`, {cwd})
  const files = contents(join(cwd, 'o'))
  const items = /parameter\n([^]*)end-define/
    .exec(files['p.idl'] ?? '')?.[1]
    .trim()
    .replace(/\s+/g, ' ')
  return {
    items,
    mapping: files['p.svm'] && JSON.parse(files['p.svm'].slice(400)),
    faults: json.diagnostics.map(({line, message}) => `${line}: ${message}`),
  }
}

it('keeps a filled-in skeleton with its program', async () => {
  const [byName, byId] = [idlProgram('1 a (A30)', 'getCustomerByName'), idlProgram('1 a (N8)', 'getCustomerById')]
  const cwd = tree({
    'a.idl': `library 'L' is\n${byName}`,
    'x.idl': idlFile('1 a (L)'),
    'y.idl': idlFile('1 a (L)', 'P', 'M'),
  })
  const generate = (file) => erx(`cobol server ${file} --target BATCH_ZOS`, {cwd})
  await generate('a.idl')
  write(cwd, {'a.idl': `library 'RENAMED' is\n${byId}${byName}`, 'b.idl': idlFile('1 a (L)', 'getCustomers')})
  for (const file of ['a.idl', 'b.idl', 'a.idl', 'x.idl']) await generate(file)
  const owners = ['GETCUSTO', 'GETCUST2', 'GETCUST3'].map(
    (name) => /\/(get\w+)/.exec(read(cwd, `include/${name}.cpy`))[1],
  )
  expect(owners).toEqual(['getCustomerByName', 'getCustomerById', 'getCustomers'])
  expect((await generate('y.idl')).stderr).toContain('already made from x.idl: L/P')
})

describe('extract cobol', () => {
  it.each(['CMQMDV', 'DFHCUST'])('does not step over a missing %s inside the interface', async (name) => {
    const linkage = `01 DFHCOMMAREA.\n05 A PIC X.\nCOPY ${name}.`
    expect((await extract(cobolProgram('P', {storage: 'COPY DFHAID.', linkage}))).faults).toEqual([
      expect.stringContaining(name),
    ])
  })

  it('takes PIC N for DBCS under that compiler option', async () => {
    const text = fixed('CBL APOST,NSYMBOL(DBCS)') + cobolProgram('P', {linkage: '01 A PIC N(4).', using: 'A'})
    expect((await extract(text)).items).toContain('(K8)')
  })

  it('takes for IMS messages only what goes through the I/O PCB, and guesses none', async () => {
    const message = (name) =>
      `01 ${name}.\n05 LL PIC S9(4) COMP.\n05 ZZ PIC S9(4) COMP.\n05 T PIC X(8).\n05 ${name}1 PIC X.`
    const ims = (...calls) =>
      extract(
        cobolProgram('P', {
          storage: ['M', 'GOOD', 'BAD'].map(message).join('\n'),
          linkage: '01 IO PIC X(40).\n01 DB PIC X(40).',
          using: 'IO DB',
          code: calls.map((call) => `CALL 'CBLTDLI' USING ${call}`).join('\n'),
        }),
      )
    expect((await ims("'GU' DB BAD", "'GU' IO M", "'ISRT' DB BAD", "'ISRT' IO GOOD")).items).toMatch(
      /^(?!.*BAD).*M1.*GOOD1/,
    )
    expect((await ims("'GU' IO M", "'ISRT' IO BAD", "'ISRT' IO GOOD")).faults).toEqual([
      expect.stringContaining('--output'),
    ])
  })

  it.each([
    ['PIC X(3)', 'A3', false],
    ['PIC S9(3)V99', 'N3.2', false],
    ['PIC 9(3) COMP-3', 'PU3', false],
    ['PIC S9(4) COMP', 'I2', false],
    ['COMP-2', 'F8', false],
    ['PIC ZZ9.99', 'A6', false],
    ['PIC N(2)', 'U2', false],
    ['PIC G(2) DISPLAY-1', 'K4', false],
    ['PIC 9(5) COMP', 'I4', true],
    ['PIC S9(9) COMP-5', 'I4', true],
    ['PIC S9(12)V99 COMP', 'P12.2', true],
    ['PIC S99 SIGN LEADING', 'N2', true],
    ['PIC X(3) JUSTIFIED', 'A3', true],
    ['PIC 99PP', 'NU4', true],
  ])('maps %s to %s', async (clauses, type, needsMapping) => {
    const {items, mapping} = await extract(cobolProgram('P', {linkage: `01 A ${clauses}.`, using: 'A'}))
    expect([items, mapping !== undefined]).toEqual([`1 A (${type}) In Out`, needsMapping])
  })

  it('lays a mapping out for GnuCOBOL, where that differs from IBM', async () => {
    const {items, mapping} = await extract(fixed('01 R.\n05 A PIC S9 COMP-5.\n05 B PIC S9(18) COMP SYNC.'))
    expect([items, mapping.areas[0].slots[0].members.map(({size}) => size)]).toEqual([
      '1 R In Out 2 A (I2) 2 B (P18) Aligned',
      [1, 7, 8],
    ])
  })

  it('takes a bare copybook, and leaves out filler and counters', async () => {
    const {items, mapping} = await extract(
      fixed(
        '05 N PIC 99.\n05 FILLER PIC X.\n05 1ST PIC X OCCURS 1 TO 4 DEPENDING ON N.\n05 FILLER.\n10 Z PIC X.\n88 IS-Z VALUE "Z".',
      ),
    )
    expect(items).toBe('1 P In Out 2 _1ST (A1/V4) 2 Z (A1)')
    expect(mapping).toMatchObject({
      version: 1,
      sizes: [8],
      areas: [
        {offset: 0, slots: [{counter: 0}]},
        {slots: [{members: [{size: 3}, {occurs: [4], counters: [0], least: 1}, {size: 1}]}]},
      ],
    })
  })

  const COMMAREA = cobolProgram('P', {
    linkage: '01 DFHCOMMAREA.\n05 ASK.\n10 K PIC X(4).\n05 SAY REDEFINES ASK.\n10 V PIC 99.\n05 RC PIC 9.',
    code: 'EXEC CICS RETURN END-EXEC.',
  })
  it.each([
    ['', '1 DFHCOMMAREA In Out 2 ASK 3 K (A4) 2 RC (NU1)'],
    ['--redefines say', '1 DFHCOMMAREA In Out 2 SAY 3 V (NU2) 2 RC (NU1)'],
    ['--input ASK --output SAY --output RC --input RC', '1 ASK In 2 K (A4) 1 SAY Out 2 V (NU2) 1 RC (NU1) In Out'],
  ])('reads a COMMAREA with %j', async (flags, items) =>
    expect(await extract(COMMAREA, flags)).toMatchObject({items, mapping: {interface: 'DFHCOMMAREA', sizes: [5]}}),
  )

  it('reads IMS messages', async () => {
    const prefix = (side) => `01 ${side}-MSG.\n05 ${side}-LL PIC S9(3) COMP.\n05 ${side}-ZZ PIC XX.`
    const text = cobolProgram('P', {
      storage: `${prefix('I')}\n05 TRAN PIC X(10).\n05 A PIC X.\n${prefix('O')}\n05 B PIC X.`,
    })
    const flags = '--interface IMS_MPP --input I-MSG --output O-MSG --transaction'
    expect(await extract(text, `${flags} TNCALCP`)).toMatchObject({
      items: '1 I-MSG In 2 A (A1) 1 O-MSG Out 2 B (A1)',
      mapping: {transaction: 'TNCALCP'},
    })
    expect((await extract(text, `${flags} *`)).items).toContain('In 2 TRAN (A10) 2 A')
  })

  it.each([
    ['01 A.\n05 P POINTER.\n05 I INDEX.', '', [/^7: P has USAGE POINTER/, /^8: I has USAGE INDEX/]],
    ['01 A.\n05 T PIC X OCCURS 9 DEPENDING ON ELSEWHERE.', '', [/^7: T has OCCURS DEPENDING ON ELSEWHERE/]],
    ['01 A.\nCOPY ABSENT.', '', [/^7: copybook ABSENT/]],
    ['01 A PIC X.', '--input NONE', [/no item NONE/]],
    ['01 A PIC X.', '--redefines A', [/no part in a REDEFINES/]],
    ['01 B PIC X.', '', [/lacks A/]],
  ])('refuses %j %s', async (linkage, flags, faults) => {
    expect(await extract(cobolProgram('P', {linkage, using: 'A'}), flags)).toEqual({
      faults: faults.map((fault) => expect.stringMatching(fault)),
    })
  })

  it('writes a mapping with the real key, which only an environment of erx takes', async () => {
    const cwd = copyOfFixture('invoice', configWith({type: 'folder', path: 'server'}))
    await erx('extract cobol invoice.cbl', {cwd, env: {SOURCE_DATE_EPOCH: '86400'}})
    expect((await erx('extract cobol invoice.cbl --json', {cwd})).json.unchanged).toEqual([
      'invoice.idl',
      'invoice.svm',
    ])
    expect((await erx('svm show invoice.svm --json', {cwd})).json.mappings).toMatchObject([
      {library: 'INVOICE', program: 'INVOICE', flavour: 'erx', created: '1970-01-02T00:00:00.0'},
    ])
    expect((await erx('deploy cobol invoice.idl --environment e --json', {cwd})).json.error.code).toBe(
      'mapping-for-erx',
    )
    await erx('environment edit e --serves erx', {cwd})
    expect((await erx('deploy cobol invoice.idl --environment e', {cwd})).status).toBe(0)
    write(cwd, {'invoice.svm': lines(record('INVOICE', 'INVOICE'))})
    expect((await erx('extract cobol invoice.cbl --json', {cwd})).json.diagnostics[0].code).toBe('file-protected')
  })
})

it('prints a layout', async () => {
  const {items} = (await erx(['cobol', 'layout', fixture('invoice/invoice.cbl'), '--json'])).json
  expect(items.find(({name}) => name === 'INVOICE-LINE')).toMatchObject({level: 5, offset: 10, length: 8, occurs: 50})
})

describe('cobol server', () => {
  it('takes the Workbench’s options', async () => {
    const cwd = tree({'Demo/x.idl': idlFile('1 a (L) 1 b (A4)', 'longProgramName')})
    const {json} = await erx('-cobol:server /Demo/x.idl -target cics_zos -literal APOST -folder /Demo/src -json', {cwd})
    expect(json.files).toEqual(['Demo/src/include/LONGPROG.cpy', 'Demo/src/server/LONGPROG.cbl', 'Demo/x.svm'])
    expect(read(cwd, json.files[0])).toMatch(/01 DFHCOMMAREA\.[^]*VALUE X'00'/)
    expect((await erx('cobol server Demo -target BATCH_ZOS -interface DFHCOMMAREA', {cwd})).status).toBe(2)
  })

  it('renews the copybook, never a skeleton that was filled in', async () => {
    const cwd = tree({'x.idl': idlFile('1 a (A4)', 'CALC')})
    expect((await erx('cobol server x.idl --json', {cwd})).json.files).toEqual(['include/CALC.cpy', 'server/CALC.cbl'])
    appendFileSync(join(cwd, 'server/CALC.cbl'), '      * mine\n')
    write(cwd, {'x.idl': idlFile('1 a (A4) 1 b (I4)', 'CALC')})
    expect((await erx('cobol server x.idl --force --json', {cwd})).json).toMatchObject({
      kept: ['server/CALC.cbl'],
      diagnostics: [{code: 'skeleton-stale'}],
    })
    expect([read(cwd, 'server/CALC.cbl'), read(cwd, 'include/CALC.cpy')]).toEqual([
      expect.stringContaining('* mine'),
      expect.stringContaining('01 B '),
    ])
  })

  it('writes nothing for what COBOL cannot hold', async () => {
    const cwd = tree({'x.idl': idlFile('1 a (AV) 1 b (L/V)')})
    expect([
      (await erx('cobol server x.idl --json', {cwd})).json.diagnostics.length,
      Object.keys(contents(cwd)),
    ]).toEqual([2, ['x.idl']])
  })
})
