import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../support/erx'
import {contents, copyOfFixture, read, tree} from '../support/files'
import {subprogram} from '../support/natural'

const shop = (files) => copyOfFixture('shop', files)
const codes = ({json}) => json.diagnostics.map(({severity, code}) => `${severity} ${code}`)
const names = ({json}) => (json.objects ?? json.libraries.flatMap(({objects}) => objects)).map(({name}) => name)

describe('every command', () => {
  it.each([
    ['ORD-*', ['ORD-FIND', 'ORD-GET']],
    ['Natural-Libraries/BASE', ['LOG-ADD']],
    ['Natural-Libraries PRICE log-add', ['LOG-ADD', 'PRICE']],
    ['Natural-Libraries', ['LOG-ADD', 'ORD-FIND', 'ORD-GET', 'PRICE']],
    ['PRICE --source Natural-Libraries/SHOP', ['PRICE']],
    ['. --object PRICE --object BASE/*', ['LOG-ADD', 'PRICE']],
    ['--library S* --exclude ORD-G*', ['ORD-FIND', 'PRICE']],
    ['--list list.txt --exclude shop/ord-find', ['LOG-ADD', 'ORD-GET']],
  ])('takes %s', async (args, expected) => {
    const cwd = shop({'list.txt': '\ufeff* remote calls\r\nord-*\r\n\r\nBASE/LOG-ADD.NSN /* since 2020\r\n'})
    for (const command of ['csmass --type subprogram', 'list natural'])
      expect(names(await erx(`${command} ${args} --json`, {cwd}))).toEqual(expected)
    await erx(`extract natural ${args} --out idl`, {cwd})
    expect(
      Object.values(contents(join(cwd, 'idl')))
        .join()
        .match(/(?<=program ').*(?=')/g),
    ).toEqual(expected)
  })

  it('says which names match nothing', async () => {
    const cwd = shop({'list.txt': 'PRICE\nGONE\n', 'empty.txt': '* none\n'})
    const {status, json} = await erx('csmass --list list.txt --json', {cwd})
    expect([status, json.diagnostics]).toMatchObject([1, [{file: 'list.txt', line: 2, code: 'object-not-found'}]])
    expect(codes(await erx('csmass PRICE GONE --exclude NONE --json', {cwd}))).toEqual(
      Array(2).fill('warning object-not-found'),
    )
    expect(codes(await erx('list natural . PRICE ORDER-A --json', {cwd}))).toEqual(['warning object-passed-over'])
    expect((await erx('csmass --list empty.txt', {cwd})).status).toBe(1)
    expect((await erx('extract natural . absent --object PRICE --json', {cwd})).json.error.code).toBe('path-not-found')
  })
})

it('selects data areas, and takes the command as the manual types it', async () =>
  expect(names(await erx('SYSRPC CSMASS * 2 --type pda --json', {cwd: shop()}))).toEqual(['STATUS-A', 'ORDER-A']))

it('sums a project up, largest interface first', async () => {
  const cwd = tree({'A/X.NSN': subprogram('1 #A (A5)'), 'B/Y.NSN': subprogram('1 #A (A900) /* OUT'), 'A/BAD.NSN': '?'})
  const {stdout} = await erx('csmass --summary', {cwd})
  expect(stdout.split('\n').map((line) => line.split(/ +/).slice(0, 5).join(' '))).toEqual([
    'Library Object Type Send Length',
    'B Y N 200 1092',
    'A X N 203 197',
    'A BAD N Error: the',
    '',
    '3 objects in 2 libraries,',
    '',
  ])
})

describe('a target library', () => {
  const INTO_PROJECT = 'sgmass --layout project --out . --type subprogram --json'

  it('is laid out for NaturalONE, and is not input of the next run', async () => {
    const cwd = shop()
    await erx(`${INTO_PROJECT} --target-library client`, {cwd})
    const folder = join(cwd, 'Natural-Libraries/CLIENT')
    expect(Object.keys(contents(folder))).toEqual(
      ['LOG-ADD', 'ORD-FIND', 'ORD-GET', 'PRICE'].map((name) => `Subprograms/${name}.NSN`),
    )
    expect(read(folder, 'Subprograms/LOG-ADD.NSN')).toContain("#RPC-LIBRARY := 'BASE'")
    for (const only of ['', '--library SHOP']) {
      const again = await erx(`${INTO_PROJECT} --target-library CLIENT --check ${only}`, {cwd})
      expect([again.status, codes(again).filter((code) => !code.includes('natural-'))]).toEqual([0, []])
    }
  })

  it('takes the decimal mark of the project that it is in', async () => {
    const settings =
      '<NaturalProperties><ParserProperties><DecimalCharacter>,</DecimalCharacter></ParserProperties></NaturalProperties>'
    const cwd = tree({'LIB/A.NSN': subprogram('1 #A (N5.2)'), 'client/.natural': settings})
    await erx('sgmass LIB/ --layout project --out client --target-library C', {cwd})
    expect(read(cwd, 'client/Natural-Libraries/C/Subprograms/A.NSN')).toContain('(N5,2)')
  })

  it.each([
    '--out Natural-Libraries',
    '--out Natural-Libraries/SHOP/generated',
    '--out elsewhere --target-library SHOP',
  ])('that holds the servers needs --force: %s', async (where) => {
    const cwd = shop()
    const before = contents(cwd)
    expect(codes(await erx(`sgmass PRICE ${where} --json`, {cwd}))).toEqual(['error stub-hides-server'])
    expect(contents(cwd)).toEqual(before)
    expect((await erx(`sgmass PRICE ${where} --force`, {cwd})).status).toBe(0)
  })

  it('never loses a server, not with --force either', async () => {
    const cwd = shop()
    const before = contents(cwd)
    expect(codes(await erx(`${INTO_PROJECT} PRICE --force`, {cwd}))).toEqual(['error stub-is-input'])
    expect(contents(cwd)).toEqual(before)
  })
})

describe('a REDEFINE', () => {
  const files = {
    'LIB/REC.NSN': subprogram(
      '1 #REC (A20) /* IN\n1 REDEFINE #REC 2 FILLER 2X 2 #ID (N8)\n1 REDEFINE #REC 2 #NAME (A20)',
    ),
  }
  const items = (cwd) =>
    read(cwd, 'LIB.idl')
      .match(/\d #?[A-Z].*/g)
      .map((line) => line.replace(/ +/g, ' '))

  it('is left out with a word, unless it is picked', async () => {
    const cwd = tree(files)
    expect(codes(await erx('extract natural --json', {cwd}))).toEqual(Array(2).fill('warning redefine-left-out'))
    expect(items(cwd)).toEqual(['1 #REC (A20) In'])
    expect(codes(await erx('extract natural --redefines #rec.#id --json', {cwd}))).toEqual(['warning redefine-chosen'])
    expect(items(cwd)).toEqual(['1 #REC In', '2 FILLER-1 (A2)', '2 #ID (N8)', '2 FILLER-2 (A10)'])
  })

  it.each([
    ['#REC', 'error redefine-ambiguous'],
    ['#NONE', 'error redefine-not-found'],
  ])('is not picked by %s', async (pick, code) =>
    expect(codes(await erx(`extract natural --redefines ${pick} --json`, {cwd: tree(files)}))).toContain(code),
  )
})
