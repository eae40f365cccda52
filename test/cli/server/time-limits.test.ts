import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {write} from '../../support/files'
import {natsBroker} from '../../support/nats'
import {clientOf, startServer, until, usePrograms} from '../../support/server'

const programs = usePrograms()

describe.each([
  ['HTTP', async () => []],
  ['NATS', async () => [`brokerid=${(await natsBroker()).url}`]],
])('a call over %s', (_, brokerSettings) => {
  const serve = async (...settings) => startServer(programs(), [...(await brokerSettings()), ...settings])
  const note = ({cwd}, Pause) => ({File: join(cwd, 'notes'), Tag: 'a', Pause})

  it("is limited by the server's timeout, unless the caller gives one", async () => {
    const server = await serve('timeout=1')
    expect((await server.cli('test.idl', 'NOTE', note(server, 2500))).stderr).toContain('00740074')
    expect((await server.cli('test.idl', 'NOTE', note(server, 2500), '--timeout', '60')).status).toBe(0)
  })

  it("outlasts the client's own patience while the server works on it", async () => {
    const server = await serve()
    const client = await clientOf(server.address(), {timeoutSeconds: 3})
    const call = {library: 'TEST', program: 'NOTE', parameters: note(server, 7000)}
    expect(await client.request('call', call, {isOpenEnded: true})).toEqual({result: {}})
  })

  it('ends when its server hangs', async () => {
    const server = await serve('timeout=9999')
    const gate = join(server.cwd, 'gate')
    const call = server.cli('test.idl', 'HOLD', {File: gate, Tag: 'a'})
    await until(async () => expect((await server.control()).active).toBe(1))
    server.child.kill('SIGSTOP')
    write('/', {[gate]: ''})
    expect({...(await call)}).toMatchObject({status: 1, stderr: expect.stringMatching(/00740074.*no sign of life/)})
  })
})
