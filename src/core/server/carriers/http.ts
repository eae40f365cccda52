import type {IncomingMessage, ServerResponse} from 'node:http'
import {finished} from 'node:stream/promises'
import {Failure} from '../../io/failure'
import {type Broker, isLoopback} from '../../model/address'
import {FAULTS, HELLO, type Handler, type Request, MAX_REQUEST_BYTES, errorDocument, fault} from '../../rpc/protocol'
import type {TlsSettings} from '../../rpc/tls-settings'
import {requestIdFrom} from '../caller'
import type {Carrier} from './carrier'
import {Listener} from './listener'

const STATUSES = new Map<string, number>([
  ...Object.values(FAULTS),
  ['protocol-error', 400],
  ['changed-since', 409],
  ['dataset-not-found', 404],
  ['member-not-found', 404],
])

export function httpCarrier(broker: Broker, tls: TlsSettings): Carrier {
  const listener = new Listener(broker, tls)
  return {
    serve: (server) =>
      listener.listen((request, response) => void respond(request, response, server.handle, isLoopback(broker.host))),
    useTls: (renewed) => listener.useTls(renewed),
    close: () => listener.close(),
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
  const requestId = requestIdFrom(request.headers['x-request-id'])
  try {
    refuseBrowsers(request, isLocal)
    document = request.method === 'GET' && request.url === '/erx' ? HELLO : await handle(requestOf(request, requestId))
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
  response
    .writeHead(status, {
      'Content-Type': 'application/json',
      'Content-Length': Buffer.byteLength(text),
      'X-Request-Id': requestId,
    })
    .end(text)
}

/** A page's requests carry its origin, cannot be JSON without asking first, and under DNS rebinding name a foreign host. */
function refuseBrowsers({headers}: IncomingMessage, isLocal: boolean): void {
  const host = headers.host?.toLowerCase().replace(/:\d+$/, '').replace(/[[\]]/g, '') ?? 'localhost'
  if (headers.origin !== undefined || headers['sec-fetch-site'] !== undefined || (isLocal && !isLoopback(host)))
    throw fault('notPermitted', 'web pages may not use this server')
}

function requestOf(request: IncomingMessage, requestId: string): Request {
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
    requestId,
    peer: request.socket.remoteAddress,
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
