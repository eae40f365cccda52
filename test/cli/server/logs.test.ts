import {describe, expect, it} from 'vitest'
import {erx} from '../../support/erx'
import {read} from '../../support/files'
import {basic, fetchFrom, startServer, sum, until, usePrograms} from '../../support/server'

const programs = usePrograms()
const recordsOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
const calc = (server, headers, parameters = sum(2, 3)) =>
  fetchFrom(server.broker, '/RPC/SRV1/CALLNAT/call', headers, {library: 'EXAMPLE', program: 'CALC', parameters})

async function withUsers(...settings) {
  const cwd = programs()
  await erx('server user users ANNA', {cwd, env: {ERX_RPC_PASSWORD: 'open sesame'}})
  return startServer(cwd, ['users=users', ...settings])
}

describe('logformat=json', () => {
  it('gives each call its request id and its user, and every line is JSON', async () => {
    const server = await withUsers('logformat=json', 'serverlog=log', 'logon=yes', 'tracelevel=Advanced')
    const anna = basic('ANNA', 'open sesame')
    const own = await calc(server, {...anna, 'X-Request-Id': 'order-17'})
    const given = await calc(server, anna, sum('passwd=x"', 3))
    expect([own.headers.get('x-request-id'), given.status]).toEqual(['order-17', 400])

    await until(() => expect(server.output.stderr).toBe(read(server.cwd, 'log')))
    const records = recordsOf(server.output.stderr)
    const call = {event: 'call', user: 'ANNA', logon: 'user', peer: '127.0.0.1', library: 'EXAMPLE', program: 'CALC'}
    expect(records.filter(({event}) => event === 'call')).toMatchObject([
      {...call, requestId: 'order-17', outcome: 'done', level: 'info', ms: expect.any(Number)},
      {...call, requestId: given.headers.get('x-request-id'), outcome: 'failed', code: '10050031'},
    ])
    expect(records).toContainEqual(expect.objectContaining({event: 'trace', requestId: 'order-17'}))
    expect(records).toContainEqual(expect.objectContaining({event: 'diagnostic', code: 'config-not-enforced'}))
    expect(records.filter(({time}) => new Date(time).toISOString() !== time)).toEqual([])
  })

  it('has refused logons and missing rights, and no password', async () => {
    const server = await withUsers('logformat=json', 'serverlog=log')
    await calc(server, basic('EVE\n{"forged" 1}', 'wrong guess'))
    await fetchFrom(server.broker, '/RPC/SRV1/CALLNAT/stop', basic('ANNA', 'open sesame'), {})
    const log = read(server.cwd, 'log')
    expect(recordsOf(log).filter(({event}) => event === 'refused')).toMatchObject([
      {level: 'warning', code: '00080003', user: 'EVE\n{"forged" 1}', operation: 'call', peer: '127.0.0.1'},
      {level: 'warning', code: '00080009', user: 'ANNA', operation: 'stop'},
    ])
    expect(log).not.toMatch(/wrong guess|sesame/)
  })
})

it('logs a refused logon as text too, on one line', async () => {
  const server = await withUsers()
  await calc(server, basic('EVE\nX', 'wrong'))
  const line = 'Refused CALLNAT call to "EVE\\nX" at 127.0.0.1: the user or password is wrong.\n'
  await until(() => expect(server.output.stderr).toContain(line))
})
