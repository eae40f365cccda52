import {afterEach, expect, it, vi} from 'vitest'
import {proxyRoute} from '../../../../src/core/deploy/zos/proxy-route'

const PROXY = 'http://127.0.0.1:1'

afterEach(() => void vi.unstubAllEnvs())

// A route connects only once a request takes it, and none does here.
it.each([
  ['zos.corp.example', 'corp.example', false],
  ['zos.corp.example', 'other.example, .CORP.example', false],
  ['zos.corp.example', '*', false],
  ['zos.corp.example', 'corp.example:443', false],
  ['zos.corp.example:1443', 'corp.example:443', true],
  ['zos.mycorp.example', 'corp.example', true],
  ['zos.corp.example', '', true],
  ['127.0.0.1', '0.0.0.1', true],
  ['[::1]:1443', '[::1]', false],
])('for %s and NO_PROXY=%s, takes the proxy: %s', (host, exceptions, expected) => {
  vi.stubEnv('HTTPS_PROXY', PROXY)
  vi.stubEnv('NO_PROXY', exceptions)
  expect(proxyRoute(new URL(`https://${host}`), PROXY) !== undefined).toBe(expected)
})
