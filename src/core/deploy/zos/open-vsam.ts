import type {Config} from '../../io/config'
import {readBytes} from '../../io/read-bytes'
import type {Container, ContainerOptions} from '../../mappings/container'
import type {EnvironmentOf} from '../environment'
import type {ZosHost} from './host'
import {type HttpsRoute, directRoute} from './https-route'
import {ftpLogon, zosmfLogon} from './logon'
import {VsamContainer} from './vsam-container'
import {ZosmfHost} from './zosmf-host'
import {ZosmfSession} from './zosmf-session'

export async function openVsamContainer(
  config: Config,
  environment: EnvironmentOf<'zosmf' | 'ftp'>,
  options: ContainerOptions,
): Promise<Container> {
  const {dataset, codepage, cicsFile, workPrefix = `${dataset.replace(/\..*/, '')}.ERX`} = environment
  const host = await hostOf(config, environment, options)
  return new VsamContainer(host, {dataset, codepage, cicsFile, workPrefix}, options)
}

async function hostOf(
  config: Config,
  environment: EnvironmentOf<'zosmf' | 'ftp'>,
  {rpc, timeoutSeconds, notify}: ContainerOptions,
): Promise<ZosHost> {
  const url = new URL(environment.url)
  const ca = environment.ca === undefined ? undefined : readBytes(config.pathTo(environment.ca))
  const endpoint = {url, ca, timeoutSeconds}
  if (environment.type === 'zosmf') {
    const logon = zosmfLogon(config, environment, rpc)
    return new ZosmfHost(new ZosmfSession(endpoint, logon, await routeTo(url)), environment)
  }
  const logon = ftpLogon(environment, rpc)
  if (url.protocol === 'ftp:')
    notify('Plain FTP sends the password unencrypted. Use ftps:// where the server offers it.')
  const {FtpHost} = await import('./ftp-host')
  return new FtpHost(endpoint, logon, environment)
}

async function routeTo(url: URL): Promise<HttpsRoute> {
  const proxy = process.env.https_proxy || process.env.HTTPS_PROXY
  if (!proxy) return directRoute(url)
  const {proxyRoute} = await import('./proxy-route')
  return proxyRoute(url, proxy) ?? directRoute(url)
}
