import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {write} from '../support/files'
import {actions, lines, record} from '../support/mappings'
import {inEbcdic} from '../support/zos/servers'
import {CALC1, CALCA, OTHER, site} from '../support/zos/site'
import {CLUSTER} from '../support/zos/system.mjs'

describe.each(['zosmf', 'ftps'])('%s', (route) => {
  it('loads an empty cluster in EBCDIC key order, replaces, and leaves nothing behind', async () => {
    const {zos, cwd, run} = await site(route)
    expect(actions(await run('cobol calc.idl'))).toEqual(['add LIB/CALC1', 'add LIB/CALCA'])
    expect(zos.records()).toEqual([CALCA, CALC1])
    const revised = record('LIB', 'CALCA', '*FA*new')
    write(cwd, {'calc.svm': lines(CALC1, revised)})
    expect(actions(await run('cobol calc.idl'))).toEqual(['unchanged LIB/CALC1', 'replace LIB/CALCA'])
    expect([zos.records(), zos.otherDataSets()]).toEqual([[revised, CALC1], []])
    await run('rollback')
    expect(zos.records()).toEqual([CALCA, CALC1])
  })

  it('removes only with --allow-reload, after a backup, and keeps what another run adds meanwhile', async () => {
    const {zos, cwd, run, failure} = await site(route)
    await run('cobol calc.idl other.idl')
    rmSync(join(cwd, 'calc.svm'))
    expect(await failure('cobol calc.idl')).toMatch(/^1 reload-needed.*--allow-reload/)
    const intruder = record('ZLIB', 'LATE')
    zos.set({unloads: 0, intrudeAt: 3, intruder: inEbcdic(intruder)})
    expect((await run('cobol calc.idl --allow-reload')).status).toBe(0)
    expect(zos.records()).toEqual([OTHER, intruder])
    expect(zos.otherDataSets().map((name) => zos.records(name))).toEqual([[CALCA, CALC1, OTHER]])
  })

  it('gets back what a broken reload lost, from any workspace', async () => {
    const {zos, cwd, run, failure} = await site(route)
    await run('cobol calc.idl other.idl')
    write(cwd, {'calc.svm': lines(CALC1)})
    zos.set({failAfter: 1})
    expect(await failure('cobol calc.idl --allow-reload')).toMatch(
      /^1 idcams-failed.*condition code 12.*half done.*CODE IS 28/,
    )
    expect(zos.records()).toEqual([CALC1])
    rmSync(join(cwd, '.erx'), {recursive: true})
    expect((await run('cobol calc.idl')).stderr).toContain('interrupted deployment was finished')
    expect(zos.records()).toEqual([CALC1, OTHER])
  })

  it('changes nothing where CICS holds the file, or a record would be cut', async () => {
    const {zos, failure} = await site(route, {cicsFile: 'MYSVM'})
    zos.set({heldByCics: true})
    expect(await failure('cobol calc.idl')).toMatch(
      /^1 container-in-use.*nothing was changed.*CEMT SET FILE\(MYSVM\) CLOSED/,
    )
    zos.set({heldByCics: false, cutAt: 300})
    expect(await failure('cobol calc.idl')).toMatch(/^1 transfer-damaged.*nothing was changed/)
    zos.state(({sets}) => (sets[CLUSTER].lrecl = 405))
    expect(await failure('cobol calc.idl')).toMatch(/^1 record-too-long.*takes 405/)
    expect([zos.records(), zos.otherDataSets()]).toEqual([[], []])
  })

  it('tries a wrong password once', async () => {
    const {zos, failure} = await site(route)
    const refusal = await failure('cobol calc.idl --rpcuser USER1 --rpcpassword wr0ngPass', {})
    expect([refusal, refusal.includes('wr0ngPass')]).toEqual([expect.stringMatching(/^1 credentials-refused/), false])
    expect(zos.state(({logons}) => logons)).toBe(1)
  })

  it('sends no password to a certificate that it does not trust', async () => {
    const {zos, failure} = await site(route, {ca: undefined})
    expect(await failure('list')).toMatch(/^1 tls-untrusted/)
    expect(zos.state(({logons}) => logons)).toBe(0)
  })

  it('gives up at --timeout', async () => {
    const {zos, failure} = await site(route)
    zos.set({hang: true})
    expect(await failure('cobol calc.idl --timeout 1')).toMatch(/^1 timeout/)
  })
})

it('works over plain FTP with a warning, and reports a failed job', async () => {
  const {zos, run, failure} = await site('ftp')
  expect((await run('cobol other.idl')).stderr).toContain('unencrypted')
  expect((await run('list')).json.mappings).toMatchObject([{program: 'OTHER'}])
  zos.set({jclError: true})
  expect(await failure('cobol calc.idl')).toMatch(/^1 job-failed: job JOB\d+ failed.*JCL error.*IEFC452I/)
})

it('does not start a reload that the cluster cannot take', async () => {
  const {zos, run, failure} = await site('zosmf')
  await run('cobol other.idl')
  zos.state(({sets}) => (sets[CLUSTER].reuse = false))
  expect(await failure('rollback --allow-reload')).toMatch(/^1 container-not-reusable/)
  expect(zos.records()).toEqual([OTHER])
})
