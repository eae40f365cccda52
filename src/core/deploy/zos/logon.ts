import {createSecureContext} from 'node:tls'
import type {Config} from '../../io/config'
import {Failure, UsageError, causeOf} from '../../io/failure'
import {readBytes} from '../../io/read-bytes'
import type {Credentials} from '../../model/credentials'
import type {EnvironmentOf} from '../environment'
import type {PasswordLogon} from './host'

export interface ClientCertificate {
  readonly cert: Buffer
  readonly key: Buffer
}

/** At most one of `basic` and `token`. Without either, the certificate is the logon. */
export interface ZosmfLogon {
  readonly basic?: PasswordLogon
  readonly token?: {readonly value: string; readonly cookieName?: string}
  readonly certificate?: ClientCertificate
}

const PASSWORD_HINT = 'Give --rpcuser, and set ERX_RPC_PASSWORD or give --rpcpassword.'

export function ftpLogon(environment: EnvironmentOf<'ftp'>, rpc: Credentials): PasswordLogon {
  const logon = passwordLogon(environment, rpc, PASSWORD_HINT)
  if (/[/:]/.test(logon.password)) {
    throw new UsageError(
      'the FTP server of z/OS cannot take a password with "/" or ":", so none was sent',
      'There, a slash starts a password change and a colon starts user data. Change the password, or use z/OSMF.',
    )
  }
  return logon
}

/** A token comes before a password, since its refusal costs no attempt. */
export function zosmfLogon(config: Config, environment: EnvironmentOf<'zosmf'>, rpc: Credentials): ZosmfLogon {
  const {clientCert, clientKey, tokenType = 'bearer'} = environment
  const certificate =
    clientCert === undefined
      ? undefined
      : readCertificate(config.pathTo(clientCert), config.pathTo(clientKey ?? clientCert))
  if (rpc.token !== undefined) {
    if (/[^!-~]|;/.test(rpc.token))
      throw new UsageError(
        'ERX_RPC_TOKEN holds a character that cannot be sent',
        'Set it to the value of the token alone.',
      )
    return {certificate, token: {value: rpc.token, cookieName: tokenType === 'bearer' ? undefined : tokenType}}
  }
  if (certificate && !rpc.password) return {certificate}
  const hint = `${PASSWORD_HINT} Or set ERX_RPC_TOKEN, or give the environment a "clientCert".`
  return {certificate, basic: passwordLogon(environment, rpc, hint)}
}

function passwordLogon(environment: {readonly user?: string}, rpc: Credentials, hint: string): PasswordLogon {
  const {user = environment.user, password} = rpc
  if (!user || !password) throw new UsageError('z/OS needs the RPC user and password', hint)
  if (/\p{C}/u.test(user + password) || user.includes(':'))
    throw new UsageError('the RPC user or password holds a character that cannot be sent')
  return {user, password}
}

function readCertificate(certPath: string, keyPath: string): ClientCertificate {
  const certificate = {cert: readBytes(certPath), key: readBytes(keyPath)}
  const unusable = (cause: string): Failure =>
    new Failure('client-certificate', `the client certificate ${certPath} cannot be used: ${cause}`, {
      hint: '"clientCert" names a PEM certificate, and "clientKey" its PEM key without a pass phrase.',
    })
  if (!certificate.cert.includes('CERTIFICATE-----')) throw unusable('it is not in PEM form')
  if (!certificate.key.includes('PRIVATE KEY-----')) throw unusable(`${keyPath} holds no key in PEM form`)
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(certificate.key.toString()))
    throw unusable(`${keyPath} is encrypted`)
  try {
    createSecureContext(certificate)
  } catch (error) {
    throw unusable(`with the key in ${keyPath}, TLS reports ${causeOf(error)}`)
  }
  return certificate
}
