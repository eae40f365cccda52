import {mkdirSync, readdirSync, utimesSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {acquireLock} from '../../../src/core/io/lock'
import {tree} from '../../support/files'

it('makes a second taker wait, and then give up', async () => {
  const folder = tree()
  const release = await acquireLock(join(folder, 'lock'))
  await expect(acquireLock(join(folder, 'lock'), 0.05)).rejects.toMatchObject({code: 'locked'})
  release()
  expect(readdirSync(folder)).toEqual([])
})

it("respects another machine's lock until its heartbeat stops", async () => {
  const lock = join(tree(), 'lock')
  mkdirSync(lock)
  writeFileSync(join(lock, '1-x@elsewhere'), '')
  await expect(acquireLock(lock, 0.05)).rejects.toThrow(/process 1 on elsewhere/)
  utimesSync(join(lock, '1-x@elsewhere'), 0, 0)
  ;(await acquireLock(lock))()
})
