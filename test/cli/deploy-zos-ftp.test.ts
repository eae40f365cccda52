import {describe, expect, it} from 'vitest'
import {BY_PASSWORD, OTHER, site} from '../support/zos/site'
import {TOKEN} from '../support/zos/zosmf'

describe('at JES interface level 1', () => {
  it('finds its job among all that are listed', async () => {
    const {zos, run, failure} = await site('ftp', {jobCard: '//USER1X JOB (1),MSGCLASS=X'})
    zos.set({jesLevel: 1, jclError: true})
    expect(await failure('list')).toMatch(/^1 job-failed.*IEFC452I/)
    zos.set({jclError: false})
    const {status} = await run('cobol other.idl')
    expect([status, zos.records(), zos.state(({jobs}) => Object.keys(jobs))]).toEqual([0, [OTHER], ['JOB00001']])
  })

  it.each(['ERXJOB', 'USER1', 'USER1AB'])('submits no job named %s, which it could never see again', async (name) => {
    const {zos, failure} = await site('ftp', {jobCard: `//${name} JOB (1),MSGCLASS=X`})
    zos.set({jesLevel: 1})
    expect(await failure('cobol other.idl --timeout 3')).toMatch(
      new RegExp(`^1 job-name.*level 1.*${name}.*//USER1X JOB`),
    )
    expect([zos.state(({logons, jobs}) => [logons, jobs]), zos.otherDataSets()]).toEqual([[1, {}], []])
  })

  it('says that the output must be held', async () => {
    const {zos, failure} = await site('ftp', {jobCard: '//USER1X JOB (1),MSGCLASS=A'})
    zos.set({jesLevel: 1})
    expect(await failure('list')).toMatch(/^1 ftp-failed.*JOB00001.*550 No spool files.*MSGCLASS/)
  })
})

it('quotes the reason of a refused logon', async () => {
  const {zos, failure} = await site('ftp')
  zos.set({passwordExpired: true})
  expect(await failure('list')).toMatch(/^1 credentials-refused.*USER1.*the password has expired/)
})

it.each([
  [{ERX_RPC_PASSWORD: 'old/new/new'}, /^2 usage.*cannot take a password with/],
  [{ERX_RPC_PASSWORD: 'pass:data'}, /^2 usage.*cannot take a password with/],
  [{ERX_RPC_PASSWORD: undefined, ERX_RPC_TOKEN: TOKEN}, /^2 usage: z\/OS needs the RPC user and password/],
])('spends no attempt on %o', async (env, message) => {
  const {zos, failure} = await site('ftp')
  expect(await failure('list', {...BY_PASSWORD, ...env})).toMatch(message)
  expect(zos.state(({logons}) => logons)).toBe(0)
})

it.each(['TRAILINGBLANKS', 'LRECL', 'SBDATACONN'])('stops at a warning about %s, however worded', async (operand) => {
  const {zos, failure} = await site('ftp')
  zos.set({siteKeeps: operand})
  expect(await failure('cobol calc.idl')).toMatch(new RegExp(`^1 ftp-failed.*${operand} remains as it was`))
  expect([zos.records(), zos.otherDataSets(), zos.state(({logons}) => logons)]).toEqual([[], [], 1])
})
