import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {erx} from '../support/erx'
import {ROOT, read, tree, write} from '../support/files'
import {configWith, idlOf, lines, record} from '../support/mappings'
import {submit} from '../support/zos/jes.mjs'
import {inEbcdic} from '../support/zos/servers'
import {CLUSTER, newSystem} from '../support/zos/system.mjs'

const [OLD, A, B] = ['OLD', 'A', 'B'].map((program) => record('LIB', program))
const [BACKUP, EARLIER_BACKUP] = ['ENTIREX.ERX.BACKUP', 'ENTIREX.ERX.BACKUP2']

/** An export of A and B, and a system whose cluster holds OLD. `load` does as the job's comments ask. */
async function exported(settings = {}, svm = lines(A, B)) {
  const environment = {type: 'export', path: 'out', dataset: CLUSTER, codepage: 'IBM-273', ...settings}
  const cwd = tree({...configWith(environment), 'a.idl': idlOf('LIB', 'A', 'B'), 'a.svm': svm})
  const deploy = () => erx('deploy cobol a.idl --environment e', {cwd})
  expect(await deploy()).toMatchObject({status: 0})
  const system = newSystem()
  Object.assign(system.sets[CLUSTER], {records: [inEbcdic(OLD)], loaded: true})
  const load = (faults = {}) => {
    const records = read(cwd, 'out/container.svm').split('\n').slice(0, -1).map(inEbcdic)
    if (records.length > 0) system.sets['ENTIREX.ERX.LOAD'] = {records}
    return submit(Object.assign(system, faults), read(cwd, 'out/load.jcl')).retcode
  }
  const holds = (name, ...records) => expect(system.sets[name].records).toEqual(records.map(inEbcdic))
  return {cwd, deploy, system, load, holds}
}

it('has a job that can run again and again', async () => {
  const {load, holds} = await exported()
  expect(load()).toBe('CC 0000')
  holds(BACKUP, OLD)
  expect([load(), load()]).toEqual(['CC 0000', 'CC 0000'])
  holds(CLUSTER, A, B)
})

it('keeps the backup from before a broken load when the job is run again', async () => {
  const {load, holds} = await exported()
  expect([load({failAfter: 1}), load()]).toEqual(['CC 0012', 'CC 0000'])
  holds(CLUSTER, A, B)
  holds(EARLIER_BACKUP, OLD)
})

it('keeps that backup through runs that never get to make one', async () => {
  const {load, holds} = await exported()
  expect([load(), load({noDefaults: true}), load()]).toEqual(['CC 0000', 'JCL ERROR', 'JCL ERROR'])
  holds(EARLIER_BACKUP, OLD)
})

it('loads after a backup that ends with a warning, but not after one that fails', async () => {
  const {system, load, holds} = await exported()
  system.sets[CLUSTER].loaded = false
  expect(load()).toBe('CC 0012')
  holds(CLUSTER, OLD)
  system.sets[CLUSTER].loaded = true
  expect(load({warnOnUnload: true})).toBe('CC 0004')
  holds(CLUSTER, A, B)
})

it('puts the backup where the environment says', async () => {
  const {system, load} = await exported({
    unit: '3390',
    volume: 'V1',
    storageClass: 'S',
    managementClass: 'M',
    dataClass: 'D',
  })
  expect(load({noDefaults: true})).toBe('CC 0000')
  expect(system.placements).toEqual([{unit: '3390', volume: 'V1', storage: 'S', management: 'M', data: 'D'}])
})

it('needs no transfer of an empty container', async () => {
  const {cwd, deploy, load, holds} = await exported()
  rmSync(join(cwd, 'a.svm'))
  await deploy()
  expect(load()).toBe('CC 0000')
  holds(CLUSTER)
})

it('ends each record with LF, whatever the workspace or an earlier export has', async () => {
  const withCrLf = `${A}\r\n${B}\r\n`
  const {cwd, deploy} = await exported({}, withCrLf)
  expect(read(cwd, 'out/container.svm')).toBe(`${A}\n${B}\n`)
  write(cwd, {'out/container.svm': withCrLf})
  expect((await deploy()).stderr).toContain('Brought container.svm up to date')
  expect(read(cwd, 'out/container.svm')).toBe(`${A}\n${B}\n`)
})

it('shows the files that it will write, though no mapping changes', async () => {
  const {cwd} = await exported()
  const run = (flags) => erx(`deploy cobol a.idl --environment e ${flags}`, {cwd})
  write(cwd, {'out/container.svm': `${A}\r\n${B}\r\n`})
  expect((await run('--dry-run')).stdout).toMatch(/^write +container.svm\nDry run/m)
  expect((await run('--json')).json).toMatchObject({applied: true, files: ['container.svm']})
  expect((await run('--json')).json).toMatchObject({applied: false, files: []})
})

it.each(['cobol a.idl', 'rollback'])('replaces an edited job only with --force: %s', async (command) => {
  const {cwd} = await exported()
  const run = (flags) => erx(`deploy ${command} --environment e ${flags}`, {cwd})
  const edited = read(cwd, 'out/load.jcl').replace(' REPRO INFILE(ERXSVM) OUTFILE(BACKUP)\n', '')
  write(cwd, {'out/load.jcl': edited})
  expect((await run('--dry-run')).stdout).toMatch(/^write +load.jcl .*edited.*--force/m)
  expect([(await run('--json')).json.error.code, read(cwd, 'out/load.jcl')]).toEqual(['file-protected', edited])
  expect([(await run('--force')).status, read(cwd, 'out/load.jcl')]).toEqual([
    0,
    expect.stringContaining('OUTFILE(BACKUP)'),
  ])
})

it('tells an untouched job without a checksum from an edited one', async () => {
  const {cwd, deploy} = await exported()
  const unsealed = read(ROOT, 'test/support/zos/unsealed-load.jcl')
  write(cwd, {'out/load.jcl': unsealed.replace('(ACCT)', '(4711)')})
  expect((await deploy()).stderr).toContain('file-protected')
  write(cwd, {'out/load.jcl': unsealed})
  expect([(await deploy()).status, read(cwd, 'out/load.jcl')]).toEqual([0, expect.stringContaining('erx-checksum')])
})
