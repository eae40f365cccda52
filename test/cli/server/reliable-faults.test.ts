import {Kvm} from '@nats-io/kv'
import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {write} from '../../support/files'
import {natsBroker} from '../../support/nats'
import {notesAt, numbered, operatorOf} from '../../support/reliable'
import {until, usePrograms} from '../../support/server'

const programs = usePrograms()
const WAITING = 'erx-reliable.waiting.RPC.SRV1.CALLNAT'

async function setUp() {
  const broker = await natsBroker()
  return {broker, ...notesAt(broker.url, programs()), ...(await operatorOf(broker.url))}
}

describe('a batch', () => {
  it('says that its send was interrupted, and is completed by the same data alone', {timeout: 300_000}, async () => {
    const {startSend, send, serve, run, notes} = await setUp()
    const tags = numbered(3000)
    await serve()
    const sender = startSend(tags, '--id b')
    await until(() => expect(notes().length).toBeGreaterThan(20))
    sender.child.kill('SIGKILL')
    await sender.done
    for (const command of ['status b', 'status b --wait --timeout 1', 'show b']) {
      const {status, json} = await run(`reliable ${command} --json`)
      expect([status, json.error?.code, json.batches]).toMatchObject([1, 'batch-incomplete', [{id: 'b', size: 3000}]])
      expect(json.batches[0].stored).toBe(json.units.length)
    }
    expect((await run('reliable list')).stderr).toMatch(/batch b is incomplete.* of its 3000/)
    for (const other of [tags.with(2999, 'x'), tags.slice(0, 10), [...tags, 'x'], ['0']])
      expect((await send(other, '--id b')).stderr).toMatch(/id-in-use.*nothing was stored/)
    expect((await send(tags, '--id b')).status).toBe(0)
    expect((await run('reliable status b --wait --timeout 200')).status).toBe(0)
    expect(notes().sort()).toEqual(tags.toSorted())
  })

  it('knows its size when the stream was purged, and when its own record has lapsed', async () => {
    const {send, run, streams} = await setUp()
    await send(['a', 'b', 'c'], '--id x')
    await send(['a', 'b', 'c'], '--id y')
    await streams.purge('erx-reliable', {filter: `${WAITING}.x=3A1`})
    await streams.purge('erx-reliable', {filter: `${WAITING}.y=3A3`})
    await streams.purge('KV_erx-reliable-status', {filter: '$KV.erx-reliable-status.RPC.SRV1.CALLNAT.batch.y'})
    for (const id of ['x', 'y']) expect((await run(`reliable status ${id}`)).stderr).toContain('knows 2 of its 3')
  })
})

describe('a stored message', () => {
  it("runs under the server's timeout, or the one that its sender or a retry gave", async () => {
    const {send, serve, run} = await setUp()
    await send(['a'], '--id default', 2500)
    await send(['b'], '--id given --timeout 50', 2500)
    const callsOf = async (id) => (await run(`reliable show ${id} --json`)).json.units[0].calls
    expect([(await callsOf('default'))[0].timeout, (await callsOf('given'))[0].timeout]).toEqual([undefined, 50])
    await serve('timeout=1', 'attempts=1')
    expect((await run('reliable status default given --wait --json')).json.units).toMatchObject([
      {state: 'PARKED', error: {code: '00740074'}},
      {state: 'PROCESSED'},
    ])
    expect((await run('reliable show default')).stdout).toMatch(/PARKED[^]*default call 1: .*"NOTE".*"a",2500/)
    await run('reliable retry default --timeout 50')
    expect((await run('reliable status default --wait')).status).toBe(0)
    expect(await callsOf('default')).toBeNull()
  })

  it.each(['LOST', 'DISCARDED'])('that is %s goes on from where it failed at a resend', async (state) => {
    const {send, serve, run, notes, states, streams, cwd} = await setUp()
    write(cwd, {'notes.b': ''})
    await serve('attempts=1')
    const resend = async (tags = ['a', 'b']) => (await send(tags, '--id u --commit client --json')).json
    for (let round = 0; round < 2; round++) {
      expect((await resend()).units).toMatchObject([{repeated: false}])
      await until(async () => expect(await states()).toEqual(['u PARKED 1']))
      if (state === 'LOST') await streams.purge('erx-reliable')
      else expect((await run('reliable discard u')).status).toBe(0)
      expect((await run('reliable status u --wait')).stderr).toContain(`message-${state.toLowerCase()}`)
      expect([await states(), (await streams.info('erx-reliable')).state.messages]).toEqual([[`u ${state} 1`], 0])
    }
    expect((await resend(['a', 'c'])).error.code).toBe('id-in-use')
    rmSync(join(cwd, 'notes.b'))
    await resend()
    expect([(await run('reliable status u --wait')).status, notes()]).toEqual([0, ['a', 'b']])
  })

  it('that was purged before any server saw it is stored again', async () => {
    const {send, serve, run, notes, streams} = await setUp()
    await send(['a'], '--id u')
    await streams.purge('erx-reliable')
    expect((await send(['a'], '--id u --json')).json.units).toMatchObject([{repeated: false}])
    await serve()
    expect([(await run('reliable status u --wait')).status, notes()]).toEqual([0, ['a']])
  })

  it('that waits is discarded only with --accepted, and then does not run', async () => {
    const {send, serve, run, notes, states} = await setUp()
    await send(['a', 'b'], '--id u')
    expect((await run('reliable discard u')).stderr).toMatch(/u:1 is ACCEPTED, not parked; nothing was discarded/)
    expect((await run('reliable discard')).status).toBe(2)
    expect((await run('reliable discard u:1 --accepted')).status).toBe(0)
    await serve()
    expect((await run('reliable status u --wait')).stderr).toContain('u:1 was discarded')
    expect([await states(), notes()]).toEqual([['u:1 DISCARDED 0', 'u:2 PROCESSED 1'], ['b']])
  })

  it.each([1, 2])('does not run twice at once on %i servers after a restart of the broker', async (count) => {
    const {broker, send, serve, run, notes, consumers} = await setUp()
    // The first of two has no free worker, so the broker offers the message to the other.
    await serve(`maxworkers=${count === 1 ? 4 : 1}`)
    await send(['slow'], '--id u', 20_000)
    await until(() => expect(notes()).toEqual(['slow']))
    if (count === 2) await serve()
    await broker.kill()
    // Longer than the broker waits for a heartbeat.
    await new Promise((resolve) => setTimeout(resolve, 6000))
    await broker.start()
    // However the restart went, the broker now has reason to deliver it again.
    await until(() => consumers.update('erx-reliable', 'RPC+SRV1+CALLNAT', {ack_wait: 200_000_000}))
    expect([(await run('reliable status u --wait')).status, notes()]).toEqual([0, ['slow']])
    expect((await consumers.info('erx-reliable', 'RPC+SRV1+CALLNAT')).delivered.consumer_seq).toBeGreaterThan(1)
  })
})

describe('a malformed message', () => {
  it('is listed, parked, shown and discarded, and hides no other', async () => {
    const {send, serve, run, client, streams, notes} = await setUp()
    await send(['a'], '--id good')
    const good = (await streams.getMessage('erx-reliable', {last_by_subj: `${WAITING}.good`})).json()
    const bytes = Buffer.from([0xff, 0x1b, 0x7b])
    await client.publish(`${WAITING}.bytes`, bytes)
    await client.publish(`${WAITING}.later`, JSON.stringify({...good, id: 'later', format: 2}))
    await client.publish(`${WAITING}.renamed`, JSON.stringify(good))
    await client.publish(`${WAITING}.short`, JSON.stringify({...good, id: 'short', calls: []}))
    await client.publish(`${WAITING}.no$id`, '')
    expect((await run('reliable list --json')).json.units).toHaveLength(6)
    await serve()
    await run('reliable status good --wait')
    await client.publish(`${WAITING}.good`, '[]')

    const parked = async () => (await run('reliable list --state parked --json')).json.units
    await until(async () => expect(await parked()).toMatchObject(Array(6).fill({error: {code: 'message-malformed'}})))
    expect((await parked()).map(({id}) => id.replace(/\d+$/, 'N')).sort()).toEqual(
      'bytes later malformed:at-N malformed:at-N renamed short'.split(' '),
    )
    expect((await run('reliable show bytes --json')).json.units[0].content).toBe(bytes.toString('base64'))
    expect((await run('reliable show bytes')).stdout).toContain('bytes holds "\ufffd\\u001b{"')
    expect((await run('reliable retry bytes')).stderr).toContain('can never run')
    expect((await run('reliable retry --all --json')).json.units).toEqual([])
    expect((await run('reliable discard --all --json')).json.units).toHaveLength(6)
    expect([(await streams.info('erx-reliable')).state.messages, notes()]).toEqual([0, ['a']])
  })

  it('in the bucket stops neither the list nor its unit', async () => {
    const {send, serve, run, states, connection} = await setUp()
    await send(['a'], '--id u')
    await (await new Kvm(connection).open('erx-reliable-status')).put('RPC.SRV1.CALLNAT.u', '{')
    expect(await states()).toEqual(['u ACCEPTED 0'])
    await serve()
    expect((await run('reliable status u --wait')).status).toBe(0)
  })
})
