/** One `key=value` of a broker ID or an `ssl_file`. */
export interface BrokerOption {
  readonly key: string
  readonly value: string
}

/** A value runs to the next `&key=`, so that a password may hold a `&` of its own. */
const NEXT_OPTION = /&(?=[ \t]{0,8}[\w-]{1,32}[ \t]{0,8}=)/
const FILE_KEYS = ['keystore', 'keyfile', 'truststore', 'creds']

/** One spelling for `TRUST_STORE`, `trust-store` and `truststore`. */
export function plainKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '')
}

export function optionIn(text: string): BrokerOption | undefined {
  const sign = text.indexOf('=')
  const key = text.slice(0, Math.max(sign, 0)).trim()
  if (!/^[\w-]+$/.test(key)) return undefined
  const value = text.slice(sign + 1).trim()
  return {key, value: isPassword(key) ? value : (value.split('&', 1)[0] ?? '').trim()}
}

export function optionsIn(query: string): BrokerOption[] {
  return query.split(NEXT_OPTION).flatMap((part) => optionIn(part) ?? [])
}

export function isPassword(key: string): boolean {
  return plainKey(key).endsWith('passwd')
}

export function namesFile({key}: BrokerOption): boolean {
  return FILE_KEYS.includes(plainKey(key))
}

/** Cuts `broker?query@class/server/service` before and after its query. */
export function aroundQuery(address: string): [before: string, query: string, after: string] {
  const [start, end] = [address.indexOf('?') + 1, address.lastIndexOf('@')]
  return start > 0 && end >= start
    ? [address.slice(0, start), address.slice(start, end), address.slice(end)]
    : [address, '', '']
}

/** Changes the paths of a query, and nothing else in it. */
export function withPaths(query: string, change: (path: string) => string): string {
  const changed = (part: string): string => {
    const option = optionIn(part)
    if (!option?.value || !namesFile(option)) return part
    const start = part.indexOf(option.value, part.indexOf('=') + 1)
    return part.slice(0, start) + change(option.value) + part.slice(start + option.value.length)
  }
  return query.split(NEXT_OPTION).map(changed).join('&')
}
