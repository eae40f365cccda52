import {describe, expect, it} from 'vitest'
import {idlFile} from '../../support/arbitraries'
import {EVERY_PARAMETER} from '../../support/configuration'
import {erx} from '../../support/erx'
import {read, tree} from '../../support/files'

const check = (text, flags = '', files = {}) =>
  erx(`server check s.cfg --json ${flags}`, {cwd: tree({'s.cfg': text, ...files})})
const found = ({json}) =>
  json.diagnostics.filter(({code}) => code !== 'config-missing').map(({file, line, code}) => `${file}:${line} ${code}`)

describe('server check', () => {
  it('takes every parameter of the manual', async () => {
    const {status, json} = await check(EVERY_PARAMETER.replace('logon=YES', 'logon=NO'))
    expect([status, json]).toMatchObject([0, {servername: 'Srv2', minworkers: 2, maxworkers: 10, diagnostics: []}])
  })

  it.each([
    ['just words', '10050002'],
    ['maxworker s=3', '10050002'],
    ['minwrkers=3', '10050002'],
    ['timeout=60 * a minute', '10050002'],
    [`class=${'X'.repeat(33)}`, '10050002'],
    ['library=F(A)-F(B)-F(C)-F(D)-F(E)-F(F)', '10050002'],
    ['CLZN=RPC,', '10050002'],
    ['CLZN=RPC,SRVN=SRV2', '10050002'],
    ['endworkers=sometimes', '10050003'],
    ['minworkers=0', '10050004'],
    ['maxworkers=257', '10050005'],
    ['minworkers=11', '10050006'],
    ['service=EXTRACTOR', '10050102'],
    ['service=DEPLOYMENT', '10050103'],
  ])('reports %s as %s, with its line', async (line, code) => {
    const result = await check(`* first\n${line}\n`)
    expect([result.status, found(result)]).toEqual([1, [`s.cfg:2 ${code}`]])
  })

  it('warns of each required parameter that is missing, and does not call the file in order', async () => {
    const {status, stdout, stderr} = await erx('server check s.cfg', {cwd: tree({'s.cfg': 'CLZN=RPC\nservice=\n'})})
    expect([status, stdout]).toEqual([0, 's.cfg has no errors and 4 warnings, for RPC/SRV1/CALLNAT.\n'])
    expect(stderr.match(/(?<=parameter )\w+/g)).toEqual(['brokerid', 'servername', 'userid', 'service'])
  })

  it('warns of each security setting that is on and not enforced', async () => {
    const on = await check('encryptionlevel=2\nIMPS=AUTO\nlogon=yes\n')
    expect([on.status, found(on)]).toEqual([0, [1, 2, 3].map((line) => `s.cfg:${line} config-not-enforced`)])
    expect(found(await check('encryptionlevel=0\nIMPS=NO\nlogon=no\n'))).toEqual([])
  })

  it('warns of a file that sets nothing', async () => expect(found(await check(''))).toEqual(['s.cfg:1 config-empty']))

  it.each([
    ['VERIFY_CLIENT=TRUE', 'takes YES or NO'],
    ['VERIFY_CLEINT=YES', 'has VERIFY_CLEINT'],
    ['KEY_STORE=s.cfg', 'a PEM certificate and its key'],
    ['KEY_STORE=none.pem', 'cannot read'],
  ])('notes an ssl_file with %s, which a start refuses', async (ssl, cause) => {
    const files = {ssl, 's.cfg': 'brokerid=ssl://127.0.0.1:0\nssl_file=ssl\n'}
    expect((await check('', '', files)).json.obstacles).toEqual([expect.stringContaining(cause)])
    expect((await erx('server start s.cfg', {cwd: tree(files)})).stderr).toMatch(new RegExp(`^ssl:1:.*${cause}`))
  })

  it('reports a missing file as 10050001', async () => {
    const {status, stderr} = await erx('server check none.cfg', {cwd: tree()})
    expect([status, stderr]).toEqual([1, expect.stringMatching(/none\.cfg.*10050001/)])
  })

  it('quotes no line that could hold a password', async () => {
    const text = 'pasword=s3cret\npassword s3cret\npassword=s3cret\nPSWD=s3cret\nUSER=A,PSWD=s3cret\n'
    const {stderr} = await erx('server check s.cfg', {cwd: tree({'s.cfg': text})})
    expect([stderr.includes('10050002'), stderr.includes('s3cret')]).toEqual([true, false])
  })

  it('checks the services against a broker attribute file', async () => {
    const attributes = (services) => ({etb: `DEFAULTS = BROKER\n NUM-CLIENT = 9\nDEFAULTS = SERVICE\n${services}`})
    const own = ' CLASS = RPC, SERVER = Srv2, SERVICE = CALLNAT\n* CLASS = RPC, SERVER = Srv2, SERVICE = EXTRACTOR\n'
    const lacking = await check(EVERY_PARAMETER, '--attributes etb', attributes(own))
    expect([lacking.status, found(lacking)]).toEqual([
      1,
      ['s.cfg:14 config-not-enforced', 's.cfg:28 00210043', 's.cfg:29 00210043'],
    ])
    const wild = await check(EVERY_PARAMETER, '--attributes etb', attributes('CLASS=RPC,\n SERVER=*, SERVICE=*\n'))
    expect(wild.status).toBe(0)
  })
})

describe('the arguments of a start', () => {
  it.each([
    ['deployment=yes', /10050104.*svm=DIR/],
    ['path=nowhere', /nowhere is not a folder/],
    ['brokerid=0.0.0.0:0', /cannot join an EntireX broker[^]*ssl:\/\//],
    ['brokerid=ssl://127.0.0.1:0', /needs an ssl_file/],
  ])('are refused with %s', async (setting, message) => {
    const {status, stderr} = await erx(['server', 'start', 'brokerid=127.0.0.1:0', setting], {cwd: tree()})
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)])
  })
})

describe('a bad setting', () => {
  const files = {
    's.cfg': 'brokerid=127.0.0.1:0\nmaxworkers=4\n',
    ssl: '# fine\nVERIFY_SERVER=N\n',
    users: '# who may call\nnobody\n',
  }
  const faults = async (lines, ...words) => {
    const cwd = tree({...files, 's.cfg': files['s.cfg'] + lines})
    const {status, json} = await erx(['server', 'start', 's.cfg', ...words, '--json'], {cwd})
    expect(status).toBe(1)
    return json.diagnostics.map(({file, line}) => `${file}:${line}`)
  }

  it.each([
    ['users=none', 's.cfg:3'],
    ['users=users', 'users:2'],
    ['serverlog=none/log', 's.cfg:3'],
    ['tracedest=.', 's.cfg:3'],
    ['idl=none.idl', 's.cfg:3'],
    ['ssl_file=none', 's.cfg:3'],
    ['deployment=yes\nsvm=ssl', 's.cfg:4'],
    ['deployment=yes\nsvm=ssl/below', 's.cfg:4'],
    ['minworkers=9', 's.cfg:3'],
    ['minworkers=20\nmaxworkers=many', 's.cfg:4'],
  ])('%j is blamed on %s alone', async (lines, place) => {
    expect([...new Set(await faults(lines))]).toEqual([place])
  })

  it.each(['minworkers=9', 'brokerid=ssl://127.0.0.1:0?key_store=none', 'users=none'])(
    '%s among the arguments is not blamed on a file',
    async (word) => expect(await faults('ssl_file=ssl', word)).toEqual(['<command line>:1']),
  )
})

it('changes the password or the rights of a user, and keeps the other', async () => {
  const cwd = tree()
  const save = (password, flags = '') =>
    erx(`server user u A --json ${flags}`, {cwd, env: {ERX_RPC_PASSWORD: password}})
  expect((await save('')).status).toBe(2)
  await save('first', '--allow deployment')
  expect((await save('second')).json.rights).toEqual(['deployment'])
  const before = read(cwd, 'u')
  await save('', '--allow extractor')
  expect(read(cwd, 'u')).toBe(before.replace('deployment', 'extractor'))
  await save('', '--remove')
  expect(read(cwd, 'u')).toBe('')
})

it.each([
  'call none.idl P',
  'call *.idl P --data @none',
  'server check s.cfg --attributes none',
  'server ping --server 127.0.0.1:1:NET --ca none',
  'server user none/u A --remove',
])('%s exits 2 for the missing path', async (line) => {
  const {status, json} = await erx(`${line} --json`, {cwd: tree({'s.cfg': 'class=A', 'p.idl': idlFile('1 a (L)')})})
  expect([status, json.error.message]).toEqual([2, expect.stringMatching(/^none.*no such file/)])
})
