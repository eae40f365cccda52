import {mkdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {tree, write} from '../support/files'
import {actions, lines} from '../support/mappings'
import {NEW, OLD, onDisk, workspaceOn} from '../support/two-workspaces'
import {startZos} from '../support/zos/servers'

describe('on disk', () => {
  it('stops at a deployment that was killed at its first output', async () => {
    const {a, held} = await onDisk()
    const preload = join(
      tree({'kill.cjs': "process.stdout.write = () => process.kill(process.pid, 'SIGKILL')"}),
      'kill.cjs',
    )
    expect((await a.text('cobol a.idl', {NODE_OPTIONS: `--require ${preload}`})).signal).toBe('SIGKILL')
    // A refusal in between is no step, and takes none away.
    rmSync(join(a.cwd, 'a.svm'))
    expect((await a.run('cobol a.idl --no-undeploy')).status).toBe(1)
    expect([(await a.run('rollback')).stderr, held()]).toEqual([expect.stringContaining('interrupted'), [OLD]])
    expect(actions(await a.run('rollback'))).toEqual(['remove A/P1'])
  })

  it.each(['--force', '--on-conflict keep'])(
    'takes matching records for its own only with --force: %s',
    async (flag) => {
      const {a, b, held} = await onDisk()
      await a.killedAt('0')
      write(b.cwd, {'a.svm': lines(NEW)})
      await b.run('cobol a.idl')
      // The doubt outlasts later deployments.
      await a.run('cobol b.idl')
      await a.run('rollback')
      expect([(await a.run('rollback')).json.error.code, held()]).toEqual(['rollback-unproven', [NEW]])
      expect([(await a.run(`rollback ${flag}`)).status, held()]).toEqual([0, [flag === '--force' ? OLD : NEW]])
      expect(actions(await a.run('rollback --force'))).toEqual(['remove A/P1'])
    },
  )

  it("finishes another workspace's interrupted deployment only with --force", async () => {
    const {a, b, held} = await onDisk()
    await b.run('cobol b.idl')
    const before = held()
    await a.killedAt('commit.json')
    expect([(await b.run('rollback')).json.error.code, held()]).toEqual(['recovery-foreign', before])
    expect([actions(await b.run('rollback --force')), held()]).toEqual([['replace A/P1'], [NEW, before[1]]])
  })

  it('takes a deployment that could not be staged for no step', async () => {
    const {a, server} = await onDisk()
    mkdirSync(join(server, 'b.svm'), {recursive: true})
    expect((await a.run('cobol b.idl')).status).toBe(1)
    rmSync(join(server, 'b.svm'), {recursive: true})
    expect(actions(await a.run('rollback'))).toEqual(['remove A/P1'])
  })
})

describe('on z/OS', () => {
  async function deployed() {
    const zos = await startZos('zosmf')
    const [a, b] = [workspaceOn(zos.environment), workspaceOn(zos.environment)]
    await a.run('cobol a.idl')
    for (const {cwd} of [a, b]) write(cwd, {'a.svm': lines(NEW)})
    return {zos, a, b}
  }

  it('stops at a deployment that was cut off during its first unload', async () => {
    const {zos, a} = await deployed()
    zos.set({hang: true})
    expect((await a.run('cobol a.idl --timeout 1')).json.error.code).toBe('timeout')
    zos.set({hang: false, heldByCics: true})
    expect((await a.run('cobol a.idl')).json.error.code).toBe('container-in-use')
    zos.set({heldByCics: false})
    expect([(await a.run('rollback --allow-reload')).status, zos.records()]).toEqual([0, [OLD]])
  })

  it('takes a refused deployment for no step, whoever deploys the same records later', async () => {
    const {zos, a, b} = await deployed()
    zos.set({heldByCics: true})
    expect((await a.run('cobol a.idl')).json.error.code).toBe('container-in-use')
    zos.set({heldByCics: false})
    await b.run('cobol a.idl')
    expect([(await a.run('rollback --allow-reload')).json.error.code, zos.records()]).toEqual(['changed-since', [NEW]])
    await b.run('rollback')
    expect(actions(await a.run('rollback --allow-reload'))).toEqual(['remove A/P1'])
  })
})
