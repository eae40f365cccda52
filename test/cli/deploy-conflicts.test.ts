import {createHash} from 'node:crypto'
import {renameSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {write} from '../support/files'
import {actions, idlOf, lines, record} from '../support/mappings'
import {NEW, NEWER, OLD, OTHER, onDisk, workspaceOn} from '../support/two-workspaces'
import {inEbcdic, startZos} from '../support/zos/servers'
import {CLUSTER} from '../support/zos/system.mjs'

const STRANGER = record('Z', 'STRANGER')

describe('a mapping on its way from a.svm to moved.svm', () => {
  const P2 = record('A', 'P2')

  async function killedWhileMoving(...neighbours) {
    const site = await onDisk()
    write(site.server, {'a.svm': lines(OLD, ...neighbours)})
    write(site.a.cwd, {'moved.idl': idlOf('A', 'P1'), 'moved.svm': lines(NEW)})
    await site.a.killedAt('commit.json', 'moved.idl')
    return site
  }

  it.each([[[]], [[P2]]])('stays where it is if its new file is kept: %#', async (neighbours) => {
    const {b, server, held} = await killedWhileMoving(...neighbours)
    write(server, {'moved.svm': lines(STRANGER)})
    expect([(await b.run('cobol b.idl --on-conflict keep')).status, held()]).toEqual([
      0,
      [OLD, ...neighbours, OTHER, STRANGER],
    ])
  })

  it('goes back to its old file if it has already left that', async () => {
    const {b, server, held} = await killedWhileMoving(P2)
    renameSync(join(server, '.erx-transaction/0'), join(server, 'a.svm'))
    write(server, {'moved.svm': lines(STRANGER)})
    expect(held()).toEqual([P2, STRANGER])
    await b.run('cobol b.idl --on-conflict keep')
    expect(held()).toEqual([NEW, P2, OTHER, STRANGER])
  })

  it('is not doubled if its old file is kept', async () => {
    const {b, server, held} = await killedWhileMoving()
    write(server, {'a.svm': lines(NEWER)})
    await b.run('cobol b.idl --on-conflict keep')
    expect(held()).toEqual([NEWER, OTHER])
  })
})

describe('what --on-conflict overwrite destroys', () => {
  async function overtaken() {
    const site = await onDisk()
    await site.a.killedAt('commit.json')
    write(site.server, {'a.svm': lines(NEWER, STRANGER)})
    return site
  }

  it('comes back with the rollback of that deployment', async () => {
    const {b, held} = await overtaken()
    await b.run('cobol b.idl --on-conflict overwrite')
    expect(held()).toEqual([NEW, OTHER])
    expect([(await b.run('rollback')).status, held()]).toEqual([0, [NEWER, STRANGER]])
    expect((await b.run('rollback')).json.error.code).toBe('no-history')
  })

  it('comes back with the next rollback, if a rollback destroyed it', async () => {
    const {a, held} = await overtaken()
    expect([(await a.run('rollback --on-conflict overwrite')).status, held()]).toEqual([0, [OLD]])
    expect([(await a.run('rollback')).status, held()]).toEqual([0, [NEWER, STRANGER]])
  })

  it('comes back on z/OS, where a refusal in between is no step', async () => {
    const sha256 = (text) => createHash('sha256').update(text).digest('hex')
    const body = ['!earlier', `<${OLD}`, `+${NEW}`]
    const zos = await startZos('zosmf')
    zos.state(({sets}) => {
      Object.assign(sets[CLUSTER], {records: [inEbcdic(NEWER)], loaded: true})
      sets[`ENTIREX.ERX.J${sha256(CLUSTER).slice(0, 7).toUpperCase()}`] = {
        records: [...body, `ERX-JOURNAL 1 ${sha256(body.join('\n'))}`].map(inEbcdic),
      }
    })
    const {run} = workspaceOn(zos.environment)
    zos.set({heldByCics: true})
    expect((await run('cobol b.idl --on-conflict overwrite')).json.error.code).toBe('container-in-use')
    zos.set({heldByCics: false})
    await run('cobol b.idl --on-conflict overwrite')
    expect(zos.records()).toEqual([NEW, OTHER])
    expect([actions(await run('rollback --allow-reload')), zos.records()]).toEqual([
      ['replace A/P1', 'remove B/Q'],
      [NEWER],
    ])
    expect((await run('rollback')).json.error.code).toBe('no-history')
  })
})
