import {expect, it, onTestFinished} from 'vitest'
import {clusterWarning} from '../../../../src/core/rpc/nats/versions'
import {natsCarrier} from '../../../../src/core/server/carriers/nats'
import {settingsFromArguments} from '../../../../src/core/server/config/start-arguments'
import {ServerLog} from '../../../../src/core/server/log'
import {natsBroker} from '../../../support/nats'
import {operatorOf} from '../../../support/reliable'
import {until} from '../../../support/server'

async function carrierAt(url) {
  const settings = settingsFromArguments([url])
  const logon = {broker: settings.values.brokerid, credentials: {}, tls: {verifyClient: false, files: []}}
  const carrier = await natsCarrier(logon, settings, new ServerLog(settings.values, {text() {}}))
  onTestFinished(() => carrier.close())
  return carrier
}

it('names a lost broker as an obstacle, until it is back', async () => {
  const broker = await natsBroker()
  const carrier = await carrierAt(broker.url)
  expect(carrier.obstacle()).toBeUndefined()
  await broker.kill()
  await until(() => expect(carrier.obstacle()).toBe(`the server has no connection to its broker at ${broker.url}`))
  expect(await carrier.backlog()).toBeUndefined()
  await broker.start()
  await until(() => expect(carrier.obstacle()).toBeUndefined())
})

it('counts the backlog of its own service, and gives up on a broker that hangs', async () => {
  const broker = await natsBroker()
  const [carrier, {client}] = [await carrierAt(broker.url), await operatorOf(broker.url)]
  for (const subject of ['waiting.RPC.SRV1.CALLNAT.a', 'waiting.RPC.SRV1.CALLNAT.b', 'parked.RPC.SRV1.CALLNAT.c'])
    for (const each of [subject, subject.replace('SRV1', 'SRV2')]) await client.publish(`erx-reliable.${each}`, '{}')
  await until(async () => expect(await carrier.backlog()).toEqual({waiting: 2, parked: 1}))
  broker.signal('SIGSTOP')
  expect(await carrier.backlog()).toBeUndefined()
  broker.signal('SIGCONT')
})

it('has neither an obstacle nor a backlog without JetStream', async () => {
  const carrier = await carrierAt((await natsBroker({config: ''})).url)
  expect([carrier.obstacle(), await carrier.backlog()]).toEqual([undefined, undefined])
})

it.each([
  ['2.9.25', 'c', true],
  ['2.10.19', 'c', true],
  ['2.10.20', 'c', false],
  ['2.11.0', 'c', false],
  ['2.9.10', undefined, false],
])('warns of nats-server %s in the cluster %s: %s', (version, cluster, warns) => {
  expect(clusterWarning({version, cluster}) !== undefined).toBe(warns)
})
