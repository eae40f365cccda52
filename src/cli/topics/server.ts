import * as Flags from '@oclif/core/flags'
import {dirname} from 'node:path'
import {withTransport} from '../../core/client/connect'
import type {ConnectOptions, Transport} from '../../core/client/transport'
import type {EnvironmentOf} from '../../core/deploy/environment'
import {findEnvironment, isAddressText} from '../../core/deploy/environments'
import {Config} from '../../core/io/config'
import {UsageError} from '../../core/io/failure'
import {existing} from '../../core/io/path-arguments'
import {readBytes} from '../../core/io/read-bytes'
import {type ServerAddress, fullAddress, parseAddress} from '../../core/model/address'
import {EXTRACTOR, checked} from '../../core/rpc/protocol'
import {type Status, statusSchema} from '../../core/rpc/status'
import {type ConnectionValues, connectionFlags, connectionOf} from './connection'

export const serverFlags = {
  server: Flags.string({
    summary: 'broker@class/server/service, or the broker ID alone.',
    helpValue: 'ADDRESS',
    default: 'localhost:1971@RPC/SRV1/CALLNAT',
    env: 'ERX_SERVER',
  }),
  ...connectionFlags,
}

export const extractorFlags = {
  environment: Flags.string({
    summary: 'Read from erx’s server: broker@class/server/EXTRACTOR, or an environment with its address.',
    helpValue: 'E',
  }),
  ...connectionFlags,
}

export type ServerValues = ConnectionValues & {readonly server: string}

export function connectOptionsOf(flags: ConnectionValues): ConnectOptions {
  return {...connectionOf(flags), ca: flags.ca === undefined ? undefined : readBytes(existing(flags.ca))}
}

/** Flags outrank the environment, whose paths are relative to the configuration. */
export function environmentOptions(
  flags: ConnectionValues,
  config: Config,
  {ca, user}: EnvironmentOf<'erx'>,
): ConnectOptions {
  const merged = {...flags, ca: flags.ca ?? (ca && config.pathTo(ca)), rpcuser: flags.rpcuser ?? user}
  return {...connectOptionsOf(merged), folder: dirname(config.source.path)}
}

export function addressOf({server}: ServerValues): ServerAddress {
  return parseAddress(fullAddress(server, 'CALLNAT'))
}

export function withServer<T>(flags: ServerValues, work: (transport: Transport) => Promise<T>): Promise<T> {
  return withTransport(addressOf(flags), connectOptionsOf(flags), work)
}

/** Asks every replica for an operation that answers with its status. */
export async function statusesOf(transport: Transport, operation: string, body: object = {}): Promise<Status[]> {
  return (await transport.requestEach(operation, body)).map((answer) => checked(statusSchema, answer))
}

export function withExtractor<T>(
  given: string,
  flags: ConnectionValues,
  workspace: string,
  work: (transport: Transport) => Promise<T>,
): Promise<T> {
  const config = Config.find(workspace)
  const {environment} = findEnvironment(config, given, EXTRACTOR) ?? {}
  if (environment?.type !== 'erx' && isAddressText(given))
    return withTransport(parseAddress(fullAddress(given, EXTRACTOR)), connectOptionsOf(flags), work)
  if (environment?.type !== 'erx')
    throw new UsageError(`environment ${given} is not of type erx, and only erx's server offers sources`)
  return withTransport(
    {...parseAddress(environment.address), service: EXTRACTOR},
    environmentOptions(flags, config, environment),
    work,
  )
}
