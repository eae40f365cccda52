import {Failure} from '../../io/failure'
import {isFolder} from '../../io/find-files'
import {type Broker, isLoopback, usesNats, usesTls} from '../../model/address'
import {type TlsSettings, tlsSettings} from '../../rpc/tls-settings'
import type {ParameterName} from './parameters'
import type {Settings} from './settings'

export const DEFAULT_BROKER: Broker = {protocol: 'tcpip', host: 'localhost', port: 1971}

/** Reports what a configuration for the vendor's server may have, but erx cannot start with. */
export function checkForErx(settings: Settings, fallbackPassword?: string): TlsSettings | undefined {
  const {
    brokerid: broker = DEFAULT_BROKER,
    password = fallbackPassword,
    deployment,
    svm,
    users,
    ssl_file: sslFile,
  } = settings.values
  const refuse = (name: ParameterName, message: string, code = '10050002'): void => settings.report(name, code, message)
  for (const name of ['path', 'sources'] as const)
    for (const folder of settings.values[name] ?? []) if (!isFolder(folder)) refuse(name, `${folder} is not a folder`)
  if (deployment && !svm && !usesNats(broker))
    refuse('deployment', 'deployment=yes needs a folder for the mappings: svm=DIR', '10050104')
  if (!usesNats(broker) && !isLoopback(broker.host) && !(usesTls(broker) && (password ?? users))) {
    refuse(
      'brokerid',
      'erx cannot join an EntireX broker: it joins nats://host, or listens on brokerid itself, and beyond loopback only with ssl://, an ssl_file and a password',
    )
  }
  try {
    const tls = tlsSettings(broker, sslFile, settings.folder)
    if (usesTls(broker) && !tls.cert)
      refuse('brokerid', 'ssl:// needs an ssl_file that names a certificate and its key: KEY_STORE and KEY_FILE')
    if (tls.verifyClient && !tls.ca) refuse('ssl_file', 'VERIFY_CLIENT needs a TRUST_STORE')
    return tls
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    refuse(sslFile ? 'ssl_file' : 'brokerid', error.message)
    return undefined
  }
}
