import {type ConnectionOptions, type NatsConnection, connect, credsAuthenticator, errors} from '@nats-io/transport-node'
import {subscribe} from 'node:diagnostics_channel'
import type {Socket} from 'node:net'
import {type PeerCertificate, checkServerIdentity} from 'node:tls'
import {Failure, causeOf} from '../../io/failure'
import {type Broker, brokerLabel, literalHost, nodesOf} from '../../model/address'
import type {Credentials} from '../../model/credentials'
import {GREETING_SECONDS, fault, tlsFailure} from '../protocol'
import type {TlsSettings} from '../tls-settings'

export interface Logon {
  readonly broker: Broker
  readonly credentials: Credentials
  /** Read anew for each reconnection, so that it can be replaced. */
  tls: TlsSettings
}

// The client gives up on a peer that stays silent, but leaves its socket open, which would keep the process alive.
subscribe('net.client.socket', (message) => {
  const {socket} = message as {socket: Socket}
  setTimeout(() => socket.bytesRead === 0 && socket.destroy(), GREETING_SECONDS * 1000 + 100).unref()
})

/** Naming a CA or a certificate makes TLS a must. Otherwise it is used where the broker asks for it. */
export async function openConnection(logon: Logon, options: ConnectionOptions): Promise<NatsConnection> {
  const {broker, credentials} = logon
  const {ca, cert, creds} = logon.tls
  const tls = {
    get ca(): string | undefined {
      return logon.tls.ca?.toString()
    },
    get cert(): string | undefined {
      return logon.tls.cert?.toString()
    },
    get key(): string | undefined {
      return logon.tls.key?.toString()
    },
    get passphrase(): string | undefined {
      return logon.tls.passphrase
    },
    checkServerIdentity: (_: string, certificate: PeerCertificate) => identityError(broker, certificate),
  }
  try {
    return await connect({
      servers: nodesOf(broker).map(({host, port}) => brokerLabel({protocol: 'nats', host: literalHost(host), port})),
      resolve: false,
      timeout: GREETING_SECONDS * 1000,
      noAsyncTraces: true,
      tls: (ca ?? cert) && tls,
      ...(creds ? {authenticator: credsAuthenticator(() => logon.tls.creds ?? creds)} : passwordOf(credentials)),
      ...options,
    })
  } catch (error) {
    throw logonFailure(broker, error)
  }
}

/** The client does not say which node it has dialled, and would check an IP address against "localhost". */
function identityError(broker: Broker, certificate: PeerCertificate): Error | undefined {
  const mismatches = nodesOf(broker).map(({host}) => checkServerIdentity(host, certificate))
  return mismatches.includes(undefined) ? undefined : mismatches[0]
}

function passwordOf({user, password}: Credentials): ConnectionOptions {
  return !password ? {} : user ? {user, pass: password} : {token: password}
}

export function logonFailure(broker: Broker, error: unknown): Failure {
  const label = brokerLabel(broker)
  if (error instanceof errors.AuthorizationError || error instanceof errors.UserAuthenticationExpiredError)
    return fault(
      'passwordRefused',
      `${label} refused the logon`,
      'Give a user and ERX_BROKER_PASSWORD, a token as the password alone, or nats://host?creds=FILE.',
    )
  if (/server does not support 'tls'/.test(causeOf(error)))
    return new Failure('tls-untrusted', `${label} offers no TLS, so nothing was sent`)
  return (
    tlsFailure(label, error) ??
    fault(
      'noBroker',
      `no NATS broker answers at ${label}: ${causeOf(error)}`,
      'Start one with "nats-server -a 127.0.0.1 -js".',
    )
  )
}

/** `reserve` is room for headers. */
export function requireFit(connection: NatsConnection, what: string, payload: Buffer, reserve = 0): Buffer {
  const limit = connection.info?.max_payload ?? Infinity
  if (payload.length + reserve <= limit) return payload
  throw fault(
    'tooLarge',
    `${what} needs ${payload.length + reserve} bytes, and the broker's limit is ${limit}`,
    'max_payload in the configuration of nats-server raises it.',
  )
}

/** What went wrong between this process and the broker, once it was connected. */
export function brokerFailure(error: unknown): Failure {
  if (error instanceof Failure) return error
  const cause = error instanceof errors.RequestError ? (error.cause ?? error) : error
  if (cause instanceof errors.PermissionViolationError)
    return fault('notPermitted', `the broker does not let this user ${cause.operation} on ${cause.subject}`)
  if (cause instanceof errors.TimeoutError) return fault('timeout', 'the broker did not answer in time')
  if (cause instanceof Error && cause.name === 'JetStreamNotEnabled')
    return new Failure('jetstream-missing', 'the broker has no JetStream', {hint: 'Start nats-server with -js.'})
  if (cause instanceof Error && /^(JetStream|Stream|Consumer)/.test(cause.name))
    return new Failure('jetstream-error', `the broker refused: ${cause.message}`)
  return fault('noBroker', `the connection to the broker broke, so the outcome is not known: ${causeOf(cause)}`)
}
