import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {idlFile} from '../support/arbitraries'
import {erx, shell} from '../support/erx'
import {contents, copyOfFixture, read, tree, write} from '../support/files'
import {lines, record} from '../support/mappings'
import {subprogram} from '../support/natural'

const found = ({json}) =>
  json.diagnostics.map(({severity, code, entirexCode}) => [severity[0], code, entirexCode].filter(Boolean).join(' '))

describe('idl check', () => {
  it.each([
    ['1 a (AV) 1 b (A8/V)', '', []],
    ['1 a (Q1) 1 b (A)', '', ['e idl-type 20010002', 'e idl-length-missing 20010005']],
    [
      '1 a (K3) 1 A (L) 1 data 2 c (L) out',
      '',
      ['w idl-odd-kanji', 'w idl-duplicate-name', 'w idl-reserved-name', 'w idl-member-direction'],
    ],
    [
      '1 a (AV) 1 b (A8/V) 1 c (N32)',
      '--target cobol',
      ['e cobol-unbounded-type', 'w cobol-unbounded-array', 'e cobol-digits'],
    ],
    ['1 a (A1000/33)', '--target cics', ['e cics-commarea-size 10050110']],
    ['1 a (A1000/31)', '--target cics', []],
    [
      '1 g (/2,2) in 2 a (L/2,2) 1 b (L)',
      '--target natural --target reliable',
      ['e natural-array', 'e reliable-direction'],
    ],
  ])('%j %s', async (items, flags, expected) => {
    const result = await erx(`idl check ${flags} --json`, {cwd: tree({'x.idl': idlFile(items)})})
    expect([found(result), result.status, result.json.programs]).toEqual([
      expected,
      Number(expected.some((each) => each[0] === 'e')),
      1,
    ])
  })

  it('holds the mapping file against the IDL', async () => {
    const cwd = copyOfFixture('invoice', {'x.idl': idlFile('1 a (L)'), 'X.cvm': lines(record('L', 'GONE'))})
    await erx('extract cobol invoice.cbl', {cwd})
    const idl = read(cwd, 'invoice.idl')
    write(cwd, {'invoice.idl': idl.replace('(A8)', '(A9)'), 'lone.idl': idl})
    expect(found(await erx('idl check --json', {cwd}))).toEqual([
      'e mapping-without-program',
      'e mapping-stale 10050099',
      'e mapping-missing 10050118',
    ])
  })
})

it('formats in place, in the file’s own encoding, and leaves a broken file alone', async () => {
  const cwd = tree({
    'a.idl': Buffer.from(idlFile('1 ä (l)').replaceAll('\n', '\r\n'), 'latin1'),
    'b.idl': idlFile('1 a ('),
  })
  const before = contents(cwd)
  expect([(await erx('idl format a.idl --check', {cwd})).status, contents(cwd)]).toEqual([1, before])
  expect((await erx('idl format --json', {cwd})).json).toMatchObject({files: ['a.idl'], error: {code: 'faults-found'}})
  expect(contents(cwd)).toEqual({'a.idl': expect.stringContaining('      1 ä (L)\r\n'), 'b.idl': before['b.idl']})
  expect((await erx('idl format a.idl --check', {cwd})).status).toBe(0)
})

it('compares with a git revision, through steplibs', async () => {
  const cwd = copyOfFixture('shop')
  await shell('git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm first', {cwd})
  const diff = (path, more = '') => erx(`idl diff ${path} --against git:HEAD ${more}`, {cwd})
  expect((await diff('.')).stdout).toBe('No changes.\n')
  const area = 'Natural-Libraries/BASE/Parameter Data Areas/STATUS-A.NSA'
  write(cwd, {[area]: read(cwd, area).replace('A60', 'A80'), 'new.idl': idlFile('1 a (L)')})
  const {status, json} = await diff('Natural-Libraries/SHOP/Subprograms/ORD-GET.NSN', '--json')
  expect([status, json.changes]).toMatchObject([
    1,
    [
      {
        rule: 'length-changed',
        breaking: true,
        library: 'SHOP',
        program: 'ORD-GET',
        parameter: 'REASON',
        position: '3.2',
      },
    ],
  ])
  expect((await diff('.', '--format github')).stdout).toContain('STATUS-A.NSA,line=8')
  expect(await diff('new.idl')).toMatchObject({status: 0, stdout: expect.stringContaining('program-added')})
  expect([
    (await erx('idl diff . --against git:nowhere', {cwd})).status,
    (await erx('idl diff . --against git:--help', {cwd})).status,
  ]).toEqual([2, 2])
})

it('compares IDL files too where they lie beside Natural', async () => {
  const cwd = copyOfFixture('shop', {'idl/a.idl': idlFile('1 a (A8)')})
  await shell('git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm first', {cwd})
  const rules = async () =>
    (await erx('idl diff . --against git:HEAD --json', {cwd})).json.changes.map(({rule}) => rule)
  write(cwd, {'idl/a.idl': idlFile('1 a (A9)')})
  expect(await rules()).toEqual(['length-changed'])
  await shell('rm idl/a.idl', {cwd})
  expect(await rules()).toEqual(['program-removed'])
})

describe('extract natural', () => {
  it('names the programs that an IDL file loses', async () => {
    const cwd = copyOfFixture('shop')
    await erx('extract natural . --out idl', {cwd})
    expect((await erx('extract natural . --out idl --object ORD-GET', {cwd})).stderr).toMatch(/programs-dropped.*PRICE/)
  })

  it('writes a formatted IDL file a library, which matches its sources', async () => {
    const cwd = copyOfFixture('shop')
    expect((await erx('-extract:natural . -out idl -json', {cwd})).json.files).toEqual(['idl/BASE.idl', 'idl/SHOP.idl'])
    expect(read(cwd, 'idl/SHOP.idl').replace(/\s+/g, ' ')).toContain(
      "program 'ORD-FIND' is define data parameter 1 #CUSTOMER (AV) In 1 #FOUND (/V) Out 2 #ID (N8) 2 #TOTAL (P7.2) 1 STATUS Out",
    )
    for (const args of ['idl format idl --check', 'idl check idl --target natural'])
      expect((await erx(args, {cwd})).status).toBe(0)
    expect((await erx('idl diff idl/SHOP.idl --against . --json', {cwd})).json.changes).toEqual([])
    expect(
      (await erx('list natural --library shop --object ORD* --json', {cwd})).json.objects.map(({name}) => name),
    ).toEqual(['ORD-FIND', 'ORD-GET'])
  })

  it('goes on past what IDL cannot hold, and keeps an edited file', async () => {
    const cwd = tree({
      'APP/A.NSN': subprogram('1 #A (A1/-1:1)'),
      'APP/B.NSN': subprogram('1 #C (C)'),
      'APP/C.NSN': 'END',
    })
    expect(found(await erx('extract natural --json', {cwd}))).toEqual(['e natural-unmappable', 'w no-parameters'])
    write(cwd, {'APP.idl': read(cwd, 'APP.idl').replace('(A1/3) In Out', '(A1/3) In')})
    expect(found(await erx('extract natural --object A --json', {cwd}))).toEqual(['e file-protected'])
    expect((await erx(['extract:natural', join(cwd, 'APP'), '--object', 'A', '--force'], {cwd})).status).toBe(0)
  })
})
