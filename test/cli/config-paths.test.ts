import {createHash} from 'node:crypto'
import {readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {erx} from '../support/erx'
import {contents, tree, write} from '../support/files'
import {actions, configWith, idlOf, lines, record} from '../support/mappings'

const SOURCES = {'a.idl': idlOf('A', 'P1'), 'a.svm': lines(record('A', 'P1'))}

it('deploys through backslashes, and files the history under the path with slashes', async () => {
  const root = tree()
  const path = '..\\eci\\mappings'
  const cwd = write(join(root, 'ws'), {...SOURCES, ...configWith({type: 'folder', path})})
  expect((await erx('deploy cobol a.idl --environment e', {cwd})).status).toBe(0)
  expect(Object.keys(contents(join(root, 'eci')))).toEqual(['mappings/a.svm'])
  expect(readdirSync(join(cwd, '.erx/deploy'))).toEqual([
    createHash('sha256').update('folder ../eci/mappings').digest('hex').slice(0, 16),
  ])
})

it('keeps the history of a folder with a backslash in its name away from the real one', async () => {
  const path = '..\\c'
  const history = `ws/.erx/deploy/${createHash('sha256').update(`folder ${path}`).digest('hex').slice(0, 16)}`
  const changes = [{before: [], after: [{text: record('A', 'P1'), file: 'a.svm'}]}]
  const root = tree({
    'c/a.svm': SOURCES['a.svm'],
    [`ws/${path}/a.svm`]: SOURCES['a.svm'],
    [`${history}/1.json`]: JSON.stringify({version: 1, time: '2026-01-01', status: 'done', changes}),
  })
  const cwd = write(join(root, 'ws'), configWith({type: 'folder', path}))
  const {json, stderr} = await erx('deploy rollback --environment e --json', {cwd})
  expect([json.error.code, Object.keys(contents(join(root, 'c')))]).toEqual(['no-history', ['a.svm']])
  expect(stderr).toContain(`deployed to the folder ${path}.`)
})

it.each(['D:\\eci', '\\\\host\\eci'])('refuses to deploy to %s, and writes nothing', async (path) => {
  const cwd = tree({
    ...SOURCES,
    'erx.config.json': JSON.stringify({environments: {e: {type: 'folder', path}}}, null, 1),
  })
  const before = contents(cwd)
  const {status, stderr} = await erx('deploy cobol a.idl --environment e', {cwd})
  expect([status, contents(cwd)]).toEqual([1, before])
  expect(stderr).toMatch(/^erx.config.json:5:1: error config-invalid: environments.e.path: .* only on Windows/)
})

it('still finds an owning IDL file whose folder has a backslash in its name', async () => {
  const cwd = tree({
    ...configWith({type: 'folder', path: 'server'}),
    'x\\y/a.idl': SOURCES['a.idl'],
    'x\\y/a.svm': SOURCES['a.svm'],
    'b.idl': SOURCES['a.idl'],
  })
  const deploy = async (file) => actions(await erx(`deploy cobol ${file} --environment e --json`, {cwd}))
  expect([await deploy('x\\y/a.idl'), await deploy('b.idl')]).toEqual([['add A/P1'], []])
  rmSync(join(cwd, 'x\\y/a.idl'))
  expect(await deploy('b.idl')).toEqual(['remove A/P1'])
})

it('reads the site’s messages through backslashes', async () => {
  const cwd = tree({
    'erx.config.json': JSON.stringify({messages: 'site\\codes.json'}),
    'site/codes.json': JSON.stringify({80010001: {title: 'Out of stock'}}),
  })
  expect((await erx('msg explain 80010001 --json', {cwd})).json.messages[0].title).toBe('Out of stock')
})

it.each([
  [{address: 'ssl://127.0.0.1:1?trust_store=certs\\ca.pem@RPC/SRV1/DEPLOYMENT'}],
  [{address: 'ssl://127.0.0.1:1@RPC/SRV1/DEPLOYMENT', ca: 'certs\\ca.pem'}],
])('looks for the certificate of %j in its folder', async (settings) => {
  const cwd = tree(configWith({type: 'erx', ...settings}))
  expect((await erx('deploy list --environment e', {cwd})).stderr).toMatch(/certs\/ca\.pem: no such file/)
})
