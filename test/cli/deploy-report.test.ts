import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {write} from '../support/files'
import {actions, lines} from '../support/mappings'
import {NEWER, onDisk} from '../support/two-workspaces'

it("warns of a removal that another workspace's journal makes", async () => {
  const {a, b} = await onDisk()
  rmSync(join(a.cwd, 'a.svm'))
  await a.killedAt('commit.json')
  const {json, stderr} = await b.run('cobol b.idl --no-undeploy')
  expect(stderr).toContain('UNDEPLOYS A/P1, because it finishes an interrupted deployment.')
  expect(json.error).toMatchObject({code: 'undeploy-refused', hint: expect.stringContaining('workspace that made it')})
})

it('warns of a removal in a CI format, and in a rollback', async () => {
  const {a} = await onDisk()
  rmSync(join(a.cwd, 'a.svm'))
  expect((await a.text('cobol a.idl --dry-run --format github')).stdout).toMatch(
    /^::warning file=a.idl,.*UNDEPLOYS A\/P1/,
  )
  expect((await a.run('rollback')).stderr).toContain('UNDEPLOYS A/P1')
})

it('names the mapping that it keeps', async () => {
  const {a, b, server} = await onDisk()
  await a.killedAt('commit.json')
  write(server, {'a.svm': lines(NEWER)})
  expect((await b.text('cobol b.idl --on-conflict keep --dry-run')).stdout).toMatch(/^keep +A\/P1 /m)
  expect((await b.run('cobol b.idl --on-conflict keep')).json.recovery.kept).toEqual([{library: 'A', program: 'P1'}])
})

it('counts a recovered mapping once', async () => {
  const {a} = await onDisk()
  await a.killedAt('commit.json')
  expect(actions(await a.run('cobol a.idl --dry-run'))).toEqual(['replace A/P1'])
  expect((await a.text('rollback')).stdout).toContain('0 added, 0 replaced, 0 removed, 1 unchanged')
})

it('names the orphans when the last IDL file is gone', async () => {
  const {a, b} = await onDisk()
  for (const {cwd} of [a, b]) for (const file of ['a.idl', 'b.idl']) rmSync(join(cwd, file))
  const {status, json} = await a.run('verify .')
  expect([status, json.error.code, json.orphans]).toEqual([
    1,
    'no-input',
    [{library: 'A', program: 'P1', idl: 'a.idl'}],
  ])
  expect((await b.run('verify .')).json.error.code).toBe('no-input')
})
