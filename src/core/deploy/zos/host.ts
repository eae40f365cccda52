import type {EbcdicPage} from '../../io/code-pages'
import {Failure, causeOf, isCertificateError, systemCode} from '../../io/failure'
import type {IdcamsResult} from './idcams'
import {BLOCK_SIZE, type DataDefinitions, type Placement} from './jcl'

/** What the VSAM logic needs of z/OS. Data sets are sequential, with variable-length records. */
export interface ZosHost {
  /** Whether `idcams` takes DD statements, which only a job has. */
  readonly runsJobs?: boolean
  /** Makes a data set with room for `bytes`, and writes `records` to it. Without any, it is fit for output only. */
  create(name: string, records: readonly string[], bytes: number): Promise<void>
  /** Gives nothing where there is no such data set. */
  read(name: string): Promise<string[] | undefined>
  remove(name: string): Promise<void>
  idcams(statements: readonly string[], definitions?: DataDefinitions): Promise<IdcamsResult>
  close(): void
}

/** How to reach a host, by either route. */
export interface Endpoint {
  readonly url: URL
  readonly ca?: Buffer
  readonly timeoutSeconds: number
}

export interface PasswordLogon {
  readonly user: string
  readonly password: string
}

export interface DataSetSettings extends Placement {
  readonly codepage: EbcdicPage
}

export const ALLOCATION_ADVICE =
  'Check "workPrefix". A site may also need "unit" and "volume", or "storageClass", in the environment.'

/** Primary and secondary tracks; one holds a block at least. */
export function tracksFor(bytes: number): number {
  return Math.max(15, Math.ceil(bytes / BLOCK_SIZE))
}

/** After this, nothing more may be sent: not even to tidy up. */
export class ConnectionFailure extends Failure {}

export function passwordRefused(host: string, user: string, reason: string): ConnectionFailure {
  return new ConnectionFailure('credentials-refused', `${host} refused the logon of ${user}: ${reason}`, {
    hint: 'erx does not try again, since repeated failures revoke a user. Check the RPC user and password.',
  })
}

export function timedOut(what: string, seconds: number, lastAnswer?: string): ConnectionFailure {
  const hint = 'The work may still go on there. Raise --timeout and run again: erx settles what was left.'
  return new ConnectionFailure('timeout', `${what} within ${seconds} s`, {
    hint: lastAnswer === undefined ? hint : `The last answer was: ${lastAnswer}\n  ${hint}`,
  })
}

export function connectionFailure(host: string, error: unknown): ConnectionFailure {
  if (error instanceof ConnectionFailure) return error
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
