import type {Broker} from '../model/address'
import type {Credentials} from '../model/credentials'
import {type TlsSettings, tlsSettings} from '../rpc/tls-settings'

/** A way to one service. */
export interface Transport {
  /** Asks one server. Throws its error as a `Failure`. An open-ended request waits for as long as its server lives. */
  request(operation: string, body: object, options?: {readonly isOpenEnded: boolean}): Promise<unknown>
  /** Asks every replica. */
  requestEach(operation: string, body: object): Promise<unknown[]>
  close(): Promise<void>
}

export interface ConnectOptions {
  readonly broker: Credentials
  readonly rpc: Credentials
  readonly timeoutSeconds: number
  readonly ca?: Buffer
  /** What paths in the broker ID are relative to. */
  readonly folder?: string
}

/** `--ca` outranks the trust store of the broker ID. */
export function clientTls(broker: Broker, {ca, folder}: ConnectOptions): TlsSettings {
  const tls = tlsSettings(broker, undefined, folder)
  return {...tls, ca: ca ?? tls.ca}
}

export function authorizationOf({user = '', password}: Credentials): string | undefined {
  return password ? `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` : undefined
}

/** The server ends a call at its time limit, and its answer says more than a silence would. */
export function waitOf({timeoutSeconds}: ConnectOptions): number {
  return timeoutSeconds + 2
}
