import {once} from 'node:events'
import {type IncomingMessage, type ServerResponse, createServer} from 'node:http'
import {createServer as createTlsServer} from 'node:https'
import type {AddressInfo} from 'node:net'
import {finished} from 'node:stream/promises'
import {Failure, causeOf, entirexFailure, systemCode} from '../../io/failure'
import {type Broker, brokerLabel, isLoopback, literalHost, usesTls} from '../../model/address'
import {FAULTS, HELLO, type Handler, type Request, MAX_REQUEST_BYTES, errorDocument, fault} from '../../rpc/protocol'
import type {TlsSettings} from '../../rpc/tls-settings'
import type {Carrier} from './carrier'

/** A client has this long to send its request. The call itself is not counted. */
const TIME_LIMITS = {headersTimeout: 10_000, requestTimeout: 30_000, connectionsCheckingInterval: 1000}
const STATUSES = new Map<string, number>([
  ...Object.values(FAULTS),
  ['protocol-error', 400],
  ['changed-since', 409],
  ['dataset-not-found', 404],
  ['member-not-found', 404],
])

export function httpCarrier(broker: Broker, {cert, key, passphrase, ca, verifyClient}: TlsSettings): Carrier {
  const secure = {handshakeTimeout: TIME_LIMITS.headersTimeout, cert, key, passphrase, ca, requestCert: verifyClient}
  const listener = usesTls(broker) ? createTlsServer({...TIME_LIMITS, ...secure}) : createServer(TIME_LIMITS)
  return {
    async serve(server) {
      listener.on(
        'request',
        (request: IncomingMessage, response: ServerResponse) =>
          void respond(request, response, server.handle, isLoopback(broker.host)),
      )
      try {
        await once(listener.listen({port: broker.port, host: literalHost(broker.host), backlog: 2048}), 'listening')
      } catch (error) {
        const inUse = systemCode(error) === 'EADDRINUSE'
        throw entirexFailure(
          inUse ? '10050124' : '10050085',
          `cannot listen on ${brokerLabel(broker)}: ${inUse ? 'the port is in use' : causeOf(error)}`,
        )
      }
      return brokerLabel({...broker, port: (listener.address() as AddressInfo).port})
    },
    async close() {
      const closed = once(listener.close(), 'close')
      // The answers to the last calls and to the stop itself are still on their way.
      const timers = [
        setInterval(() => listener.closeIdleConnections(), 20),
        setTimeout(() => listener.closeAllConnections(), 2000),
      ]
      await closed
      timers.forEach(clearTimeout)
    },
  }
}

async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  handle: Handler,
  isLocal: boolean,
): Promise<void> {
  let status = 200
  let document: object
  try {
    refuseBrowsers(request, isLocal)
    document = request.method === 'GET' && request.url === '/erx' ? HELLO : await handle(requestOf(request))
  } catch (error) {
    const refusal = errorDocument(error)
    status = STATUSES.get(refusal.error.code) ?? (refusal.error.code.startsWith('1002') ? 422 : 500)
    document = refusal
  }
  const text = `${JSON.stringify(document)}\n`
  if (!request.complete && (status === FAULTS.tooLarge[1] || announcesTooMuch(request)))
    response.setHeader('Connection', 'close')
  // A client that is cut off while it sends would never see why it was refused.
  else if (!request.complete) await finished(request.resume()).catch(() => undefined)
  response.writeHead(status, {'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(text)}).end(text)
}

/** A page's requests carry its origin, cannot be JSON without asking first, and under DNS rebinding name a foreign host. */
function refuseBrowsers({headers}: IncomingMessage, isLocal: boolean): void {
  const host = headers.host?.toLowerCase().replace(/:\d+$/, '').replace(/[[\]]/g, '') ?? 'localhost'
  if (headers.origin !== undefined || headers['sec-fetch-site'] !== undefined || (isLocal && !isLoopback(host)))
    throw fault('notPermitted', 'web pages may not use this server')
}

function requestOf(request: IncomingMessage): Request {
  const [, serverClass, server = '', service = '', operation = ''] =
    /^\/([^/]+)\/([^/]+)\/([^/]+)\/(\w+)$/.exec(request.url ?? '') ?? []
  if (
    request.method !== 'POST' ||
    !serverClass ||
    !request.headers['content-type']?.toLowerCase().startsWith('application/json')
  ) {
    throw new Failure(
      'protocol-error',
      'expected POST /CLASS/SERVER/SERVICE/OPERATION with Content-Type: application/json',
    )
  }
  const decoded = (part: string): string =>
    part.includes('%') ? (new URLSearchParams(`x=${part.replaceAll('+', '%2B')}`).get('x') ?? '') : part
  return {
    class: decoded(serverClass),
    server: decoded(server),
    service: decoded(service),
    operation,
    readBody: () => bodyOf(request),
    authorization: request.headers.authorization,
  }
}

function bodyOf(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    const refuse = (): void => reject(fault('tooLarge', `a request may have ${MAX_REQUEST_BYTES} bytes`))
    if (announcesTooMuch(request)) refuse()
    request.on('data', (chunk: Buffer) => ((size += chunk.length) > MAX_REQUEST_BYTES ? refuse() : chunks.push(chunk)))
    request
      .on('error', reject)
      .on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)))
  })
}

function announcesTooMuch({headers}: IncomingMessage): boolean {
  return Number(headers['content-length']) > MAX_REQUEST_BYTES
}
