import {join} from 'node:path'
import type {Config} from '../../io/config'
import {UsageError} from '../../io/failure'
import {readBytes} from '../../io/read-bytes'
import type {Container, ContainerOptions} from '../../mappings/container'
import type {EnvironmentOf} from '../environment'
import {History} from '../history'
import {VsamContainer} from './vsam-container'
import {ZosmfHost} from './zosmf-host'

export async function openVsamContainer(
  config: Config,
  environment: EnvironmentOf<'zosmf' | 'ftp'>,
  options: ContainerOptions,
): Promise<Container> {
  const {dataset, codepage, cicsFile, workPrefix = `${dataset.replace(/\..*/, '')}.ERX`} = environment
  const {user = environment.user, password} = options.rpc
  if (!user || !password)
    throw new UsageError(
      'z/OS needs the RPC user and password',
      'Give --rpcuser, and set ERX_RPC_PASSWORD or give --rpcpassword.',
    )
  if (/\p{C}/u.test(user + password) || user.includes(':'))
    throw new UsageError('the RPC user or password holds a character that cannot be sent')

  const url = new URL(environment.url)
  const ca = environment.ca === undefined ? undefined : readBytes(config.pathTo(environment.ca))
  const logon = {url, user, password, ca, codepage, timeoutSeconds: options.timeoutSeconds}
  if (url.protocol === 'ftp:')
    options.notify('Plain FTP sends the password unencrypted. Use ftps:// where the server offers it.')
  const host =
    environment.type === 'zosmf'
      ? new ZosmfHost(logon)
      : new (await import('./ftp-host')).FtpHost(logon, environment.jobCard)
  const identity = `vsam ${url.hostname} ${dataset}`
  const lockPath = join(new History(config, identity).folder, 'lock')
  return new VsamContainer(identity, host, {dataset, codepage, cicsFile, workPrefix, lockPath}, options)
}
