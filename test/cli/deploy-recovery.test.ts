import {createHash} from 'node:crypto'
import {existsSync, rmSync, utimesSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../support/erx'
import {ROOT, contents, read, tree, write} from '../support/files'
import {actions, configWith, idlOf, lines, record} from '../support/mappings'
import {startServer} from '../support/server'
import {PASSWORD, inEbcdic, startZos} from '../support/zos/servers'
import {CLUSTER} from '../support/zos/system.mjs'

const revision = (program, number) => record('A', program, `*FA*${number}`)
const [OLD, NEW, NEWER] = [1, 2, 3].map((number) => revision('P1', number))
const OTHER = record('B', 'Q')
const FILES = {'a.idl': idlOf('A', 'P1', 'P2'), 'a.svm': lines(OLD), 'b.idl': idlOf('B', 'Q'), 'b.svm': lines(OTHER)}

function workspace(environment) {
  const cwd = tree({...configWith(environment), ...FILES})
  const run = (args, env) =>
    erx(`deploy ${args} --environment e --rpcuser USER1`, {cwd, env: {ERX_RPC_PASSWORD: PASSWORD, ...env}})
  return {cwd, run}
}

describe('on disk', () => {
  /** Deploys OLD, and then kills the deployment of NEW as soon as `file` is in its stage. */
  async function killedAt(file) {
    const site = workspace({type: 'folder', path: 'server'})
    await site.run('cobol a.idl')
    write(site.cwd, {'a.svm': lines(NEW)})
    await site.run('cobol a.idl', {
      FAULT: 'kill',
      FAULT_AFTER: `server/.erx-transaction/${file}`,
      NODE_OPTIONS: `--require ${join(ROOT, 'test/support/fault-at.cjs')}`,
    })
    return {...site, held: () => read(site.cwd, 'server/a.svm').trim()}
  }

  it.each(['0', 'commit.json'])('a rollback after a kill at %s undoes that run, and no more', async (file) => {
    const {run, held} = await killedAt(file)
    const planned = await run('rollback --dry-run --json')
    const done = await run('rollback --json')
    expect([done.status, actions(done), held()]).toEqual([0, actions(planned), OLD])
    expect(actions(await run('rollback --json'))).toEqual(['remove A/P1'])
  })

  it('shows recovery in the plan, and stops at a file that has changed since', async () => {
    const {cwd, run, held} = await killedAt('commit.json')
    expect((await run('cobol b.idl --dry-run')).stdout).toMatch(
      /^replace +A\/P1 {2}\(finishes an interrupted deployment\)\nadd +B\/Q\n/,
    )
    expect([(await run('list')).stderr, held()]).toEqual([expect.stringContaining('A/P1 may yet change'), OLD])
    write(cwd, {'server/a.svm': lines(NEWER)})
    expect(await run('cobol b.idl')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/recovery-conflict.*A\/P1 in a.svm/),
    })
    expect([(await run('cobol b.idl --on-conflict overwrite')).status, held()]).toEqual([0, NEW])
  })

  const RELEASED = {
    'server/a.svm': lines(OLD),
    'server/.erx-transaction/0': lines(NEW),
    'server/.erx-transaction/commit.json': '{"version":1,"files":[{"path":"a.svm","remove":false}]}',
  }

  it('finishes a journal without digests, unless its file is newer', async () => {
    const {cwd, run} = workspace({type: 'folder', path: 'server'})
    write(cwd, RELEASED)
    expect(actions(await run('cobol b.idl --json'))).toEqual(['replace A/P1', 'add B/Q'])
    write(cwd, {...RELEASED, 'server/a.svm': lines(NEWER)})
    utimesSync(join(cwd, 'server/.erx-transaction/commit.json'), 1000, 1000)
    expect((await run('cobol b.idl --json')).json.error.code).toBe('recovery-conflict')
  })

  it("shows the recovery of a running server's folder too", async () => {
    const server = await startServer(tree(), ['deployment=yes', 'svm=server'])
    write(server.cwd, RELEASED)
    const {run} = workspace({type: 'erx', address: server.address('DEPLOYMENT')})
    expect(actions(await run('cobol b.idl --json'))).toEqual(['replace A/P1', 'add B/Q'])
    expect(contents(join(server.cwd, 'server'))).toEqual({'a.svm': `${NEW}\n`, 'B/Q.svm': `${OTHER}\n`})
  })

  it('refuses a journal that it cannot read', async () => {
    const {cwd, run} = workspace({type: 'folder', path: 'server'})
    write(cwd, {...RELEASED, 'server/.erx-transaction/commit.json': '{"version":1,"files":[{"path":"../a.svm"}]}'})
    expect([(await run('cobol b.idl --json')).json.error.code, existsSync(join(cwd, 'server/b.svm'))]).toEqual([
      'journal-invalid',
      false,
    ])
  })
})

describe('on z/OS', () => {
  const sha256 = (text) => createHash('sha256').update(text).digest('hex')
  const JOURNAL = `ENTIREX.ERX.J${sha256(CLUSTER).slice(0, 7).toUpperCase()}`

  async function withJournal(body, records) {
    const zos = await startZos('zosmf')
    zos.state(({sets}) => {
      Object.assign(sets[CLUSTER], {records: records.map(inEbcdic).sort(), loaded: true})
      sets[JOURNAL] = {records: [...body, `ERX-JOURNAL 1 ${sha256(body.join('\n'))}`].map(inEbcdic)}
    })
    return {zos, ...workspace(zos.environment)}
  }
  const P2 = revision('P2', 2)

  it.each([
    ['with earlier states', ['!earlier', `<${OLD}`, `+${NEW}`, `+${P2}`]],
    ['without', [`+${NEW}`, `+${P2}`]],
  ])('never puts back an old record from a journal %s', async (_, body) => {
    const {zos, run} = await withJournal(body, [NEWER, P2])
    for (const args of ['cobol b.idl --dry-run', 'cobol b.idl', 'verify b.idl'])
      expect(await run(args)).toMatchObject({status: 1, stderr: expect.stringMatching(/recovery-conflict.*A\/P1/)})
    expect([zos.records(), zos.otherDataSets()]).toEqual([[NEWER, P2], [JOURNAL]])
    await run('cobol b.idl --on-conflict keep')
    expect([zos.records(), zos.otherDataSets()]).toEqual([[NEWER, P2, OTHER], []])
  })

  it.each([
    [['!earlier', `<${OLD}`, `+${NEW}`, `+${P2}`], [OLD, P2], 'replace A/P1'],
    [[`+${NEW}`, `=${P2}`], [NEW], 'add A/P2'],
  ])('finishes what still stands, in the plan: %#', async (body, records, step) => {
    const {zos, run} = await withJournal(body, records)
    expect((await run('cobol b.idl --dry-run --json')).json).toMatchObject({
      changes: [{recovery: true}, {program: 'Q'}],
      recovery: {outcome: 'finished'},
    })
    expect(zos.records()).toEqual(records)
    expect([actions(await run('cobol b.idl --json')), zos.records()]).toEqual([
      [step, 'add B/Q'],
      [NEW, P2, OTHER],
    ])
  })

  it('does not bring back a record that was removed after a whole reload', async () => {
    const {run} = await withJournal(['!earlier', `<${OTHER}`, `=${OLD}`, `=${P2}`], [P2])
    expect((await run('cobol b.idl')).stderr).toMatch(/recovery-conflict.*A\/P1/)
  })
})

describe('the IDL file that deployed a mapping', () => {
  it('is named once it is gone, also after a rollback', async () => {
    const {cwd, run} = workspace({type: 'folder', path: 'server'})
    await run('cobol *.svm a.idl')
    write(cwd, {'a.svm': lines(NEW)})
    await run('cobol a.svm')
    await run('rollback')
    for (const file of ['a.idl', 'a.svm']) rmSync(join(cwd, file))
    expect((await run('verify . --json')).json).toMatchObject({
      orphans: [{library: 'A', program: 'P1', idl: 'a.idl'}],
      diagnostics: [{file: 'a.idl', code: 'mapping-orphaned'}],
    })
  })

  it('is named if another has the program too', async () => {
    const {cwd, run} = workspace({type: 'microfocus', path: 'server'})
    await run('cobol a.idl')
    write(cwd, {'twin.idl': idlOf('A', 'P1')})
    expect((await run('cobol twin.idl')).stderr).toContain('A/P1 was deployed from a.idl, so it stays.')
    write(cwd, {'twin.svm': lines(NEW)})
    expect((await run('cobol twin.idl')).stderr).toContain('A/P1 was deployed from a.idl, and the plan replaces it.')
  })
})

it('leaves stdout to a CI format', async () => {
  const {cwd, run} = workspace({type: 'folder', path: 'server'})
  const {stdout, stderr} = await run('cobol a.svm --format sarif')
  expect([JSON.parse(stdout).version, stderr]).toEqual(['2.1.0', expect.stringMatching(/add +A\/P1/)])
  write(cwd, {'lone.svm': lines(OLD)})
  expect(await run('cobol lone.svm')).toMatchObject({status: 2, stderr: expect.stringContaining('no IDL file')})
})
