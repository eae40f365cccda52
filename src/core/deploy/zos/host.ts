import {Failure, causeOf, isCertificateError, systemCode} from '../../io/failure'
import type {IdcamsResult} from './idcams'

/** What the VSAM logic needs of z/OS. Data sets are sequential, with variable-length records. */
export interface ZosHost {
  /** Makes a data set with room for `bytes`, and writes `records` to it. */
  create(name: string, records: readonly string[], bytes: number): Promise<void>
  /** Gives nothing where there is no such data set. */
  read(name: string): Promise<string[] | undefined>
  remove(name: string): Promise<void>
  idcams(statements: readonly string[]): Promise<IdcamsResult>
  close(): void
}

export const LRECL = 32_756
export const BLOCK_SIZE = 32_760

/** Primary and secondary tracks; one holds a block at least. */
export function tracksFor(bytes: number): number {
  return Math.max(15, Math.ceil(bytes / BLOCK_SIZE))
}

/** After this, nothing more may be sent: not even to tidy up. */
export class ConnectionFailure extends Failure {}

export function credentialsRefused(host: string, user: string): ConnectionFailure {
  return new ConnectionFailure('credentials-refused', `${host} refused the logon of ${user}`, {
    hint: 'erx does not try again, since repeated failures revoke a user. Check the RPC user and password.',
  })
}

export function timedOut(what: string, seconds: number): ConnectionFailure {
  return new ConnectionFailure('timeout', `${what} within ${seconds} s`, {
    hint: 'The work may still go on there. Raise --timeout and run again: erx settles what was left.',
  })
}

export function connectionFailure(host: string, error: unknown): Failure {
  if (error instanceof Failure) return error
  if (isCertificateError(error)) {
    return new ConnectionFailure('tls-untrusted', `the certificate of ${host} is not trusted: ${causeOf(error)}`, {
      hint: 'Name your site\'s CA file with "ca" in the environment.',
    })
  }
  return new ConnectionFailure(
    'connection-failed',
    `the connection to ${host} failed: ${causeOf(error) || (systemCode(error) ?? '')}`,
  )
}
