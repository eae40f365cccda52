import type {IncomingMessage} from 'node:http'
import {request} from 'node:https'
import {buffer} from 'node:stream/consumers'
import {type PeerCertificate, checkServerIdentity} from 'node:tls'
import {systemCode} from '../../io/failure'
import {ConnectionFailure, type Endpoint, connectionFailure, timedOut} from './host'
import type {HttpsRoute} from './https-route'
import type {ZosmfLogon} from './logon'
import {Answer} from './zosmf-answer'
import {ZosmfCredentials} from './zosmf-credentials'

type Headers = Readonly<Record<string, string>>

/** The range of X-IBM-Response-Timeout. Without that header, z/OSMF gives up after 30 seconds. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [5, 600]

/** Requests to z/OSMF under one logon. */
export class ZosmfSession {
  private readonly credentials: ZosmfCredentials
  private readonly responseTimeout: number
  private refusal?: ConnectionFailure

  constructor(
    readonly endpoint: Endpoint,
    private readonly logon: ZosmfLogon,
    private readonly route: HttpsRoute,
  ) {
    this.credentials = new ZosmfCredentials(logon)
    this.responseTimeout = Math.min(Math.max(endpoint.timeoutSeconds, SHORTEST_WAIT), LONGEST_WAIT)
  }

  /** `path` is below /zosmf. Throws where the logon is refused or the work's outcome is unknown. */
  async send(method: string, path: string, headers: Headers = {}, body?: string | Buffer): Promise<Answer> {
    if (this.refusal) throw this.refusal
    const answer = await this.withinTimeout(this.exchange(method, path, headers, body))
    if (answer.status === 401) throw (this.refusal = this.credentials.refusal(this.endpoint.url.host, answer))
    if (answer.isTimeout) {
      throw new ConnectionFailure('timeout', `z/OSMF did not finish a request in time: ${answer.codes}`, {
        hint: [
          ...answer.explanation,
          `It was given ${this.responseTimeout} s by --timeout, and takes at most ${LONGEST_WAIT}. Its own logon to TSO can time out too.`,
          'The work may be partly done. Run again: erx settles what was left.',
        ].join('\n  '),
      })
    }
    return answer
  }

  close(): void {
    this.route.close()
  }

  /** A timer of its own, since a request that still waits for its tunnel does not heed a signal. */
  private withinTimeout(exchange: Promise<Answer>): Promise<Answer> {
    const {timeoutSeconds} = this.endpoint
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(timedOut(`${this.route.label} did not answer`, timeoutSeconds))
        this.close()
      }, timeoutSeconds * 1000)
      exchange.then(resolve, (error: unknown) => reject(this.broken(error))).finally(() => clearTimeout(timer))
    })
  }

  private async exchange(method: string, path: string, headers: Headers, body?: string | Buffer): Promise<Answer> {
    const {url, ca} = this.endpoint
    const target = new URL(`${url.origin}${url.pathname.replace(/(\/zosmf)?\/?$/, '')}/zosmf/${path}`)
    const options = {
      method,
      agent: this.route.agent,
      ca,
      ...this.logon.certificate,
      rejectUnauthorized: true,
      // In a tunnel, Node would compare the certificate of a host that has only an IP address with another name.
      checkServerIdentity: (_: string, certificate: PeerCertificate) =>
        checkServerIdentity(url.hostname.replace(/[[\]]/g, ''), certificate),
      headers: {
        ...headers,
        ...this.credentials.headers(),
        'X-CSRF-ZOSMF-HEADER': 'erx',
        'X-IBM-Response-Timeout': this.responseTimeout,
      },
    }
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(target, options, resolve)
        .on('proxyConnect', ({statusCode}: {statusCode: number}) => {
          if (statusCode !== 200) reject(this.tunnelRefused(statusCode))
        })
        .on('error', reject)
        .end(body)
    })
    const status = response.statusCode ?? 0
    if (status !== 401) this.credentials.keep(response.headers['set-cookie'] ?? [])
    return new Answer(status, await buffer(response), [...this.credentials.secrets])
  }

  private tunnelRefused(status: number): ConnectionFailure {
    const message = `the connection to ${this.route.label} failed: the proxy refused it with HTTP status ${status}`
    return new ConnectionFailure('connection-failed', message, {
      hint: 'Check the user and password in HTTPS_PROXY, or name the host in NO_PROXY.',
    })
  }

  private broken(error: unknown): ConnectionFailure {
    // An alert comes from the server, and so is about our certificate, not about its own.
    const alert = /ALERT_(\w{0,32}CERTIFICATE\w{0,32}|UNKNOWN_CA)$/.exec(systemCode(error) ?? '')?.[1]
    if (alert === undefined) return connectionFailure(this.route.label, error)
    const message = `${this.endpoint.url.host} wants a client certificate that it trusts: TLS alert ${alert}`
    return new ConnectionFailure('credentials-refused', message, {hint: 'Check "clientCert" in the environment.'})
  }
}
