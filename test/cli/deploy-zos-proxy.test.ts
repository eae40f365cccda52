import {once} from 'node:events'
import {createServer} from 'node:http'
import {connect} from 'node:net'
import {expect, it, onTestFinished} from 'vitest'
import {certificate} from '../support/tls'
import {BY_PASSWORD, OTHER, site} from '../support/zos/site'

/** Tunnels to the one stand-in, whatever name it is asked for. */
async function proxyTo(zos, {credentials = undefined, silent = false} = {}) {
  const [asked, sockets] = [[], []]
  const server = createServer().on('connect', ({url, headers}, client) => {
    asked.push(url)
    sockets.push(client.on('error', () => {}))
    if (silent) return
    if (credentials && headers['proxy-authorization'] !== `Basic ${btoa(credentials)}`)
      return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n')
    const upstream = connect(new URL(zos.environment.url).port, '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n')
      client.pipe(upstream).pipe(client)
    })
    sockets.push(upstream.on('error', () => {}))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => {
    for (const socket of sockets) socket.destroy()
    server.close()
  }
  onTestFinished(stop)
  return {host: `127.0.0.1:${server.address().port}`, asked, stop}
}

it('inherits no proxy from the machine', () => {
  expect(Object.keys(process.env).filter((name) => /^(https?|all|no)_proxy$/i.test(name))).toEqual([])
})

it.each([
  ['HTTPS_PROXY', 'http://', 'NO_PROXY'],
  ['https_proxy', '', 'no_proxy'],
])('deploys through %s=%shost, unless %s names the host', async (variable, scheme, exceptions) => {
  const {zos, run} = await site('zosmf')
  const proxy = await proxyTo(zos)
  const env = {...BY_PASSWORD, [variable]: scheme + proxy.host}
  expect([(await run('list', {...env, [exceptions]: 'localhost, 127.0.0.1'})).status, proxy.asked]).toEqual([0, []])
  expect((await run('cobol other.idl', {...env, [exceptions]: 'localhost'})).status).toBe(0)
  expect([zos.records(), proxy.asked]).toEqual([[OTHER], [new URL(zos.environment.url).host]])
})

it('logs on to the proxy, and never shows that password', async () => {
  const {zos, run} = await site('zosmf')
  const proxy = await proxyTo(zos, {credentials: 'me:s3cret@1'})
  const through = (url) => run('list', {...BY_PASSWORD, HTTPS_PROXY: url})
  const results = [
    await through(`http://me:s3cret%401@${proxy.host}`),
    await through(`http://me:s3cret2@${proxy.host}`),
    await through(`http://me:s3cret/%@${proxy.host}`),
    await through(`socks5://me:s3cret@${proxy.host}`),
  ]
  expect(results.map(({json}) => json.error?.message)).toEqual([
    undefined,
    expect.stringMatching(/the proxy 127.0.0.1:\d+.*refused.*407/),
    expect.stringMatching(/HTTPS_PROXY is not/),
    expect.stringMatching(/HTTPS_PROXY is not/),
  ])
  expect(JSON.stringify(results)).not.toContain('s3cret')
})

it('names a proxy that is silent or gone', async () => {
  const {zos, failure} = await site('zosmf')
  const proxy = await proxyTo(zos, {silent: true})
  const env = {...BY_PASSWORD, HTTPS_PROXY: `http://${proxy.host}`}
  expect(await failure('list --timeout 1', env)).toMatch(new RegExp(`^1 timeout.*proxy ${proxy.host}`))
  proxy.stop()
  expect(await failure('list', env)).toMatch(new RegExp(`^1 connection-failed.*proxy ${proxy.host}`))
})

it('checks the certificate against the address of z/OSMF, also in a tunnel', async () => {
  const {zos, failure} = await site('zosmf', {}, certificate('DNS:localhost'))
  const proxy = await proxyTo(zos)
  expect(await failure('list', {...BY_PASSWORD, HTTPS_PROXY: proxy.host})).toMatch(/^1 tls-untrusted/)
  expect([proxy.asked.length, zos.state(({logons}) => logons)]).toEqual([1, 0])
})
