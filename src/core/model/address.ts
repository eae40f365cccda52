import {UsageError} from '../io/failure'

export interface Broker {
  /** `tcpip` where none is given. */
  readonly protocol: string
  readonly host: string
  readonly port: number
  /** The `key=value&…` after the question mark. It can hold a password, so no label shows it. */
  readonly query?: string
}

export interface ServerAddress {
  readonly broker: Broker
  readonly class: string
  readonly server: string
  readonly service: string
}

const DEFAULT_PORTS: Readonly<Record<string, number>> = {
  tcpip: 1971,
  net: 1971,
  ssl: 1958,
  http: 80,
  https: 443,
  nats: 4222,
}
const URL_STYLE = /^(?:([a-z]+):\/\/)?(\[[\da-f:.]+\]|[\w.$#-]*)(?::(\d{1,5}))?(?:\/[^?]*)?(?:\?.*)?$/is
const TRANSPORT_STYLE = /^([\w.$#-]+):(\d{1,5}|SVC\d+)?:(TCP|SSL|NET)(?:\?.*)?$/is

/** `host`, `host:port`, `ssl://host:port?…` or `host:port:TCP`. */
export function parseBroker(text: string): Broker | undefined {
  const transport = TRANSPORT_STYLE.exec(text)
  const [, scheme, host, port] = transport
    ? ['', transport[3]?.replace(/TCP/i, 'tcpip'), transport[1], transport[2]]
    : (URL_STYLE.exec(text) ?? [])
  const protocol = scheme?.toLowerCase() ?? 'tcpip'
  const number = /^\d/.test(port ?? '') ? Number(port) : DEFAULT_PORTS[protocol]
  if (host === undefined || number === undefined || number > 65_535 || !Object.hasOwn(DEFAULT_PORTS, protocol))
    return undefined
  return {
    protocol,
    host: host.toLowerCase().replace(/[[\]]/g, '') || 'localhost',
    port: number,
    query: /\?(.*)/s.exec(text)?.[1],
  }
}

/** `broker@class/server/service`, with the service that the command works with. */
export function parseAddress(text: string, service?: string): ServerAddress {
  const at = text.lastIndexOf('@')
  const broker = at < 0 ? undefined : parseBroker(text.slice(0, at))
  const [, serverClass, server, given] =
    /^([^/\s]{1,32})\/([^/\s]{1,32})\/([^/\s]{1,32})$/.exec(text.slice(at + 1)) ?? []
  if (!broker || !serverClass || !server || !given) {
    const entirexCode = at >= 0 && !broker ? '00200216' : undefined
    throw new UsageError(
      `"${text}" is not a server address`,
      `Write host:port@class/server/service, such as localhost:1971@RPC/SRV1/${service ?? 'CALLNAT'}.`,
      'usage',
      entirexCode,
    )
  }
  if (service && given !== service) throw new UsageError(`the service of the address must be ${service}, not ${given}`)
  return {broker, class: serverClass, server, service: given}
}

/** A broker ID alone stands for the default server. */
export function fullAddress(text: string, service: string): string {
  return text.includes('@') ? text : `${text}@RPC/SRV1/${service}`
}

export function brokerLabel({protocol, host, port}: Broker): string {
  return `${protocol === 'tcpip' ? '' : `${protocol}://`}${host.includes(':') ? `[${host}]` : host}:${port}`
}

/** One spelling for all the ways to write an address. */
export function addressLabel(address: ServerAddress): string {
  return `${brokerLabel(address.broker)}@${address.class}/${address.server}/${address.service}`
}

/** By its name alone, since a look-up could answer differently the next time. */
export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1)$/.test(host)
}

export function usesTls({protocol}: Broker): boolean {
  return protocol === 'ssl' || protocol === 'https'
}

export function usesNats({protocol}: Broker): boolean {
  return protocol === 'nats'
}

/** Both ends take localhost for 127.0.0.1, whichever address a resolver would put first. */
export function literalHost(host: string): string {
  return host === 'localhost' ? '127.0.0.1' : host
}
