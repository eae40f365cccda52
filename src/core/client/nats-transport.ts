import {type NatsConnection, errors, headers} from '@nats-io/transport-node'
import * as v from 'valibot'
import {type ServerAddress, addressLabel} from '../model/address'
import {brokerFailure, openConnection, requireFit} from '../rpc/nats/connection'
import {EVERY_REPLICA, requestSubject} from '../rpc/nats/subjects'
import {GREETING_SECONDS, HELLO, checked, fault, isFault, readAnswer} from '../rpc/protocol'
import {type ConnectOptions, type Transport, authorizationOf, clientTls, waitOf} from './transport'

/** The broker does not say how many replicas there are, so the count is closed once none has answered for this long. */
const QUIET_MS = 400
const HEADER_BYTES = 32
const TRIES_PAST_STOPPING_REPLICAS = 5

const helloSchema = v.object({server: v.literal(HELLO.server), id: v.pipe(v.string(), v.regex(/^[\w-]+$/))})

export function openClientConnection({broker}: ServerAddress, options: ConnectOptions): Promise<NatsConnection> {
  return openConnection({broker, credentials: options.broker, tls: clientTls(broker, options)}, {reconnect: false})
}

export async function connectByNats(address: ServerAddress, options: ConnectOptions): Promise<Transport> {
  const connection = await openClientConnection(address, options)
  const authorization = authorizationOf(options.rpc)
  const noServer = fault(
    'notRegistered',
    `no server has registered ${addressLabel(address)}`,
    'Start one with "erx server start".',
  )

  function failureOf(error: unknown): Error {
    if (error instanceof errors.NoRespondersError || (error instanceof errors.RequestError && error.isNoResponders()))
      return noServer
    if (!(error instanceof errors.TimeoutError)) return brokerFailure(error)
    return fault('timeout', `no server answered within ${waitOf(options)} s, so the outcome is not known`)
  }

  async function send(subject: string, body: object, secret?: string): Promise<unknown> {
    const sent = secret ? headers() : undefined
    if (secret) sent?.set('Authorization', secret)
    const payload = requireFit(
      connection,
      'the request',
      Buffer.from(JSON.stringify(body)),
      secret ? secret.length + HEADER_BYTES : 0,
    )
    const answer = await connection
      .request(subject, payload, {timeout: waitOf(options) * 1000, headers: sent})
      .catch((error: unknown) => {
        throw failureOf(error)
      })
    return readAnswer(answer.string())
  }

  async function replicas(): Promise<string[]> {
    const ids: string[] = []
    try {
      const subject = requestSubject(address, 'hello', EVERY_REPLICA)
      const answers = await connection.requestMany(subject, '{}', {
        strategy: 'stall',
        stall: QUIET_MS,
        maxWait: GREETING_SECONDS * 1000,
      })
      for await (const answer of answers) ids.push(checked(helloSchema, readAnswer(answer.string())).id)
    } catch (error) {
      throw failureOf(error)
    }
    if (ids.length === 0) throw noServer
    return ids.sort()
  }

  let greeting: Promise<unknown> | undefined
  return {
    async request(operation, body) {
      if (authorization) checked(helloSchema, await (greeting ??= send(requestSubject(address, 'hello'), {})))
      // A replica that is stopping has not run the request, so another may.
      for (let tries = 1; ; tries++) {
        try {
          return await send(requestSubject(address, operation), body, authorization)
        } catch (error) {
          if (!isFault(error, 'closing') || tries === TRIES_PAST_STOPPING_REPLICAS) throw error
        }
      }
    },
    async requestEach(operation, body) {
      return Promise.all(
        (await replicas()).map((id) => send(requestSubject(address, operation, id), body, authorization)),
      )
    },
    close: () => connection.close(),
  }
}
