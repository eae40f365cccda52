import {appendFileSync, rmSync, statSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {idlFile, idlProgram} from '../support/arbitraries'
import {erx} from '../support/erx'
import {contents, copyOfFixture, fixture, read, tree, write} from '../support/files'
import {subprogram} from '../support/natural'

const SUB = subprogram('1 #A (A1)')
const library = (name, objects) => Object.fromEntries(objects.map((object) => [`${name}/SRC/${object}.NSN`, SUB]))
const rows = ({json}) => json.libraries.flatMap(({objects}) => objects)
const names = (result) => rows(result).map(({name}) => name)
const codes = ({json}) => json.diagnostics.map(({code}) => code)

it('prints the documented report, byte for byte', async () => {
  const env = {SOURCE_DATE_EPOCH: String(Date.UTC(2006, 4, 24, 16, 9, 17) / 1000), TZ: 'Asia/Tokyo'}
  const {stdout, status} = await erx('sgmass rpc* 1', {cwd: copyOfFixture('sagtest'), env})
  expect([stdout, status]).toEqual([read(fixture('sagtest/report.txt')), 0])
})

describe('selection', () => {
  const files = {
    ...library('APP', ['ALPHA', 'BETA', 'BETA2', 'NATCLTGS', 'RPCX']),
    ...library('SYSRPC', ['NADX', 'OWN', 'RPCX']),
  }
  it.each([
    ['', ['ALPHA', 'BETA', 'BETA2', 'RPCX', 'OWN']],
    ['beta', ['BETA']],
    ['Beta*', ['BETA', 'BETA2']],
    ['BETA<', ['ALPHA', 'BETA']],
    ['BETA2>', ['BETA2', 'RPCX', 'OWN']],
    ['--library sysrpc', ['OWN']],
  ])('%j', async (args, expected) =>
    expect(names(await erx(`csmass ${args} --json`, {cwd: tree(files)}))).toEqual(expected),
  )

  it('takes a lone digit as the compression', async () => {
    expect(rows(await erx('csmass 2 --json', {cwd: tree(files)}))[0]).toMatchObject({
      compression: 2,
      receiveLength: 199,
      message: '',
    })
  })

  it.each([
    ['ZETA', 1, /nothing in APP, SYSRPC matches ZETA; there are ALPHA, BETA/],
    ['--library NONE', 1, /no library NONE.*APP, SYSRPC/],
    ['A*B', 2, /not a name/],
    ['* 3', 2, /0, 1 or 2/],
    ['APP/NONE', 2, /APP\/NONE: no such file/],
    ['--source absent', 2, /absent: no such file/],
  ])('refuses %j', async (args, status, message) => {
    expect(await erx(`sgmass ${args}`, {cwd: tree(files)})).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
  })
})

it('reports a whole project, and measures without writing', async () => {
  const cwd = copyOfFixture('shop')
  const before = contents(cwd)
  const result = await erx('csmass --json', {cwd})
  expect(result.json.libraries.map(({library, found}) => `${library} ${found}`)).toEqual(['BASE 2', 'SHOP 4'])
  expect(rows(result).slice(2)).toMatchObject([
    {name: 'ORD-FIND', variable: true, storageLength: null, message: 'Compression=2, Variable length'},
    {
      name: 'ORD-GET',
      type: 'N',
      fields: 9,
      storageLength: 532,
      source: 'Natural-Libraries/SHOP/Subprograms/ORD-GET.NSN',
    },
    {name: 'ORDER-A', type: 'A'},
    {
      name: 'PRICE',
      formatBuffer: 'OA12,0OI4,0SP7,2.',
      sendLength: 232,
      receiveLength: 202,
      compression: 1,
      failed: false,
    },
  ])
  expect(rows(await erx('csmass PRICE --directions none --json', {cwd}))[0].formatBuffer).toBe('MA12,0MI4,0MP7,2.')
  expect(contents(cwd)).toEqual(before)
})

it('goes on past an object that fails', async () => {
  const cwd = tree({
    ...library('APP', ['GOOD']),
    'APP/SRC/BAD.NSN': subprogram('1 #A (Q9)'),
    'APP/SRC/RAW.NSN': 'bad \0 bytes in it',
  })
  const {stdout, stderr, status} = await erx('sgmass', {cwd})
  expect(status).toBe(1)
  expect(stdout).toMatch(/Number of objects failed: {7}2\n[^]*BAD {8}N {40}Error: "Q9" is not a Natural format\nGOOD/)
  expect(stderr).toContain(
    'APP/SRC/BAD.NSN:2:6: error natural-format: "Q9" is not a Natural format\n  2 | 1 #A (Q9)\n    |      ^\n',
  )
  expect(Object.keys(contents(join(cwd, 'stubs')))).toEqual(['APP/GOOD.NSN'])
})

describe('stubs', () => {
  it('read back as the same interface, and a second run changes nothing', async () => {
    const cwd = copyOfFixture('shop')
    const figures = (result) =>
      rows(result).map(({name, formatBuffer, sendLength, storageLength}) => [
        name,
        formatBuffer,
        sendLength,
        storageLength,
      ])
    const first = await erx('sgmass --json', {cwd})
    const {ino} = statSync(join(cwd, 'stubs/SHOP/PRICE.NSN'))
    expect(figures(await erx('csmass --source stubs --json', {cwd}))).toEqual(figures(first))
    expect(rows(await erx('sgmass --json', {cwd})).map(({stub}) => stub.status)).toEqual(Array(6).fill('unchanged'))
    expect(statSync(join(cwd, 'stubs/SHOP/PRICE.NSN')).ino).toBe(ino)
    expect(figures(await erx('sgmass --out elsewhere --json', {cwd}))).toEqual(figures(first))
  })

  it('never replace their source, nor a person’s work without --force', async () => {
    const cwd = tree({'APP/X.NSN': SUB})
    expect(codes(await erx('sgmass --out . --force --json', {cwd}))).toEqual(['stub-is-input'])
    await erx('sgmass', {cwd})
    appendFileSync(join(cwd, 'stubs/APP/X.NSN'), '* mine\n')
    expect(codes(await erx('sgmass --json', {cwd}))).toEqual(['stub-protected'])
    expect(read(cwd, 'stubs/APP/X.NSN')).toContain('* mine')
    expect((await erx('sgmass --force', {cwd})).status).toBe(0)
    expect([read(cwd, 'APP/X.NSN'), read(cwd, 'stubs/APP/X.NSN').includes('* mine')]).toEqual([SUB, false])
  })

  it('are checked for missing, stale and orphaned ones', async () => {
    const cwd = tree(library('APP', ['A', 'B', 'C']))
    await erx('sgmass', {cwd})
    write(cwd, {'stubs/APP/C.NSN': read(cwd, 'stubs/APP/C.NSN').replaceAll('\n', '\r\n')})
    expect((await erx('sgmass --check', {cwd})).status).toBe(0)
    expect((await erx('sgmass --check --source APP/SRC/A.NSN', {cwd})).status).toBe(0)
    write(cwd, {'APP/SRC/A.NSN': subprogram('1 #A (A2)'), 'APP/SRC/D.NSN': SUB})
    rmSync(join(cwd, 'APP/SRC/B.NSN'))
    const before = contents(cwd)
    const result = await erx('sgmass --check --json', {cwd})
    expect([result.status, codes(result), contents(cwd)]).toEqual([
      1,
      ['stub-missing', 'stub-stale', 'stub-orphaned'],
      before,
    ])
  })

  it('do not hide the sources that --out covers', async () => {
    expect(names(await erx('csmass --out Natural-Libraries/SHOP --json', {cwd: copyOfFixture('shop')}))).toHaveLength(6)
  })

  it('of a library that is gone get a warning', async () => {
    const cwd = tree({...library('APP', ['A']), ...library('OLD', ['B'])})
    await erx('sgmass', {cwd})
    rmSync(join(cwd, 'OLD'), {recursive: true})
    expect((await erx('sgmass --check --json', {cwd})).json.diagnostics).toMatchObject([
      {code: 'stub-orphaned', severity: 'warning'},
    ])
  })

  it('of two libraries with one name do not overwrite each other', async () => {
    const cwd = tree({'a/APP/SRC/X.NSN': SUB, 'b/APP/SRC/X.NSN': subprogram('1 #A (A2)')})
    expect(codes(await erx('sgmass --json', {cwd}))).toEqual(['duplicate-object'])
    expect(read(cwd, 'stubs/APP/X.NSN')).toContain('(A1)')
  })

  it('pass over a stray copy, and refuse two sources that differ', async () => {
    const other = subprogram('1 #A (A2)')
    const cwd = tree({'Natural-Libraries/APP/SRC/X.NSN': SUB, 'Natural-Libraries/APP/Resources/X.NSN': other})
    expect(rows(await erx('csmass --json', {cwd}))).toMatchObject([{storageLength: 1, failed: false}])
    write(cwd, {'Natural-Libraries/APP/SRC/old/X.NSN': other})
    expect(rows(await erx('csmass --json', {cwd}))).toMatchObject([{failed: true}])
  })
})

describe('IDL', () => {
  it('is the input of a folder without Natural source, on the second run too', async () => {
    const cwd = copyOfFixture('idl')
    for (const out of ['stubs', 'stubs', 'other'])
      expect(names(await erx(`sgmass --out ${out} --json`, {cwd}))).toEqual(['CANCELOR', 'ORD-GET'])
    expect(read(cwd, 'stubs/ORDERS/CANCELOR.NSN')).toContain("#RPC-PROGRAM := 'cancelOrder'")
    expect(names(await erx('csmass cancelorder --json', {cwd}))).toEqual(['CANCELOR'])
  })

  it('does not turn a stub to another program, nor lose its target when it is read back', async () => {
    const cwd = tree({'a.idl': idlFile('1 a (L)', 'getOrderHeader'), 'b.idl': idlFile('1 a (L)', 'getOrderLines')})
    await erx('sgmass --source a.idl', {cwd})
    expect(codes(await erx('sgmass --source b.idl --json', {cwd}))).toEqual(['stub-protected'])
    await erx('sgmass --source stubs --out again', {cwd})
    expect(read(cwd, 'again/L/GETORDER.NSN')).toContain("#RPC-PROGRAM := 'getOrderHeader'")
  })

  it('keeps its names out of paths and off the terminal', async () => {
    const cwd = tree({'in/x.idl': idlFile('1 a (L)', '../\x1b[2Jup', '../..') + idlProgram('1 a (\x1b[31m)', 'BAD')})
    const {stdout, stderr} = await erx('sgmass --source in/x.idl', {cwd})
    expect(Object.keys(contents(cwd))).toEqual(['in/x.idl', 'stubs/_____/P2JUP.NSN'])
    expect(stdout + stderr + read(cwd, 'stubs/_____/P2JUP.NSN')).not.toContain('\x1b')
  })

  it('fails where Natural cannot hold the arrays', async () => {
    expect(codes(await erx('sgmass --json', {cwd: tree({'x.idl': idlFile('1 g (/2,2)\n2 a (L/2,2)')})}))).toEqual([
      'natural-array',
    ])
  })
})

it('holds interfaces to --max-length, and explains the lengths', async () => {
  const cwd = copyOfFixture('sagtest')
  expect((await erx('csmass --max-length 240', {cwd})).status).toBe(0)
  const result = await erx('csmass --max-length 239 --explain --json', {cwd})
  expect([result.status, rows(result).map(({failed}) => failed)]).toEqual([1, [false, true, false]])
  for (const {shares, sendLength} of rows(result))
    expect(shares.reduce((sum, share) => sum + share.sendLength, 193)).toBe(sendLength)
  expect((await erx('csmass RPCCALL2 --explain', {cwd})).stdout).toMatch(/1 #ANSWER +A26 +Out +SA26,0 +6 +32\n/)
})
