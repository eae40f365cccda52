import * as Flags from '@oclif/core/flags'
import type {Credentials} from '../../core/model/credentials'
import {inGroup} from '../flags'
import {rpcToken, secret} from '../output/secrets'

/** The Workbench's names. `command-line.ts` takes the passwords off the command line before it is parsed. */
export const connectionFlags = inGroup('CONNECTION', {
  ca: Flags.string({
    summary: 'PEM file of the authority behind the certificate of erx’s server or its broker.',
    helpValue: 'FILE',
  }),
  brokeruser: Flags.string({summary: 'User for the broker.', helpValue: 'USER', env: 'ERX_BROKER_USER'}),
  brokerpassword: Flags.string({
    summary: 'Password for the broker. Better: ERX_BROKER_PASSWORD.',
    helpValue: 'PASSWORD',
  }),
  rpcuser: Flags.string({summary: 'User for the RPC server or z/OS.', helpValue: 'USER', env: 'ERX_RPC_USER'}),
  rpcpassword: Flags.string({
    summary: 'Password for the RPC server or z/OS. Better: ERX_RPC_PASSWORD. z/OSMF also takes ERX_RPC_TOKEN.',
    helpValue: 'PASSWORD',
  }),
  timeout: Flags.integer({
    summary: 'How long to wait for each answer or lock, 1 to 9999.',
    helpValue: 'SECONDS',
    min: 1,
    max: 9999,
    default: 60,
  }),
})

export interface ConnectionValues {
  readonly ca?: string
  readonly brokeruser?: string
  readonly rpcuser?: string
  readonly timeout: number
}

/** Only a time-out that the user gave limits a program. The default is for waiting alone. */
export function givenTimeout(
  {timeout}: ConnectionValues,
  parsed: {readonly flags: Readonly<Record<string, {readonly setFromDefault?: boolean}>>},
): number | undefined {
  return parsed.flags.timeout?.setFromDefault ? undefined : timeout
}

export function connectionOf(flags: ConnectionValues): {broker: Credentials; rpc: Credentials; timeoutSeconds: number} {
  return {
    broker: {user: flags.brokeruser, password: secret('brokerpassword')},
    rpc: {user: flags.rpcuser, password: secret('rpcpassword'), token: rpcToken()},
    timeoutSeconds: flags.timeout,
  }
}
