import {once} from 'node:events'
import {createServer, request} from 'node:http'
import {connect} from 'node:net'
import {describe, expect, it, onTestFinished} from 'vitest'
import {erx} from '../../support/erx'
import {read, tree} from '../../support/files'
import {idlOf, lines, record} from '../../support/mappings'
import {startServer, sum, usePrograms} from '../../support/server'
import {certificate} from '../../support/tls'
import {transportSuite} from '../../support/transport-suite'

transportSuite({scheme: '', brokerSettings: () => []})

describe('HTTP', () => {
  const programs = usePrograms()
  const body = JSON.stringify({library: 'EXAMPLE', program: 'CALC', parameters: sum(2, 3)})

  async function post({broker}, headers, text = body) {
    const outgoing = request(`http://${broker}/RPC/SRV1/CALLNAT/call`, {
      method: 'POST',
      headers: {'Content-Type': 'application/json', ...headers},
    })
    const [response] = await once(outgoing.end(text), 'response')
    return [response.statusCode, JSON.parse((await response.toArray()).join(''))]
  }

  it('answers plain JSON, and no web page', async () => {
    const server = await startServer(programs())
    expect(await post(server)).toEqual([200, {result: {Function_Result: 5}}])
    expect(await post(server, {Origin: 'http://127.0.0.1'})).toMatchObject([403, {error: {code: '00080009'}}])
    expect(await post(server, {Host: 'rebound.invalid'})).toMatchObject([403, {}])
    expect(await post(server, {'Content-Type': 'text/plain'})).toMatchObject([400, {}])
    expect(await post(server, {}, '{"library"')).toMatchObject([400, {error: {code: '10050031'}}])
    expect(await post(server, {}, body.replace('parameters', 'params'))).toMatchObject([
      400,
      {error: {code: 'protocol-error'}},
    ])
    expect((await server.ask('status')).statistics.successful).toBe(1)
  })

  it('limits the size of a request, and the time to send it', async () => {
    const server = await startServer(programs())
    expect(await post(server, {'Content-Length': 2 ** 24 + 1}, '{')).toMatchObject([413, {error: {code: '10010004'}}])
    const slow = connect(server.broker.split(':')[1], '127.0.0.1')
    slow.write('POST /RPC/SRV1/CALLNAT/call HTTP/1.1\r\n')
    expect((await slow.toArray()).join('')).toMatch(/^HTTP\/1.1 408/)
  })

  it('looks at the credentials before the body, and lets a long request finish to say so', async () => {
    const server = await startServer(programs(), ['password=open'])
    const broken = `{"a": 1234567890123456, "b": "${'\\"'.repeat(4_000_000)}`
    expect(await post(server, {}, broken)).toMatchObject([401, {error: {code: '00080003'}}])
    const Authorization = `Basic ${btoa(':open')}`
    expect(await post(server, {Authorization}, '{"a')).toMatchObject([400, {error: {code: '10050031'}}])
    expect(await post(server, {Authorization})).toEqual([200, {result: {Function_Result: 5}}])
  })

  it('promises no further message for a bad value', async () => {
    const server = await startServer(programs())
    const {status, stderr} = await server.cli('test.idl', 'BADNUM', {})
    expect([status, stderr]).toEqual([1, expect.stringMatching(/10050032[^]*LINKAGE SECTION/)])
    expect(stderr).not.toMatch(/another message/i)
  })

  it('keeps maxworkers through endworkers=never, and says that it does not count there', async () => {
    const server = await startServer(programs(), ['maxworkers=8'])
    const set = (word) => server.run(['server', 'set', word])
    await set('ENDW=NEVER')
    expect((await set('ENDW=TIMEOUT')).stdout).toContain('maxworkers=8')
    await set('ENDW=NEVER')
    expect((await set('MAXW=6')).stderr).toContain('does not count')
    expect((await set('ENDW=TIMEOUT')).stdout).toContain('maxworkers=6')
  })

  it('reports a port in use', async () => {
    const {broker} = await startServer(programs())
    const {status, stderr} = await erx(['server', 'start', broker], {cwd: tree()})
    expect([status, stderr]).toEqual([1, expect.stringMatching(/10050124.*in use/)])
  })

  it('runs with TLS and a password', async () => {
    const {cert, key} = certificate()
    const cwd = programs({ssl: `KEY_STORE=${cert}\nKEY_FILE=${key}\n`})
    const server = await startServer(cwd, ['brokerid=ssl://127.0.0.1:0', 'ssl_file=ssl'], {ERX_BROKER_PASSWORD: 'open'})
    const outcome = async (password, ...flags) =>
      (await server.run(['server', 'ping', '--json', ...flags], {env: {ERX_BROKER_PASSWORD: password}})).json.error
        ?.code
    expect(await outcome('open')).toBe('tls-untrusted')
    expect(await outcome('', '--ca', cert)).toBe('00080003')
    expect(await outcome('shut', '--ca', cert)).toBe('00080003')
    expect(await outcome('open', '--ca', cert)).toBeUndefined()
  })

  it('wants a client certificate and a user where told to, which an environment can name', async () => {
    const [own, client] = [certificate(), certificate()]
    const cwd = programs({
      ssl: `KEY_STORE=${own.cert}\nKEY_FILE=${own.key}\nVERIFY-CLIENT=yes\nTRUST_STORE=${client.cert}`,
      'client.pem': read(client.cert) + read(client.key),
      'sub/A.cbl': '',
    })
    const env = {ERX_RPC_PASSWORD: 'secret'}
    await erx('server user users A --allow deployment --allow extractor', {cwd, env})
    const settings = [
      'brokerid=ssl://127.0.0.1:0',
      'ssl_file=ssl',
      'users=users',
      'deployment=yes',
      'svm=m',
      'extractor=yes',
    ]
    const {broker} = await startServer(cwd, settings)
    const ping = (rest) => erx(`server ping --ca ${own.cert} --server ${broker}${rest}`, {cwd, env})
    expect((await ping('')).stderr).toContain('?key_store=FILE')
    expect((await ping('?key_store=client.pem --rpcuser B')).stderr).toContain('00080003')
    expect((await ping('?key_store=client.pem --rpcuser A')).status).toBe(0)

    await erx(
      `environment add e --type erx --user A --ca ${own.cert} --address ${broker}?key_store=client.pem@RPC/SRV1/DEPLOYMENT`,
      {cwd},
    )
    for (const line of [
      'deploy list --environment e',
      `deploy list --environment ${broker}`,
      `list cobol --environment ${broker}`,
    ])
      expect({...(await erx(line, {cwd: `${cwd}/sub`, env}))}).toMatchObject({status: 0})
  })

  it('sends no credentials to what is not erx', async () => {
    const seen = []
    const other = createServer(({method, url, headers}, response) => {
      seen.push([method, url, headers.authorization])
      response.end('{}')
    })
    await once(other.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => other.close())
    const {status, stderr} = await erx(
      `deploy cobol v.idl --environment 127.0.0.1:${other.address().port}@RPC/SRV1/DEPLOYMENT`,
      {cwd: tree({'v.idl': idlOf('L', 'P'), 'v.svm': lines(record('L', 'P'))}), env: {ERX_RPC_PASSWORD: 'secret'}},
    )
    expect([status, stderr]).toEqual([1, expect.stringContaining('no credentials')])
    expect(seen).toEqual([['GET', '/erx', undefined]])
  })
})
