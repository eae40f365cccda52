import {Kvm} from '@nats-io/kv'
import glob from 'fast-glob'
import {cpSync} from 'node:fs'
import {describe, expect, it} from 'vitest'
import {erx} from '../../support/erx'
import {read} from '../../support/files'
import {record} from '../../support/mappings'
import {natsBroker, natsCluster} from '../../support/nats'
import {notesAt, numbered, operatorOf} from '../../support/reliable'
import {ORDER, invoiceFolder, startServer, sum, until, usePrograms} from '../../support/server'

const programs = usePrograms()
const STREAMS = ['erx-reliable', 'KV_erx-reliable-status', 'KV_erx-mappings']
const INVOICED = {REPLY: {NET: 100, TAX: 19}}

const replicasOf = (streams) => Promise.all(STREAMS.map(async (name) => (await streams.info(name)).config.num_replicas))

/** A second node may go only when the first has caught up. */
const untilWhole = ({streams, consumers}) =>
  until(async () => {
    const infos = [...STREAMS.map((name) => streams.info(name)), consumers.info('erx-reliable', 'RPC+SRV1+CALLNAT')]
    for (const {cluster} of await Promise.all(infos))
      expect(cluster).toMatchObject({leader: expect.any(String), replicas: [{current: true}, {current: true}]})
  })

const storedText = (cwd, stream) =>
  glob
    .sync(`jetstream/*/streams/${stream}/msgs/*.blk`, {cwd})
    .map((path) => read(cwd, path))
    .join()

async function programsWithInvoice() {
  const cwd = programs()
  cpSync(await invoiceFolder(), cwd, {recursive: true})
  return cwd
}

describe('a cluster of three nodes', {timeout: 400_000}, () => {
  it('loses each in turn under plain and reliable load', async ({annotate}) => {
    const {nodes, url} = await natsCluster()
    const {startSend, serve, run, notes} = notesAt(url, programs())
    const servers = [await serve(), await serve()]
    const operator = await operatorOf(url)
    await untilWhole(operator)
    const plain = {answered: 0, errors: [], isOn: true}
    const calling = (async () => {
      while (plain.isOn) {
        const {status, json} = await run(['call', 'example.idl', 'CALC', '--json', '--data', JSON.stringify(sum(1, 2))])
        if (status === 0 && json.result.Function_Result === 3) plain.answered++
        else plain.errors.push(json.error.code)
      }
    })()

    const sent = []
    for (const [round, node] of nodes.entries()) {
      const tags = numbered(300, `r${round}-`)
      const sender = startSend(tags, `--id r${round}`, 10)
      await until(() => expect(notes().length).toBeGreaterThan(sent.length + 10))
      expect(sender.child.exitCode).toBeNull()
      await node.kill()
      sent.push(...tags)
      const before = plain.answered
      expect({...(await sender.done)}).toMatchObject({status: 0, stderr: ''})
      expect({...(await run(`reliable status r${round} --wait --timeout 100`))}).toMatchObject({status: 0})
      await until(() => expect(plain.answered).toBeGreaterThan(before + 3))
      await node.start()
      await untilWhole(operator)
    }
    plain.isOn = false
    await calling

    expect(new Set(notes())).toEqual(new Set(sent))
    expect((await run('reliable list --state processed --json')).json.units).toHaveLength(sent.length)
    // The one caller can have a call under way as a node goes, and is then told that the outcome is not known.
    expect(plain.errors.filter((code) => !['00740074', '02150148'].includes(code))).toEqual([])
    expect(plain.errors.length).toBeLessThanOrEqual(nodes.length)
    expect(servers.map(({child}) => child.exitCode)).toEqual([null, null])
    await annotate(`${notes().length - sent.length} ran twice; ${plain.answered} plain calls, errors: ${plain.errors}`)
  })

  it('serves plain calls with one node left, by the mappings that it knows', async () => {
    const [{nodes, url}, cwd] = [await natsCluster(), await programsWithInvoice()]
    const [last, ...others] = nodes
    const server = await startServer(cwd, [`brokerid=${url}`, 'deployment=yes'])
    expect(server.output.stderr.includes('compare-and-set is faulty')).toBe(
      (await operatorOf(url)).connection.info.version.localeCompare('2.10.20', 'en', {numeric: true}) < 0,
    )
    expect((await erx(`deploy cobol invoice.idl --environment ${url}`, {cwd})).status).toBe(0)
    const call = async (idl, program, data) =>
      (await erx(['call', idl, program, '--json', '--data', JSON.stringify(data), '--server', last.url], {cwd})).json
    for (const node of others) await node.kill()
    await until(() => expect(server.output.stderr).toContain('Calls go on with those that were read last'))
    expect(await call('invoice.idl', 'INVOICE', ORDER)).toEqual({result: INVOICED})
    server.child.kill('SIGTERM')
    expect((await server.done).status).toBe(0)

    const late = await startServer(cwd, [`brokerid=${url}`])
    expect(late.output.stderr).toContain('The mappings cannot be read yet')
    expect(await call('example.idl', 'CALC', sum(1, 2))).toEqual({result: {Function_Result: 3}})
    expect((await call('invoice.idl', 'INVOICE', ORDER)).error.code).toBe('10050104')
    for (const node of others) await node.start()
    await until(async () => expect(await call('invoice.idl', 'INVOICE', ORDER)).toEqual({result: INVOICED}))
  })

  it('reports the single copies of the first release, and scales them on request', async () => {
    const {url, nodes, named} = await natsCluster()
    const {send, serve, run, notes} = notesAt(url, programs())
    const operator = await operatorOf(url)
    const {connection, streams} = operator
    const config = {name: 'erx-reliable', subjects: ['erx-reliable.>'], retention: 'workqueue', discard: 'new'}
    await until(() => streams.add(config))
    await new Kvm(connection).create('erx-reliable-status', {history: 1, allow_direct: false, ttl: 604_800_000})
    const mappings = await new Kvm(connection).create('erx-mappings', {history: 1, allow_direct: false})
    await mappings.put('RPC.SRV1.record.r', record('LIB', 'PGM'))
    await mappings.put('RPC.SRV1.index', '{"format":1,"records":["r"]}')

    const first = await serve()
    for (const name of STREAMS) expect(first.output.stderr).toContain(`The stream ${name} has 1 replica, so`)
    await send(['a'], '--id before')
    await run('reliable status before --wait')
    await run('server stop')
    await send(['b', 'c'], '--id waiting')
    const home = (await streams.info('erx-reliable')).cluster.leader

    await serve('replicas=3', 'deployment=yes')
    await untilWhole(operator)
    // A node can call itself current before it has the data, so its disk must show it.
    await until(() => operator.client.publish('erx-reliable.marker'))
    const texts = ['erx-reliable.marker', 'CALLNAT.before', 'RPC.SRV1.index']
    for (const {cwd} of nodes)
      await until(() => STREAMS.forEach((name, index) => expect(storedText(cwd, name)).toContain(texts[index])))
    await named(home).kill()
    await send(['d'], '--id after')
    expect((await run('reliable status before waiting after --wait')).status).toBe(0)
    expect(new Set(notes())).toEqual(new Set(['a', 'b', 'c', 'd']))
    const {stdout, stderr} = await run(`deploy list --environment ${url}`)
    expect(stdout, stderr).toMatch(/LIB +PGM/)
  })

  it('keeps as many copies as replicas says', async () => {
    const {url} = await natsCluster()
    const {streams} = await operatorOf(url)
    await startServer(programs(), [`brokerid=${url}`, 'replicas=2'])
    await until(async () => expect(await replicasOf(streams)).toEqual([2, 2, 2]))
    const {output} = await startServer(programs(), [`brokerid=${url}`, 'replicas=1'])
    await until(() => expect(output.stderr).toContain('has 2 replicas. erx does not lower that'))
  })
})

it('says that a single broker keeps one copy, whatever replicas says', async () => {
  const {url} = await natsBroker()
  const {output} = await startServer(programs(), [`brokerid=${url}`, 'replicas=3'])
  expect(output.stderr).toContain('erx-reliable has 1 replica, not 3: the broker is not a cluster')
  expect(await replicasOf((await operatorOf(url)).streams)).toEqual([1, 1, 1])
})

it('holds up only the program whose changed mapping cannot be read', async () => {
  const [{url}, cwd] = [await natsBroker(), await programsWithInvoice()]
  const server = await startServer(cwd, [`brokerid=${url}`, 'deployment=yes'])
  const {connection} = await operatorOf(url)
  const announcements = connection.subscribe('erx-deployed.RPC.SRV1', {max: 1})
  await connection.flush()
  await erx(`deploy cobol invoice.idl --environment ${url}`, {cwd})
  expect(await server.call('INVOICE/INVOICE', ORDER)).toEqual(INVOICED)
  await (await new Kvm(connection).open('erx-mappings')).put('RPC.SRV1.index', '{"format":1,"records":["absent"]}')
  for await (const {subject, data} of announcements) connection.publish(subject, data)
  await connection.flush()
  expect(await server.call('EXAMPLE/CALC', sum(1, 2))).toEqual({Function_Result: 3})
  expect(await server.call('INVOICE/INVOICE', ORDER)).toMatchObject({error: '10050104'})
})
