import {dirname, resolve} from 'node:path'
import {readBytes} from '../../io/read-bytes'
import {readSource} from '../../io/source-file'
import type {Broker} from '../../model/address'

/** What `ssl_file` and the `?key=value` part of a broker ID say. The stores are PEM files. */
export interface TlsSettings {
  readonly ca?: Buffer
  readonly cert?: Buffer
  readonly key?: Buffer
  readonly passphrase?: string
  readonly verifyClient: boolean
  /** A NATS credentials file. */
  readonly creds?: Buffer
  /** The files read, which no service may hand out. */
  readonly files: readonly string[]
}

export function tlsSettings({query = ''}: Broker, sslFile?: string, folder = '.'): TlsSettings {
  const entries = (text: string, base: string): (readonly [string, {value: string; base: string}])[] =>
    Array.from(text.matchAll(/(?:^|&)[ \t]*(\w+)[ \t]*=[ \t]*([^&\n]*)/gm), ([, key = '', value = '']) => [
      key.toLowerCase().replaceAll('_', ''),
      {value: value.trim(), base},
    ])
  const all = new Map([
    ...(sslFile ? entries(readSource(sslFile).text, dirname(sslFile)) : []),
    ...entries(query, folder),
  ])
  const files = sslFile ? [sslFile] : []
  const content = (key: string): Buffer | undefined => {
    const entry = all.get(key)
    if (entry) files.push(resolve(entry.base, entry.value))
    return entry && readBytes(resolve(entry.base, entry.value))
  }
  const cert = content('keystore')
  return {
    ca: content('truststore'),
    cert,
    key: content('keyfile') ?? cert,
    passphrase: all.get('keypasswd')?.value,
    verifyClient: /^y/i.test(all.get('verifyclient')?.value ?? ''),
    creds: content('creds'),
    files,
  }
}
