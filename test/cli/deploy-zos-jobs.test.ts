import {describe, expect, it} from 'vitest'
import {write} from '../support/files'
import {actions, lines} from '../support/mappings'
import {CALC1, OTHER, site} from '../support/zos/site'

describe.each(['zosmf', 'ftps'])('%s', (route) => {
  it('lists, verifies and plans while CICS has the file, and leaves no job behind', async () => {
    const {zos, run} = await site(route)
    await run('cobol other.idl')
    zos.set({heldByCics: true})
    expect((await run('list')).json.mappings).toMatchObject([{program: 'OTHER'}])
    expect((await run('verify other.idl')).status).toBe(0)
    expect(actions(await run('cobol calc.idl --dry-run'))).toEqual(['add LIB/CALC1', 'add LIB/CALCA'])
    expect([zos.otherDataSets(), zos.state(({jobs}) => jobs)]).toEqual([[], {}])
  })

  it('leaves no backup where CICS has the file, and says when even reading is shut out', async () => {
    const {zos, run, failure} = await site(route)
    await run('cobol other.idl')
    zos.set({heldByCics: true})
    expect(await failure('rollback --allow-reload')).toMatch(/^1 container-in-use.*nothing was changed.*own JCL/)
    expect([zos.records(), zos.otherDataSets()]).toEqual([[OTHER], []])
    zos.set({shareOption1: true})
    expect(await failure('list')).toMatch(/^1 container-in-use.*share option/)
  })

  it('reloads although the copy before it ends with a warning', async () => {
    const {zos, cwd, run} = await site(route)
    await run('cobol calc.idl')
    write(cwd, {'calc.svm': lines(CALC1)})
    zos.set({warnOnUnload: true})
    expect([(await run('cobol calc.idl --allow-reload')).status, zos.records()]).toEqual([0, [CALC1]])
  })

  it('removes the last mapping', async () => {
    const {zos, run} = await site(route)
    await run('cobol other.idl')
    expect([(await run('rollback --allow-reload')).status, zos.records()]).toEqual([0, []])
    expect((await run('list')).json.mappings).toEqual([])
  })

  it('waits for a job that is not listed at once, but only until --timeout', async () => {
    const {zos, run, failure} = await site(route)
    zos.set({unlistedFor: 3})
    expect((await run('list')).json).toMatchObject({mappings: []})
    zos.set({unlistedFor: 1000})
    expect(await failure('list --timeout 3')).toMatch(/^1 timeout: job JOB00002 did not end.*No jobs? found/)
  })

  it('keeps the data sets of a job that it loses sight of', async () => {
    const {zos, failure} = await site(route)
    zos.set({listFails: true})
    expect(await failure('list')).toMatch(/^1 (zosmf|ftp)-failed.*JOB00001.*may still run/)
    expect(zos.otherDataSets()).toHaveLength(1)
  })

  it('quotes why a job failed, and keeps its output', async () => {
    const {zos, failure} = await site(route, {dataset: 'NO.SUCH.KSDS'})
    const message = await failure('list')
    expect(message).toMatch(/^1 job-failed: job JOB00001 failed.*JCL error.*IEF212I NO.SUCH.KSDS/i)
    expect(message).not.toContain('IEF403I')
    expect(zos.state(({jobs}) => Object.keys(jobs))).toEqual(['JOB00001'])
  })

  it('sends a job with national characters as JES reads them, whatever the code page of the mappings', async () => {
    const {zos, run} = await site(route, {workPrefix: 'A@B.$#', jobCard: '//ERX@#$ JOB (1)'})
    expect([(await run('cobol calc.idl')).status, zos.records()]).toEqual([0, expect.arrayContaining([CALC1])])
  })
})

it('submits no job through z/OSMF without a job card, and says what one is good for', async () => {
  const {zos, run, failure} = await site('zosmf', {jobCard: undefined})
  expect([(await run('cobol other.idl')).status, zos.records()]).toEqual([0, [OTHER]])
  zos.set({heldByCics: true})
  expect(await failure('list')).toMatch(/^1 container-in-use.*jobCard/)
  zos.set({heldByCics: false})
  expect([(await run('rollback --allow-reload')).status, zos.records()]).toEqual([0, []])
  expect(zos.state(({submitted}) => submitted)).toBeUndefined()
})
