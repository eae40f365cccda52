import {ConnectionFailure, passwordRefused} from './host'
import type {ZosmfLogon} from './logon'
import type {Answer} from './zosmf-answer'

const SESSION_COOKIE = /^(LtpaToken2|jwtToken|apimlAuthenticationToken)/

/** What each request to z/OSMF logs on with. A password may be good for one use, so it gives way to the session's cookie. */
export class ZosmfCredentials {
  /** All of them, since a load balancer's leads back to the server that knows the session. */
  private readonly cookies = new Map<string, string>()
  private readonly basic?: string
  private hasSession = false
  /** The values that no message may quote. */
  readonly secrets = new Set<string>()

  constructor(private readonly logon: ZosmfLogon) {
    const {basic, token} = logon
    this.basic = basic && Buffer.from(`${basic.user}:${basic.password}`).toString('base64')
    if (token?.cookieName) this.cookies.set(token.cookieName, token.value)
    for (const secret of [this.basic, token?.value]) if (secret) this.secrets.add(secret)
  }

  headers(): Record<string, string> {
    const {token} = this.logon
    const cookies = Array.from(this.cookies, (cookie) => cookie.join('='))
    return {
      ...(this.basic && !this.hasSession ? {Authorization: `Basic ${this.basic}`} : {}),
      ...(token && !token.cookieName ? {Authorization: `Bearer ${token.value}`} : {}),
      ...(cookies.length > 0 ? {Cookie: cookies.join('; ')} : {}),
    }
  }

  /** Takes the Set-Cookie headers of an answer. */
  keep(setCookies: readonly string[]): void {
    for (const header of setCookies) {
      const [, name, value = ''] = /^([^=;\s]+)=([^;]*)/.exec(header) ?? []
      if (name === undefined) continue
      if (value === '' || value === '""') this.cookies.delete(name)
      else this.cookies.set(name, value)
      if (!SESSION_COOKIE.test(name) || !this.cookies.has(name)) continue
      this.secrets.add(value)
      this.hasSession = true
    }
  }

  /** For an answer with status 401. */
  refusal(host: string, answer: Answer): ConnectionFailure {
    const {basic, token} = this.logon
    const reason = [answer.codes, ...answer.explanation].join('; ')
    const refused = (what: string, hint: string): ConnectionFailure =>
      new ConnectionFailure('credentials-refused', `${host} refused ${what}: ${reason}`, {hint})
    if (token)
      return refused('the token', 'Check that ERX_RPC_TOKEN has not expired, and "tokenType" in the environment.')
    if (this.hasSession)
      return refused(
        'the session that it had opened',
        'erx sends a password once, since it may be good for one use. Run again.',
      )
    if (basic) return passwordRefused(host, basic.user, reason)
    return refused('the client certificate', 'Check that z/OSMF trusts its issuer, and that it is mapped to a user.')
  }
}
