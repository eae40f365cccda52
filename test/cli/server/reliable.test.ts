import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../../support/erx'
import {copyOfFixture, write} from '../../support/files'
import {natsBroker} from '../../support/nats'
import {notesAt, numbered, operatorOf} from '../../support/reliable'
import {startServer, until, usePrograms} from '../../support/server'

const programs = usePrograms()

async function setUp() {
  const broker = await natsBroker()
  return {broker, ...notesAt(broker.url, programs())}
}

describe('a reliable call', () => {
  it('is stored without a server, and runs SENDMAIL once there is one', async () => {
    const [{url}, cwd] = [await natsBroker(), copyOfFixture('mail')]
    const run = (line) => erx(`${line} --server ${url}`, {cwd})
    const ids = (await run('call mail.idl SENDMAIL --reliable --data @mails.jsonl')).stdout.trim().split('\n')
    expect((await run(`reliable status ${ids[1]} --json`)).json.units).toMatchObject([
      {state: 'ACCEPTED', program: 'MAIL/SENDMAIL'},
    ])
    expect((await run(`reliable status ${ids[1]} --wait --timeout 1`)).stderr).toContain('message-pending')
    await erx('server build .', {cwd})
    const {output} = await startServer(cwd, ['CFG=server.cfg', url])
    expect({...(await run(`reliable status ${ids.join(' ')} --wait`))}).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/PROCESSED[^]*PROCESSED/),
    })
    await until(() => expect(output.stderr).toContain('Mail to orders@example.com: Order 42: Shipped.'))
  })

  it('takes a line separator inside a string for text', async () => {
    const {send} = await setUp()
    expect((await send(['a\u2028b', 'c'], '--id u')).stdout).toBe('u:1\nu:2\n')
  })

  it('is refused for a program that answers, and without NATS', async () => {
    const {run, linesOf} = await setUp()
    expect((await run('call example.idl SQUARE --reliable')).stderr).toMatch(/example\.idl:\d+.*returns Result/)
    expect((await run('call test.idl NOTE --reliable --data @- --server 127.0.0.1:1:NET', linesOf(['a']))).status).toBe(
      2,
    )
    expect((await run('reliable status none')).stderr).toContain('message-not-found')
  })

  it.each(['auto', 'client'])('with --commit %s stores nothing of a file with a bad line', async (mode) => {
    const {run, linesOf, cwd, states} = await setUp()
    write(cwd, {'m.jsonl': `${linesOf(['a'])}\n${linesOf(['x'.repeat(33)])}{"File"\n`})
    const {status, stderr} = await run(`call test.idl NOTE --reliable --commit ${mode} --data @m.jsonl`)
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/m\.jsonl:3:1.*Tag: has 33[^]*m\.jsonl:4:1.*not valid JSON/),
    ])
    expect(await states()).toEqual([])
  })

  it('is not stored twice under one id, before or after it has run', async () => {
    const {send, serve, run, notes, states} = await setUp()
    const repeats = async () =>
      (await Promise.all([1, 2, 3].map(() => send(['a', 'b'], '--id x.y --json')))).flatMap(({json}) =>
        json.units.map(({repeated}) => repeated),
      )
    expect((await repeats()).filter((repeated) => !repeated)).toHaveLength(2)
    await serve()
    await run('reliable status x.y --wait')
    expect(await repeats()).not.toContain(false)
    for (const [tags, mode] of [
      [['c', 'b'], 'auto'],
      [['a', 'b'], 'client'],
      [['a'], 'auto'],
    ])
      expect((await send(tags, `--id x.y --commit ${mode}`)).stderr).toMatch(/id-in-use.*other data/)
    expect([notes().sort(), await states()]).toEqual([
      ['a', 'b'],
      ['x.y:1 PROCESSED 1', 'x.y:2 PROCESSED 1'],
    ])
  })
})

describe('a unit of work', () => {
  it('runs in order, and goes on at another server when its own stops', async () => {
    const {send, serve, run, notes} = await setUp()
    await send(numbered(150), '--commit client --id u', 20)
    const first = await serve()
    await until(() => expect(notes().length).toBeGreaterThan(2))
    first.child.kill('SIGTERM')
    await first.done
    expect((await run('reliable status u --json')).json.units).toMatchObject([
      {state: 'DELIVERED', done: notes().length, messages: 150},
    ])
    await Promise.all([serve(), serve()])
    await run('reliable status u --wait')
    expect(notes()).toEqual(numbered(150))
  })

  it('is not given to a second server while it runs long', async () => {
    const {send, serve, run, notes} = await setUp()
    await Promise.all([serve(), serve()])
    await send(['slow'], '--id u', 7000)
    await run('reliable status u --wait')
    expect(notes()).toEqual(['slow'])
  })

  it('is parked with its error, holds up no other, and goes on from there at a retry', async () => {
    const {send, serve, run, notes, states, cwd, broker} = await setUp()
    write(cwd, {'notes.b': ''})
    const server = await serve('attempts=2')
    await send(['a', 'b', 'c'], '--commit client --id u')
    await send(['z'], '--id other')
    for (const round of [1, 2]) {
      const {status, json} = await run('reliable status u --wait --json')
      expect([status, json.units]).toMatchObject([
        1,
        [{state: 'PARKED', done: 1, attempts: 2, error: {code: '10020009'}}],
      ])
      expect((await server.ask('status')).statistics.aborted).toBe(2 * round)
      if (round === 1) await run('reliable retry u')
    }
    await broker.kill()
    await broker.start()
    expect((await run('reliable list --state parked')).stdout).toMatch(
      /^ID.*\nu +PARKED +TEST\/NOTE +1\/3 .* 10020009 .*\n$/,
    )
    expect((await run('reliable retry u other')).stderr).toContain('other is PROCESSED, not parked')
    rmSync(join(cwd, 'notes.b'))
    await run('reliable retry --all')
    await until(async () => expect(await states()).toEqual(['u PROCESSED 3', 'other PROCESSED 1']))
    expect(notes().filter((tag) => tag !== 'z')).toEqual(['a', 'b', 'c'])
  })
})

it('loses none of 2,000 messages while servers and the broker are killed', {timeout: 400_000}, async ({annotate}) => {
  const {broker, send, serve, run, notes} = await setUp()
  const servers = await Promise.all([1, 2, 3].map(() => serve('maxworkers=3')))
  const tags = numbered(2000, 'm')
  const acknowledged = new Set()
  const sending = (async () => {
    // As the hint of a broken send says: the same command with the same id.
    for (let status = 1; status !== 0;) {
      const result = await send(tags, '--id m --json', 30)
      for (const {id} of result.json.units ?? []) acknowledged.add(id)
      status = result.status
    }
  })()
  for (let round = 0; round < 9; round++) {
    await until(() => expect(notes().length).toBeGreaterThan(30 + round * 200))
    if (round % 3 === 0) {
      await broker.kill()
      await broker.start()
    } else {
      servers.shift().child.kill('SIGKILL')
      servers.push(await serve('maxworkers=3'))
    }
  }
  await sending
  await until(() => expect(new Set(notes()).size).toBe(2000))
  await until(async () => expect((await run('reliable list --state processed --json')).json.units).toHaveLength(2000))
  expect([acknowledged.size, new Set(notes())]).toEqual([2000, new Set(tags)])

  const {streams} = await operatorOf(broker.url)
  await until(async () => expect((await streams.info('erx-reliable')).state.messages).toBe(0))
  await annotate(`${notes().length - 2000} ran twice`)
})
