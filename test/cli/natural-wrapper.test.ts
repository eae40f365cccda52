import {join} from 'node:path'
import {expect, it} from 'vitest'
import {idlFile, idlProgram} from '../support/arbitraries'
import {erx} from '../support/erx'
import {contents, read, tree, write} from '../support/files'

const ITEMS = '1 id (N8) In 1 order Out 2 id (N8) 2 lines (/3) 3 price (P5.2)'
const AREA = 'GETKKA.NSA'
const codes = ({json}) => json.diagnostics.map(({code}) => code)

it('writes a stub and a data area that serve callers of the IDL', async () => {
  const cwd = tree({'Shop/a.idl': idlFile(ITEMS, 'GET', 'SHOP') + idlProgram('1 a (L)', 'GETA')})
  const call = '-natural:client /Shop/a.idl -environment h:1@RPC/S/CALLNAT -rpcpassword pw1 -operationtype GET -json'
  expect((await erx(call, {cwd})).json.files).toEqual(
    ['GET.NSN', AREA, 'GETA.NSN', 'GETAA.NSA'].map((file) => `Shop/client/SHOP/${file}`),
  )
  expect(read(cwd, 'Shop/client/SHOP/GET.NSN')).toMatch(/PARAMETER USING GET..A\n[^]*CALLNAT 'NATCLT4' #ID #ORDER\n/)
  const sizes = async (source) =>
    (await erx(`csmass GET --source ${source} --json`, {cwd})).json.libraries[0].objects[0].formatBuffer
  expect(await sizes('Shop/client')).toBe(await sizes('Shop'))
  expect((await erx(call, {cwd})).json.unchanged).toHaveLength(4)
})

it("keeps a person's code in a server, and renews its data area", async () => {
  const cwd = tree({'a.idl': idlFile(ITEMS, 'GET', 'SHOP')})
  const run = (flags = '') => erx(`natural server a.idl --layout project --out . --json ${flags}`, {cwd})
  const server = 'Natural-Libraries/SHOP/Subprograms/GET.NSN'
  expect(codes(await run())).toEqual([])
  const code = read(cwd, server).replace('IGNORE', '#ORDER.#ID-2 := #ID')
  write(cwd, {[server]: code, 'a.idl': idlFile(`${ITEMS} 1 more (A5)`, 'GET', 'SHOP')})
  expect((await run('--force')).json.kept).toEqual([server])
  expect(read(cwd, server)).toBe(code)
  expect((await erx('idl diff Natural-Libraries --against a.idl', {cwd})).status).toBe(0)

  write(cwd, {[server]: code.replace('USING GETA', '1 #OWN (A1)')})
  expect(codes(await run())).toEqual(['skeleton-stale'])
})

it('keeps clients and servers apart', async () => {
  const cwd = tree({'a.idl': idlFile(ITEMS, 'GET', 'SHOP')})
  for (const [first, second] of [
    ['server', 'client'],
    ['client', 'server'],
  ]) {
    await erx(`natural ${first} a.idl --out ${first}`, {cwd})
    const before = contents(join(cwd, first))
    expect(codes(await erx(`natural ${second} a.idl --out ${first} --json`, {cwd}))).toEqual(['stub-hides-server'])
    expect(contents(join(cwd, first))).toEqual(before)
  }
})

it("says if Natural's server would not find a subprogram, and gives no file to another program", async () => {
  const cwd = tree({'a.idl': idlFile('1 a (L)', 'writeToLog')})
  expect(codes(await erx('natural server a.idl --json', {cwd}))).toEqual(['server-name'])
  write(cwd, {'a.idl': idlFile('1 a (L)', 'writeToList')})
  expect(codes(await erx('natural server a.idl --json', {cwd}))).toEqual(['file-protected'])
})

it('refuses to generate on a server', async () =>
  expect(await erx('-natural:client a.idl -operationtype save', {cwd: tree()})).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/SAVE/),
  }))

it('keeps the name of a data area when a program is added', async () => {
  const areaOfGet = async (more) => {
    const cwd = tree({'a.idl': idlFile('1 a (I4)', 'ORDERGET') + more})
    await erx('natural client a.idl', {cwd})
    return /USING (\S+)/.exec(read(cwd, 'client/L/ORDERGET.NSN'))[1]
  }
  expect(await areaOfGet(idlProgram('1 z (A9)', 'ORDERGEN'))).toBe(await areaOfGet(''))
})
