import {UsageError} from '../io/failure'

export interface BrokerNode {
  readonly host: string
  readonly port: number
}

export interface Broker extends BrokerNode {
  /** `tcpip` where none is given. */
  readonly protocol: string
  /** The further addresses of a list. Only a NATS cluster can make use of them. */
  readonly others?: readonly BrokerNode[]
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
/** The path has no `@`, or the start of a token with a slash in it would be looked up as a host. */
const URL_STYLE = /^(?:([a-z]+):\/\/)?(\[[\da-f:.]+\]|[\w.$#-]*)(?::(\d{1,5}))?(?:\/[^?@]*)?(?:\?.*)?$/is
const TRANSPORT_STYLE = /^([\w.$#-]+):(\d{1,5}|SVC\d+)?:(TCP|SSL|NET)(?:\?.*)?$/is

export const ONLY_NATS_HAS_LISTS = 'several addresses make sense only for the nodes of a NATS cluster'

/** One broker ID, or several with commas between them. The first gives the protocol, and `?…` follows the last. */
export function parseBroker(text: string): Broker | undefined {
  const single = parseOneBroker(text)
  const [list = ''] = text.split('?', 1)
  const query = text.slice(list.length)
  const [head = '', ...rest] = list.split(',').map((each) => each.trim())
  if (/,\s*nats:\/\//i.test(query)) return undefined
  // The path of a URL may hold a comma.
  if (rest.length === 0 || (single && !usesNats(single))) return single
  const first = parseOneBroker(head + query)
  if (!first || head === '' || rest.includes('')) return undefined
  const nodes = new Map<string, BrokerNode>()
  for (const each of [head, ...rest]) {
    const node = parseOneBroker(usesNats(first) && !each.includes('://') ? `nats://${each}` : each)
    if (node?.protocol !== first.protocol) return undefined
    nodes.set(brokerLabel(node), {host: node.host, port: node.port})
  }
  // In one order, so that a cluster has one label.
  const [lowest, ...others] = [...nodes].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, node]) => node)
  return {...first, ...lowest, ...(others.length > 0 && {others})}
}

/** `host`, `host:port`, `ssl://host:port?…` or `host:port:TCP`. */
function parseOneBroker(text: string): Broker | undefined {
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
    throw new UsageError(`"${text}" is not a server address`, addressHint(text, service), 'usage', entirexCode)
  }
  if (broker.others && !usesNats(broker))
    throw new UsageError(ONLY_NATS_HAS_LISTS, 'Give one address, or nats://a:4222,nats://b:4222.')
  if (service && given !== service) throw new UsageError(`the service of the address must be ${service}, not ${given}`)
  return {broker, class: serverClass, server, service: given}
}

function addressHint(text: string, service = 'CALLNAT'): string {
  const [, afterFirst] = text.split('?', 1)[0]?.split('@') ?? []
  if (/^nats:\/\//i.test(text) && afterFirst !== undefined && !afterFirst.includes('/'))
    return 'Leave the credentials out of the address: ERX_BROKER_PASSWORD holds a password or a token.'
  if (text.includes(','))
    return 'Write the nodes of a cluster as nats://a:4222,nats://b:4222?options@class/server/service.'
  return `Write host:port@class/server/service, such as localhost:1971@RPC/SRV1/${service}.`
}

/** A broker ID alone stands for the default server. */
export function fullAddress(text: string, service: string): string {
  return text.includes('@') ? text : `${text}@RPC/SRV1/${service}`
}

export function nodesOf({host, port, others = []}: Broker): BrokerNode[] {
  return [{host, port}, ...others]
}

export function brokerLabel(broker: Broker): string {
  const scheme = broker.protocol === 'tcpip' ? '' : `${broker.protocol}://`
  return nodesOf(broker)
    .map(({host, port}) => `${scheme}${host.includes(':') ? `[${host}]` : host}:${port}`)
    .join(',')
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
