import {renameSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {write} from '../support/files'
import {idlOf, lines, record} from '../support/mappings'
import {NEW, NEWER, OLD, OTHER, onDisk} from '../support/two-workspaces'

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
