import {once} from 'node:events'
import {type RequestListener, type Server, createServer} from 'node:http'
import {Server as TlsServer, createServer as createTlsServer} from 'node:https'
import type {AddressInfo} from 'node:net'
import {causeOf, entirexFailure, systemCode} from '../../io/failure'
import {type Broker, brokerLabel, literalHost, usesTls} from '../../model/address'
import type {TlsSettings} from '../../rpc/tls-settings'

/** A client has this long to send its request. The call itself is not counted. */
const TIME_LIMITS = {headersTimeout: 10_000, requestTimeout: 30_000, connectionsCheckingInterval: 1000}

/** One port for HTTP, with TLS where its address says so. */
export class Listener {
  private readonly server: Server

  constructor(
    private readonly address: Broker,
    {cert, key, passphrase, ca, verifyClient}: TlsSettings,
  ) {
    const secure = {handshakeTimeout: TIME_LIMITS.headersTimeout, cert, key, passphrase, ca, requestCert: verifyClient}
    this.server = usesTls(address) ? createTlsServer({...TIME_LIMITS, ...secure}) : createServer(TIME_LIMITS)
  }

  /** Gives the address in use. */
  async listen(onRequest: RequestListener): Promise<string> {
    const {address, server} = this
    server.on('request', onRequest)
    try {
      await once(server.listen({port: address.port, host: literalHost(address.host), backlog: 2048}), 'listening')
    } catch (error) {
      const inUse = systemCode(error) === 'EADDRINUSE'
      throw entirexFailure(
        inUse ? '10050124' : '10050085',
        `cannot listen on ${brokerLabel(address)}: ${inUse ? 'the port is in use' : causeOf(error)}`,
      )
    }
    return brokerLabel({...address, port: (server.address() as AddressInfo).port})
  }

  /** For the connections to come. Those that are open go on. */
  useTls({cert, key, passphrase, ca}: TlsSettings): void {
    if (this.server instanceof TlsServer) this.server.setSecureContext({cert, key, passphrase, ca})
  }

  async close(): Promise<void> {
    const closed = once(this.server.close(), 'close')
    // The answers to the last calls and to the stop itself are still on their way.
    const timers = [
      setInterval(() => this.server.closeIdleConnections(), 20),
      setTimeout(() => this.server.closeAllConnections(), 2000),
    ]
    await closed
    timers.forEach(clearTimeout)
  }
}
