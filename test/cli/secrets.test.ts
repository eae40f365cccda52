import {expect, it} from 'vitest'
import {erx} from '../support/erx'

it.each([
  ['nats://s3cret@127.0.0.1:1', 'nats://***@127.0.0.1:1'],
  ['nats://s3cret+=@127.0.0.1:1@RPC/SRV1/CALLNAT', 'nats://***@127.0.0.1:1@RPC/SRV1/CALLNAT'],
  ['nats://127.0.0.1:1/s3+=@127.0.0.1:1@RPC/SRV1/CALLNAT', 'nats://***@127.0.0.1:1@RPC/SRV1/CALLNAT'],
  ['nats://me:a@s3@127.0.0.1:1@RPC/SRV1/CALLNAT', 'nats://me:***@127.0.0.1:1@RPC/SRV1/CALLNAT'],
  ['nats://127.0.0.1:1,127.0.0.1:x@RPC/SRV1/CALLNAT', 'nats://127.0.0.1:1,127.0.0.1:x@RPC/SRV1/CALLNAT'],
  ['nats://me:s3cret@127.0.0.1:1@RPC/SRV1/CALLNAT', 'nats://me:***@127.0.0.1:1@RPC/SRV1/CALLNAT'],
  ['ssl://:x?key_passwd=s3&cr@et&poolsize=2@RPC/SRV1/CALLNAT', 'ssl://:x?key_passwd=***&poolsize=2@RPC/SRV1/CALLNAT'],
  ['nats://127.0.0.1:x@RPC/SRV1/CALLNAT', 'nats://127.0.0.1:'],
])('masks the secret of %s in an error', async (address, shown) => {
  for (const flags of [[], ['--json']]) {
    const {status, stdout, stderr} = await erx(['server', 'ping', '--server', address, ...flags])
    expect([status, stderr]).toEqual([2, expect.stringContaining(shown)])
    expect(stdout + stderr).not.toContain('s3')
  }
})
