import {readFileSync, readdirSync, renameSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../../support/erx'
import {read, tree} from '../../support/files'
import {natsBroker} from '../../support/nats'
import {basic, fetchFrom, hold, samplesOf, startServer, sum, until, usePrograms} from '../../support/server'

const programs = usePrograms()
const ready = async (server) => {
  const {status, text} = await fetchFrom(server.broker, '/ready')
  return [status, JSON.parse(text).error?.message]
}

describe('/ready', () => {
  it('fails while there is no IDL or no module, and recovers', async () => {
    const server = await startServer(programs())
    const rename = (from, to) =>
      readdirSync(server.cwd)
        .filter((name) => name.endsWith(from))
        .forEach((name) => renameSync(join(server.cwd, name), join(server.cwd, name.replace(from, to))))
    expect(await ready(server)).toEqual([200, undefined])
    for (const [ending, cause] of [
      ['.so', 'no module'],
      ['.idl', 'no IDL'],
    ]) {
      rename(ending, '.away')
      await until(async () => expect(await ready(server)).toEqual([503, expect.stringContaining(cause)]))
      rename('.away', ending)
      await until(async () => expect(await ready(server)).toEqual([200, undefined]))
    }
  })

  it('fails while the queue is full, and while the server stops', async () => {
    const server = await startServer(programs(), ['endworkers=never'])
    await hold(server, 1).release()
    const held = hold(server, 257)
    await until(async () => expect(await ready(server)).toEqual([503, expect.stringContaining('256')]))
    expect(await samplesOf(server.broker)).toMatchObject({
      erx_ready: 0,
      erx_queued_calls: 256,
      'erx_workers{state="busy"}': 1,
    })
    server.child.kill('SIGTERM')
    await until(async () => expect(await ready(server)).toEqual([503, 'the server is stopping']))
    await held.release()
  })
})

describe('/metrics', () => {
  it('counts calls, errors and time by program, and takes no label from a request', async () => {
    const server = await startServer(programs())
    for (const parameters of [sum(1, 2), sum(3, 4), sum('x', 1)]) await server.call('example/calc', parameters)
    await server.call('MADE/UP')
    const samples = await samplesOf(server.broker)
    const calc = 'library="EXAMPLE",program="CALC"'
    expect(samples).toMatchObject({
      [`erx_calls_total{${calc}}`]: 3,
      [`erx_call_errors_total{${calc},code="10050031"}`]: 1,
      [`erx_call_duration_seconds_bucket{le="+Inf",${calc}}`]: 3,
      'erx_call_errors_total{library="(unknown)",program="(unknown)",code="10050082"}': 1,
      erx_ready: 1,
    })
    expect(samples[`erx_call_duration_seconds_sum{${calc}}`]).toBeGreaterThan(0)
    expect(Object.keys(samples).join()).not.toContain('MADE')
  })

  it('has the memory of each worker as the kernel counts it, and the renewals', async () => {
    const server = await startServer(programs(), ['endworkers=never', 'workercalls=2'])
    for (let call = 0; call < 3; call++) await server.call('EXAMPLE/CALC', sum(1, 2))
    const [pid] = (await server.control()).workerPids
    const kilobytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1])
    const samples = await samplesOf(server.broker)
    expect(samples['erx_worker_resident_memory_bytes{worker="0"}'] / 1024 / kilobytes).toBeCloseTo(1, 0)
    expect(samples).toMatchObject({
      'erx_workers_ended_total{reason="renewed"}': 1,
      'erx_workers_ended_total{reason="dismissed"}': 0,
    })
  })
})

it('keeps both routes behind the administration right', async () => {
  const cwd = programs()
  const env = {ERX_RPC_PASSWORD: 'open'}
  await erx('server user users ADMIN --allow administration', {cwd, env})
  await erx('server user users CALLER', {cwd, env})
  const {broker} = await startServer(cwd, ['users=users'])
  for (const path of ['/ready', '/metrics']) {
    const answers = [{}, basic('CALLER', 'open'), basic('ADMIN', 'open')].map((headers) =>
      fetchFrom(broker, path, headers),
    )
    expect((await Promise.all(answers)).map(({status}) => status)).toEqual([401, 403, 200])
  }
  expect((await samplesOf(broker, basic('ADMIN', 'open'))).erx_logons_refused_total).toBe(4)
})

describe('monitor=', () => {
  it('serves the two routes on a port of their own, and nothing else', async () => {
    const server = await startServer(programs(), ['monitor=127.0.0.1:0'])
    const [, monitor] = /metrics are at (\S+)\./.exec(server.output.stderr)
    expect((await fetchFrom(monitor, '/ready')).status).toBe(200)
    expect((await fetchFrom(monitor, '/RPC/SRV1/CALLNAT/stop', {}, {})).status).toBe(400)

    const second = await erx(['server', 'start', '127.0.0.1:0', `monitor=${monitor}`], {cwd: tree()})
    expect([second.status, second.stderr]).toEqual([1, expect.stringContaining('in use')])
    await server.ask('stop')
    expect((await server.done).status).toBe(0)
  })

  it.each([
    ['0.0.0.0:0', 'beyond loopback'],
    ['ssl://127.0.0.1:0', 'needs an ssl_file'],
    ['nats://127.0.0.1:1', 'takes one address'],
  ])('is refused at %s', async (address, cause) => {
    const {status, stderr} = await erx(['server', 'start', '127.0.0.1:0', `monitor=${address}`], {cwd: tree()})
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)])
  })
})

it('watches a server behind NATS: its broker, its reliable messages and their ids', async () => {
  const broker = await natsBroker()
  const settings = [`brokerid=${broker.url}`, 'monitor=127.0.0.1:0', 'logformat=json', 'serverlog=log', 'attempts=1']
  const server = await startServer(programs(), settings)
  const monitor = {broker: /metrics are at (\S+)\./.exec(server.output.stderr)[1]}
  await server.cli('test.idl', 'FAIL', {Code: 7}, '--reliable', '--id', 'order-9')
  await until(async () =>
    expect(await samplesOf(monitor.broker)).toMatchObject({'erx_reliable_messages{state="parked"}': 1}),
  )
  expect(read(server.cwd, 'log')).toMatch(/"event":"call","requestId":"order-9",.*"code":"10020007"/)

  await broker.kill()
  await until(async () => expect(await ready(monitor)).toEqual([503, expect.stringContaining('no connection')]))
  await broker.start()
  await until(async () => expect(await ready(monitor)).toEqual([200, undefined]))
})
