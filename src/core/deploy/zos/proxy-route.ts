import {HttpsProxyAgent} from 'https-proxy-agent'
import {isIP} from 'node:net'
import {getProxyForUrl} from 'proxy-from-env'
import {UsageError} from '../../io/failure'
import type {HttpsRoute} from './https-route'

/** A tunnel through the proxy that `setting`, the value of HTTPS_PROXY, names. Nothing where NO_PROXY has the host. */
export function proxyRoute(url: URL, setting: string): HttpsRoute | undefined {
  if (isExempt(url)) return undefined
  const {address, credentials} = parseProxy(setting)
  // The agent does not itself end a connection on which the proxy has yet to answer.
  const closing = new AbortController()
  // The credentials go as a header, since the library traces its URL under DEBUG.
  const agent = new HttpsProxyAgent(address, {
    keepAlive: true,
    signal: closing.signal,
    headers:
      credentials === undefined ? {} : {'Proxy-Authorization': `Basic ${Buffer.from(credentials).toString('base64')}`},
  })
  return {
    agent,
    label: `${url.host} (through the proxy ${address.host})`,
    close(): void {
      agent.destroy()
      closing.abort()
    },
  }
}

/** As for curl, an entry of NO_PROXY covers the hosts below it, also without a leading dot. */
function isExempt({hostname, port}: URL): boolean {
  const labels = isIP(hostname) ? [hostname] : hostname.split('.')
  const domains = labels.map((_, index) => `https://${labels.slice(index).join('.')}:${port}`)
  return domains.some((domain) => URL.canParse(domain) && getProxyForUrl(domain) === '')
}

/** The error does not quote the setting, which may hold a password. */
function parseProxy(setting: string): {address: URL; credentials?: string} {
  const invalid = new UsageError(
    'HTTPS_PROXY is not the address of an HTTP proxy',
    'Write http://[user:password@]host:port, with signs in the password percent-encoded. Or name the host in NO_PROXY.',
  )
  const url = URL.parse(setting.includes('://') ? setting : `http://${setting}`)
  if (!url || !/^https?:$/.test(url.protocol) || url.pathname + url.search + url.hash !== '/') throw invalid
  try {
    const credentials = url.username || url.password ? decodeURIComponent(`${url.username}:${url.password}`) : undefined
    return {address: new URL(url.origin), credentials}
  } catch {
    throw invalid
  }
}
