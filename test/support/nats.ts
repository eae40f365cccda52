import {jetstreamManager} from '@nats-io/jetstream'
import {connect} from '@nats-io/transport-node'
import {expect, onTestFinished} from 'vitest'
import {start} from './erx'
import {tree} from './files'
import {freePort, until} from './server'

/** A nats-server on loopback that can be killed and started again, with the same port and data. */
export async function natsBroker({config = 'jetstream {}', isUp = true} = {}) {
  const cwd = tree({'nats.conf': config})
  const port = await freePort()
  let running
  const broker = {
    cwd,
    url: `nats://127.0.0.1:${port}`,
    async start() {
      const args = ['-a', '127.0.0.1', '-p', String(port), '-c', 'nats.conf', '-sd', cwd]
      running = start('nats-server', args, {cwd, env: {PATH: `${process.env.PATH}:/usr/sbin`}})
      await until(() => expect(running.output.stderr).toContain('Server is ready'))
    },
    log: () => running.output.stderr,
    signal: (name) => running.child.kill(name),
    async kill() {
      running?.child.kill('SIGKILL')
      await running?.done
    },
  }
  onTestFinished(broker.kill)
  if (isUp) await broker.start()
  return broker
}

/** Three nodes on loopback, with a leader for JetStream. */
export async function natsCluster() {
  const ports = await Promise.all([freePort(), freePort(), freePort()])
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join(', ')
  const nodes = await Promise.all(
    ports.map((port, index) =>
      natsBroker({
        config: `server_name: n${index}\njetstream {}\ncluster { name: c, listen: "127.0.0.1:${port}", routes: [${routes}] }`,
      }),
    ),
  )
  const connection = await connect({servers: nodes[0].url})
  await until(() => jetstreamManager(connection, {timeout: 1000})).finally(() => connection.close())
  return {nodes, url: nodes.map(({url}) => url).join(','), named: (name) => nodes[Number(name.slice(1))]}
}
