// What a release has stored, written out literally. Add new versions, and change none.
import {jetstream} from '@nats-io/jetstream'
import {Kvm} from '@nats-io/kv'
import {connect} from '@nats-io/transport-node'
import {expect, it, onTestFinished} from 'vitest'
import {erx} from '../../support/erx'
import {record} from '../../support/mappings'
import {natsBroker} from '../../support/nats'
import {startServer, usePrograms} from '../../support/server'

const programs = usePrograms()

it('opens a users file of version 1', async () => {
  const users =
    'A:scrypt1:0123456789abcdef0123456789abcdef:aa8a6f8980f4a67ee473289499036a8cffa7b745bbacf6fa735ad3fd7630208b:administration\n'
  const server = await startServer(programs({users}), ['users=users'])
  expect((await server.run(['server', 'status', '--rpcuser', 'A'], {env: {ERX_RPC_PASSWORD: 'secret'}})).status).toBe(0)
})

it('opens mappings and reliable messages of format 1 in a broker', async () => {
  const {url} = await natsBroker()
  const server = await startServer(programs(), [`brokerid=${url}`, 'deployment=yes'])
  const connection = await connect({servers: url})
  onTestFinished(() => connection.close())
  const mappings = await new Kvm(connection).open('erx-mappings')
  await mappings.put('RPC.SRV1.record.r', record('LIB', 'PGM'))
  await mappings.put('RPC.SRV1.index', '{"format":1,"records":["r"]}')
  expect((await erx(['deploy', 'list', '--environment', url], {cwd: server.cwd})).stdout).toMatch(/LIB +PGM/)

  const calls = [1, 0].map((Code) => ({library: 'TEST', program: 'FAIL', parameters: {Code}}))
  const unit = {
    format: 1,
    id: 'a.b',
    program: 'TEST/FAIL',
    stored: '2026-01-01T00:00:00.000Z',
    digest: 'd',
    messages: 2,
    done: 1,
    attempts: 5,
    calls,
  }
  await jetstream(connection).publish('erx-reliable.parked.RPC.SRV1.CALLNAT.a=2Eb', JSON.stringify(unit))
  await server.run(['reliable', 'retry', 'a.b'])
  expect((await server.run(['reliable', 'status', 'a.b', '--wait', '--json'])).json.units).toMatchObject([
    {state: 'PROCESSED'},
  ])
  expect(
    (await (await new Kvm(connection).open('erx-reliable-status')).get('RPC.SRV1.CALLNAT.a=2Eb')).json(),
  ).toMatchObject({format: 1, done: 2})
})
