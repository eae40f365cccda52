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
    async kill() {
      running?.child.kill('SIGKILL')
      await running?.done
    },
  }
  onTestFinished(broker.kill)
  if (isUp) await broker.start()
  return broker
}
