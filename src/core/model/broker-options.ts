/** One `key=value` of a broker ID or an `ssl_file`. */
export interface BrokerOption {
  readonly key: string
  readonly value: string
}

const OPTION = /(?:^|&)[ \t]*([\w-]+)[ \t]*=[ \t]*([^&\n]*)/gm
const FILE_KEYS = ['keystore', 'keyfile', 'truststore', 'creds']

/** One spelling for `TRUST_STORE`, `trust-store` and `truststore`. */
export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '')
}

export function optionsIn(text: string): BrokerOption[] {
  return Array.from(text.matchAll(OPTION), ([, key = '', value = '']) => ({key, value: value.trim()}))
}

export function namesFile({key}: BrokerOption): boolean {
  return FILE_KEYS.includes(plainKey(key))
}

/** Cuts `broker?query@class/server/service` before and after its query. */
export function aroundQuery(address: string): [before: string, query: string, after: string] {
  const [, before = address, query = '', after = ''] = /^([^?]*\?)(.*)(@[^@]*)$/s.exec(address) ?? []
  return [before, query, after]
}

/** Changes the paths of a query, and nothing else in it. */
export function withPaths(query: string, change: (path: string) => string): string {
  return query.replace(OPTION, (option: string, key: string, value: string) =>
    value && namesFile({key, value}) ? option.slice(0, -value.length) + change(value.trim()) : option,
  )
}
