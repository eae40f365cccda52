import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {onDisk} from '../support/two-workspaces'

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
