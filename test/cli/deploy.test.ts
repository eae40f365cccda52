import {existsSync, readdirSync, rmSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../support/erx'
import {ROOT, contents, fixture, read, tree, write} from '../support/files'
import {actions, configWith, idlOf, lines, record} from '../support/mappings'

const [GET, PUT, OTHER] = ['GET', 'PUT', 'OTHER'].map((program) => record('SHOP', program, '*FA*\xe4\x85 '))
const GET2 = record('SHOP', 'GET', '*FA*second', '202401010000000')

function project(type = 'folder', files = {}) {
  const cwd = tree({
    ...configWith({type, path: 'server', address: '127.0.0.1:1@RPC/SRV1/DEPLOYMENT'}),
    'orders.idl': idlOf('Shop', 'get', 'put', 'plain'),
    'ORDERS.SVM': lines(GET, PUT),
    'other.idl': idlOf('SHOP', 'OTHER'),
    'other.svm': lines(OTHER),
    ...files,
  })
  const server = () => contents(join(cwd, 'server'))
  const records = () =>
    Object.entries(server())
      .flatMap(([name, text]) => (/^[^.].*\.svm$/.test(name) ? text.split('\n').filter(Boolean) : []))
      .sort()
  return {cwd, server, records, run: (args, env) => erx(`deploy ${args} --environment e --json`, {cwd, env})}
}

describe.each([
  ['folder', ['ORDERS.svm', 'other.svm']],
  ['microfocus', ['SHOP/GET.svm', 'SHOP/OTHER.svm', 'SHOP/PUT.svm']],
  ['export', ['container.svm', 'load.jcl']],
])('%s', (type, files) => {
  it('deploys, undeploys and rolls back', async () => {
    const {cwd, run, server, records} = project(type)
    expect(actions(await run('cobol orders.idl --dry-run'))).toEqual(['add SHOP/GET', 'add SHOP/PUT'])
    expect(readdirSync(cwd).filter((name) => /server|\.erx$/.test(name))).toEqual([])
    expect((await run('cobol *.idl')).json).toMatchObject({applied: true, exported: type === 'export'})
    const first = server()
    expect([Object.keys(first), records()]).toEqual([files, [GET, OTHER, PUT]])
    expect((await run('cobol .')).json.applied).toBe(false)

    write(cwd, {'ORDERS.SVM': lines(GET2)})
    expect([
      (await run('verify orders.idl')).status,
      (await run('cobol orders.idl --no-undeploy')).status,
      server(),
    ]).toEqual([1, 1, first])
    const second = await run('cobol orders.idl')
    expect([actions(second), second.stderr]).toEqual([
      ['replace SHOP/GET', 'remove SHOP/PUT'],
      expect.stringContaining('UNDEPLOYS SHOP/PUT'),
    ])
    expect((await run('verify orders.idl')).status).toBe(0)

    rmSync(join(cwd, 'ORDERS.SVM'))
    expect((await run('cobol orders.idl')).stderr).toContain('orders.idl has no .svm file')
    expect((await run('list')).json.mappings).toMatchObject([
      {library: 'SHOP', program: 'OTHER', created: '2023-02-06T15:50:08.9'},
    ])
    expect([actions(await run('rollback')), actions(await run('rollback')), server()]).toEqual([
      ['add SHOP/GET'],
      ['replace SHOP/GET', 'add SHOP/PUT'],
      first,
    ])
  })
})

describe.each(['folder', 'microfocus'])('%s, all or nothing', (type) => {
  it.each(['kill', 'full'])('survives a %s at every step', {timeout: 400_000}, async (FAULT) => {
    const {cwd, run, records, server} = project(type)
    await run('cobol .')
    const [initial, history] = [server(), contents(join(cwd, '.erx'))]
    const NEW = record('NEW', 'ONE')
    write(cwd, {'ORDERS.SVM': lines(GET2), 'new.idl': idlOf('NEW', 'ONE'), 'new.svm': lines(NEW)})
    const [before, after] = [
      [GET, OTHER, PUT],
      [NEW, GET2, OTHER],
    ]
    const latin1 = (files) =>
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text, 'latin1')]))

    let step = 0
    for (let disturbed = true; disturbed;) {
      for (const [folder, files] of [
        ['server', initial],
        ['.erx', history],
      ]) {
        rmSync(join(cwd, folder), {recursive: true})
        write(join(cwd, folder), latin1(files))
      }
      const {status, json} = await run('cobol .', {
        FAULT,
        FAULT_AT: ++step,
        NODE_OPTIONS: `--require ${join(ROOT, 'test/support/fault-at.cjs')}`,
      }).then((result) => ({status: result.status, json: result.signal ? {} : result.json}))
      disturbed = status !== 0
      expect(records().filter((text) => ![...before, ...after].includes(text))).toEqual([])
      expect(records()).toContain(OTHER)
      if (json.error?.message.includes('nothing was changed')) expect(records()).toEqual(before)
      if (json.error) expect(json.error.message).toContain('the disk is full')

      // The next run is of another IDL file, so it can only finish or undo this one.
      expect((await run('cobol other.idl')).status).toBe(0)
      expect([before, after]).toContainEqual(records())
      if (records().includes(NEW)) await run('rollback')
      expect(server()).toEqual(initial)
    }
    expect(step).toBeGreaterThan(15)
  })

  it('loses nothing to runs at once, from several workspaces', async () => {
    const {cwd, records} = project(type)
    const names = Array.from({length: 12}, (_, n) => `P${n}`).sort()
    const workspace = (name) =>
      tree({
        ...configWith({type, path: join(cwd, 'server')}),
        'same.idl': idlOf('SHOP', name),
        'same.svm': lines(record('SHOP', name)),
      })
    const results = await Promise.all(
      names.map((name) => erx('deploy cobol same.idl --environment e', {cwd: workspace(name)})),
    )
    expect([results.map(({status}) => status), records()]).toEqual([
      names.map(() => 0),
      names.map((name) => record('SHOP', name)),
    ])
  })
})

describe('bad input changes nothing', () => {
  it.each([
    ['a cut record', lines(GET, PUT.slice(0, -1)), 2, 'mapping-invalid', '10050099'],
    ['a wrapped record', lines(GET, PUT.replace(/.{80}/gs, '$&\n')), 2, 'mapping-invalid', '10050099'],
    ['an empty file', '\r\n', 1, 'mapping-empty', '10050099'],
    ['a conflict', lines(GET, '<<<<<<< HEAD', PUT, '=======', '>>>>>>> theirs'), 2, 'merge-conflict', undefined],
    ['an LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:1\n', 1, 'git-lfs-pointer', undefined],
    ['a stranger', lines(GET, record('SHOP', 'NOBODY')), 2, 'mapping-without-program', undefined],
    ['two records for a key', lines(GET, GET2), 2, 'mapping-conflict', undefined],
  ])('%s', async (_, content, line, code, entirexCode) => {
    const {cwd, run} = project('folder', {'ORDERS.SVM': content})
    const {status, json} = await run('cobol other.idl orders.idl')
    expect([status, existsSync(join(cwd, 'server')), json.diagnostics.length]).toEqual([1, false, 1])
    expect({entirexCode: undefined, ...json.diagnostics[0]}).toMatchObject({
      file: 'ORDERS.SVM',
      line,
      code,
      entirexCode,
    })
  })

  it('a name that would leave the container', async () => {
    const {cwd, run} = project('microfocus', {'x.idl': idlOf('..', 'UP'), 'x.svm': lines(record('..', 'UP'))})
    expect([(await run('cobol other.idl x.idl')).json.error.code, existsSync(join(cwd, 'UP.svm'))]).toEqual([
      'mapping-name',
      false,
    ])
  })
})

it('takes the Workbench’s line, matched by address', async () => {
  const {cwd, records} = project()
  const workspace = tree({'Demo/idls/o.idl': idlOf('SHOP', 'OTHER'), 'Demo/idls/o.svm': lines(OTHER)})
  const line = (address) =>
    `-data ${workspace} -deploy:cobol /Demo/idls/o.idl -environment ${address} -brokeruser U1 -brokerpassword -EXX$PWD1`
  const {stdout, stderr} = await erx(line('tcpip://127.0.0.1:1@RPC/SRV1/DEPLOYMENT'), {cwd})
  expect([stdout, records(), stderr.includes('PWD1')]).toEqual([
    expect.stringMatching(/^add {8}SHOP\/OTHER\nDeployed to e and read back: 1 added/),
    [OTHER],
    false,
  ])
  expect((await erx(line('127.0.0.1:1@RPC/SRV1/CALLNAT'), {cwd})).status).toBe(2)
  expect((await erx(`${line('e')} -timeout 10000`, {cwd})).status).toBe(2)
})

it('repairs a damaged or doubled record, and leaves the damage of others as it is', async () => {
  const damaged = `${OTHER.slice(0, 300)}\n${OTHER.slice(300)}\n`
  const {run, server} = project('folder', {
    'server/a.svm': lines(GET2, damaged.trimEnd()),
    'server/orders.svm': lines(GET, PUT.slice(0, 350)),
  })
  expect(actions(await run('cobol orders.idl'))).toEqual(['replace SHOP/GET', 'replace SHOP/PUT'])
  expect(server()).toEqual({'a.svm': `${damaged.trimEnd()}\n`, 'orders.svm': `${GET}\n${PUT}\n`})
})

it('undeploys a program that its IDL file lost, but only with the history to prove it', async () => {
  const {cwd, run} = project()
  await run('cobol .')
  write(cwd, {'orders.idl': idlOf('SHOP', 'GET'), 'ORDERS.SVM': lines(GET)})
  expect(actions(await run('cobol orders.idl --dry-run'))).toContain('remove SHOP/PUT')
  rmSync(join(cwd, '.erx'), {recursive: true})
  const result = await run('cobol orders.idl')
  expect([actions(result), result.stderr]).toEqual([['unchanged SHOP/GET'], expect.stringContaining('SHOP/PUT stays')])
})

it('leaves a record that another IDL file deployed, though this one has the program too', async () => {
  const {run, records} = project('microfocus', {'twin.idl': idlOf('SHOP', 'OTHER')})
  await run('cobol other.idl')
  expect([actions(await run('cobol twin.idl')), records()]).toEqual([[], [OTHER]])
})

it('names a stray copy that it merges, and puts it back on rollback', async () => {
  const {run, server} = project('microfocus', {'server/SHOP/GET.svm': lines(GET2), 'server/SHOP/old.svm': lines(GET2)})
  const before = server()
  expect((await run('cobol orders.idl')).stderr).toContain('SHOP/GET.svm and SHOP/old.svm')
  await run('rollback')
  expect(server()).toEqual(before)
})

it('warns of a damaged line that it cannot place', async () => {
  const {run} = project('folder', {'server/other.svm': lines(OTHER, 'debris')})
  expect((await run('verify other.idl')).stderr).toContain('other.svm holds a damaged line')
})

it('keeps an export current when only its settings change', async () => {
  const {cwd, run, server} = project('export')
  await run('cobol .')
  await erx('environment edit e --dataset NEW.KSDS', {cwd})
  await run('cobol .')
  expect(server()['load.jcl']).toContain('DSN=NEW.KSDS')
})

it('rolls back over a later change only with --force', async () => {
  const {cwd, run, records} = project()
  expect((await run('rollback')).json.error.code).toBe('no-history')
  await run('cobol orders.idl')
  write(cwd, {'server/ORDERS.svm': lines(GET2, PUT)})
  expect((await run('rollback')).json.error.code).toBe('changed-since')
  expect([(await run('rollback --force')).status, records()]).toEqual([0, []])
})

it('exports in EBCDIC order, with a job in 72 columns, and claims no deployment', async () => {
  const {cwd, server} = project('export', {
    'c.idl': idlOf('L', 'CALC1', 'CALCA'),
    'c.svm': lines(record('L', 'CALC1'), record('L', 'CALCA')),
  })
  expect((await erx('deploy cobol c.idl --environment e', {cwd})).stdout).toMatch(/Exported .* No server has changed/)
  expect(server()['container.svm']).toBe(`${record('L', 'CALCA')}\n${record('L', 'CALC1')}\n`)
  expect(server()['load.jcl']).toMatch(/^(.{1,72}\n)+$/)
})

it('shows the records of a mapping file', async () => {
  const {json} = await erx(['svm', 'show', fixture('mappings/orders.svm'), '--json'])
  expect(json.mappings[0]).toMatchObject({
    library: 'ORDERS',
    program: 'GETORDER',
    created: '2026-03-11T09:14:02.0',
    protocol: '1110',
  })
})

describe('environment', () => {
  it('adds, edits, lists and removes, and keeps the rest of the file', async () => {
    const root = tree({'erx.config.json': '{\n  // ours\n  "later": 1\n}\n', 'sub/x': ''})
    const run = (args) => erx(`environment ${args} --json`, {cwd: join(root, 'sub')})
    await Promise.all(['a', 'b', 'c'].map((name) => run(`add ${name} --type folder --path maps --description old`)))
    await run('edit b --type export --dataset my.ksds --unset description')
    await run('remove c')
    expect((await run('list')).json.environments.sort((x, y) => x.name.localeCompare(y.name))).toEqual([
      {name: 'a', type: 'folder', path: 'sub/maps', description: 'old'},
      {name: 'b', type: 'export', path: 'sub/maps', dataset: 'MY.KSDS', codepage: 'IBM-037'},
    ])
    expect(read(root, 'erx.config.json')).toMatch(/\/\/ ours\n {2}"later": 1/)
    expect([(await run('add a --type folder --path x')).status, (await run('remove c')).status]).toEqual([1, 2])
  })

  it.each([
    ['--type folder', /type folder needs --path/],
    ['--type folder --path x --dataset A.B', /--dataset.*no such setting/],
    ['--type zosmf --url http://127.0.0.1 --dataset A.B', /https/],
    ['--type zosmf --url https://me:s3cret@127.0.0.1 --dataset A.B', /without credentials/],
    ['--type zosmf --url https://127.0.0.1 --dataset A.B)DELETE', /data set name/],
    ['--type ftp --url ftp://127.0.0.1 --dataset A.B --job-card hello', /--job-card/],
    ['--type folder --path x --address 127.0.0.1:1?key_passwd=s3cret@A/B/DEPLOYMENT', /without a password/],
  ])('refuses %s', async (args, message) => {
    const cwd = tree()
    const {status, stderr} = await erx(`environment add x ${args}`, {cwd})
    expect([status, stderr, stderr.includes('s3cret'), contents(cwd)]).toEqual([
      2,
      expect.stringMatching(message),
      false,
      {},
    ])
  })

  it('names the line of a fault in the file', async () => {
    const cwd = tree({
      'erx.config.json': '{"environments": {\n"ok": {"type": "folder", "path": "x"},\n"bad": {"type": "tape"}}}',
    })
    expect((await erx('environment list --json', {cwd})).json).toMatchObject({
      environments: [{name: 'ok'}],
      diagnostics: [{line: 3}],
    })
  })

  it('is missing for an address: the error shows the line to add', async () => {
    const {cwd} = project()
    const {status, stderr} = await erx('deploy cobol other.idl --environment 127.0.0.1:1:NET@RPC/SRV2/DEPLOYMENT', {
      cwd,
    })
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/nothing was sent[^]*erx environment add srv2 --address '.*SRV2\/DEPLOYMENT' --type/),
    ])
  })
})
