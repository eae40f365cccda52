import {join} from 'node:path'
import {expect, it} from 'vitest'
import {erx} from '../support/erx'
import {contents, read, tree} from '../support/files'
import {configWith} from '../support/mappings'

const addressWith = (path: string) => `ssl://127.0.0.1:1?trust_store=${path}@RPC/SRV1/DEPLOYMENT`

it('lists each path that works only on Windows, with its line', async () => {
  const environments = {
    a: {type: 'folder', path: 'C:\\eci'},
    b: {type: 'erx', address: addressWith('\\\\host\\ca.pem')},
    c: {type: 'folder', path: '..\\eci', address: addressWith('C:\\vendor.jks')},
  }
  const cwd = tree({'erx.config.json': JSON.stringify({environments}, null, 1)})
  const {status, json} = await erx('environment list --json', {cwd})
  expect([status, json.environments, json.diagnostics]).toMatchObject([
    1,
    [{name: 'c', path: '..\\eci'}],
    [
      {line: 5, message: expect.stringMatching(/^environments.a.path: a path with a drive/)},
      {line: 9, message: expect.stringMatching(/^environments.b.address: trust_store: a UNC path/)},
    ],
  ])
})

it('stores typed paths as the configuration will read them', async () => {
  const root = tree({'erx.config.json': '{}', 'sub/x': ''})
  const cwd = join(root, 'sub')
  await erx('environment add a --type folder --path ..\\..\\eci', {cwd})
  await erx(`environment add b --type erx --address ${addressWith('certs\\ca.pem')}`, {cwd})
  expect(JSON.parse(read(root, 'erx.config.json')).environments).toMatchObject({
    a: {path: '../eci'},
    b: {address: addressWith('sub/certs/ca.pem')},
  })
})

it.each([
  'add a --type folder --path C:\\eci',
  'edit e --path //host/eci',
  `add a --type erx --address ${addressWith('C:/ca.pem')}`,
])('refuses %s', async (args) => {
  const root = tree({...configWith({type: 'folder', path: 'eci'}), 'sub/x': ''})
  const before = contents(root)
  const {status, stderr} = await erx(`environment ${args}`, {cwd: join(root, 'sub')})
  expect([status, stderr, contents(root)]).toEqual([2, expect.stringContaining('only on Windows'), before])
})
