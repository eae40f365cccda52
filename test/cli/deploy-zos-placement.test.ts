import {expect, it} from 'vitest'
import {erx} from '../support/erx'
import {OTHER, site} from '../support/zos/site'

const FLAGS = '--unit sysda --volume WORK01 --storage-class FAST --management-class WEEK --data-class SEQ'
const PLACEMENT = {unit: 'SYSDA', volume: 'WORK01', storage: 'FAST', management: 'WEEK', data: 'SEQ'}

it.each([
  ['zosmf', /^1 zosmf-failed.*allocate.*category 8, rc -26868, reason 17192.*unit/],
  ['ftp', /^1 ftp-failed.*Unable to create.*unit/],
])('%s: puts every data set where the environment says', async (route, refusal) => {
  const {zos, cwd, run, failure} = await site(route)
  zos.set({noDefaults: true})
  expect(await failure('list')).toMatch(refusal)
  await erx(`environment edit e ${FLAGS}`, {cwd})
  expect([(await run('cobol other.idl')).status, zos.records()]).toEqual([0, [OTHER]])
  expect((await run('rollback --allow-reload')).status).toBe(0)
  const placements = zos.state((state) => state.placements)
  expect(placements).toEqual(placements.map(() => PLACEMENT))
})

it.each(['--unit A,B', '--volume TOOLONG', '--storage-class 1A', '--data-class A=B'])('refuses %s', async (flag) => {
  const {cwd} = await site('zosmf')
  expect(await erx(`environment edit e ${flag}`, {cwd})).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(`${flag.split(' ')[0]}.*expected`),
  })
})
