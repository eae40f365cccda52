import {dirname, resolve} from 'node:path'
import {createSecureContext} from 'node:tls'
import {withSlashes} from '../io/config'
import {Failure, causeOf} from '../io/failure'
import {readBytes} from '../io/read-bytes'
import {readSource} from '../io/source-file'
import type {Broker} from '../model/address'
import {optionsIn, plainKey, withPaths} from '../model/broker-options'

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

const KEYS = ['KEY_STORE', 'KEY_FILE', 'KEY_PASSWD', 'TRUST_STORE', 'VERIFY_CLIENT', 'VERIFY_SERVER', 'CREDS']

/** A broker ID may carry the vendor's other options. In an `ssl_file`, an unknown key is more likely a check that was meant to be on. */
export function tlsSettings({query = ''}: Broker, sslFile?: string, folder = '.'): TlsSettings {
  const entries = (text: string, base: string): (readonly [string, {key: string; value: string; base: string}])[] =>
    optionsIn(text).map((option) => [plainKey(option.key), {...option, base}])
  const inFile = sslFile ? entries(readSource(sslFile).text, dirname(sslFile)) : []
  const stranger = inFile.find(([name]) => !KEYS.map(plainKey).includes(name))
  if (stranger)
    throw new Failure('tls-invalid', `${sslFile ?? ''} has ${stranger[1].key}, and erx knows ${KEYS.join(', ')}`)
  const all = new Map([...inFile, ...entries(withPaths(query, withSlashes), folder)])
  const verifyClient = all.get('verifyclient')?.value ?? 'N'
  if (!/^(y|yes|n|no)$/i.test(verifyClient)) throw new Failure('tls-invalid', 'VERIFY_CLIENT takes YES or NO')

  const files = sslFile ? [sslFile] : []
  const content = (key: string): Buffer | undefined => {
    const entry = all.get(key)
    if (entry) files.push(resolve(entry.base, entry.value))
    return entry && readBytes(resolve(entry.base, entry.value))
  }
  const cert = content('keystore')
  const identity = {cert, key: content('keyfile') ?? cert, passphrase: all.get('keypasswd')?.value}
  try {
    if (cert) createSecureContext(identity)
  } catch (error) {
    throw new Failure(
      'tls-invalid',
      `KEY_STORE and KEY_FILE must hold a PEM certificate and its key, with KEY_PASSWD if that is encrypted (${causeOf(error)})`,
    )
  }
  return {
    ...identity,
    ca: content('truststore'),
    verifyClient: /^y/i.test(verifyClient),
    creds: content('creds'),
    files,
  }
}
