import {copyFileSync, renameSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx} from '../../support/erx'
import {read, write} from '../../support/files'
import {natsBroker} from '../../support/nats'
import {basic, fetchFrom, hold, startServer, sum, until, usePrograms} from '../../support/server'
import {certificate} from '../../support/tls'

const programs = usePrograms()

async function hangUp({child, output}) {
  const reloads = () => output.stderr.split('Reloaded').length
  const before = reloads()
  child.kill('SIGHUP')
  await until(() => expect(reloads()).toBe(before + 1))
}

describe('SIGHUP', () => {
  it('opens the logs again, and disturbs no call', async () => {
    const server = await startServer(programs(), ['serverlog=log', 'tracedest=trace', 'tracelevel=Standard'])
    const held = hold(server, 1)
    for (const name of ['log', 'trace']) renameSync(join(server.cwd, name), join(server.cwd, `${name}.1`))
    await hangUp(server)
    expect(await held.release()).toEqual([expect.not.objectContaining({error: expect.anything()})])
    await server.call('EXAMPLE/CALC', sum(1, 2))
    expect(read(server.cwd, 'log')).toBe('Reloaded log, trace.\n')
    expect([read(server.cwd, 'trace').includes('CALC'), read(server.cwd, 'trace.1').includes('CALC')]).toEqual([
      true,
      false,
    ])
  })

  it('reads the users again, and keeps them where the file is damaged', async () => {
    const cwd = programs()
    const save = (line, password = '') => erx(`server user users ${line}`, {cwd, env: {ERX_RPC_PASSWORD: password}})
    await save('ANNA', 'first')
    const server = await startServer(cwd, ['users=users'])
    const logons = () =>
      Promise.all(
        [basic('ANNA', 'first'), basic('BERT', 'second')].map(
          async (headers) => (await fetchFrom(server.broker, '/RPC/SRV1/CALLNAT/ping', headers, {})).status,
        ),
      )
    expect(await logons()).toEqual([200, 401])
    await save('BERT', 'second')
    await save('ANNA --remove')
    await hangUp(server)
    expect(await logons()).toEqual([401, 200])

    write(cwd, {users: `${read(cwd, 'users')}half a li`})
    await hangUp(server)
    expect([server.output.stderr, await logons()]).toEqual([
      expect.stringMatching(/Could not reload users.*users:2/),
      [401, 200],
    ])
  })

  it('takes a renewed certificate, and keeps the old one where the new is unusable', async () => {
    const [old, renewed] = [certificate(), certificate()]
    const cwd = programs({ssl: 'KEY_STORE=cert.pem\nKEY_FILE=key.pem\n'})
    const install = ({cert, key}) => [
      copyFileSync(cert, join(cwd, 'cert.pem')),
      copyFileSync(key, join(cwd, 'key.pem')),
    ]
    install(old)
    const server = await startServer(cwd, ['brokerid=ssl://127.0.0.1:0', 'ssl_file=ssl'])
    const trusts = async ({cert}) => (await server.run(['server', 'ping', '--ca', cert])).status === 0

    install({cert: renewed.cert, key: old.key})
    await hangUp(server)
    expect([server.output.stderr.includes('Could not reload the certificates'), await trusts(old)]).toEqual([
      true,
      true,
    ])
    install(renewed)
    await hangUp(server)
    expect([await trusts(old), await trusts(renewed)]).toEqual([false, true])
  })

  it('has renewed certificates for its next connection to NATS', async () => {
    const [old, renewed] = [certificate(), certificate()]
    const tlsOf = ({cert, key}) => `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`
    const filesOf = ({cert, key}) => ({'ca.pem': read(cert), 'own.pem': read(cert) + read(key)})
    const broker = await natsBroker({config: tlsOf(old)})
    const cwd = programs(filesOf(old))
    const address = `${broker.url}?trust_store=ca.pem&key_store=own.pem`
    const server = await startServer(cwd, [`brokerid=${address}`])
    write(cwd, filesOf(renewed))
    await hangUp(server)
    await broker.kill()
    write(broker.cwd, {'nats.conf': tlsOf(renewed)})
    await broker.start()
    expect(await erx(['server', 'ping', '--wait', '--server', address], {cwd})).toMatchObject({status: 0})
  })
})
