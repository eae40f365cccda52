import {Agent, request} from 'node:https'
import {type EbcdicPage, decodePage} from '../../io/code-pages'
import {Failure} from '../../io/failure'
import {BLOCK_SIZE, LRECL, type ZosHost, connectionFailure, credentialsRefused, timedOut, tracksFor} from './host'
import {type IdcamsResult, conditionCodeIn} from './idcams'
import {toEbcdic} from './key-order'

export interface Logon {
  readonly url: URL
  readonly user: string
  readonly password: string
  readonly ca?: Buffer
  readonly codepage: EbcdicPage
  readonly timeoutSeconds: number
}

interface Answer {
  readonly status: number
  readonly body: Buffer
}

const JSON_BODY = {'Content-Type': 'application/json'}
// Record mode moves the bytes untouched, each record behind its length: nothing can trim, wrap or translate them.
const RECORDS = {'X-IBM-Data-Type': 'record', 'Content-Type': 'application/octet-stream'}

/** z/OS through z/OSMF's REST interface for files. */
export class ZosmfHost implements ZosHost {
  private readonly agent: Agent

  constructor(private readonly logon: Logon) {
    this.agent = new Agent({keepAlive: true, ca: logon.ca, rejectUnauthorized: true})
  }

  async create(name: string, records: readonly string[], bytes: number): Promise<void> {
    const tracks = tracksFor(bytes)
    const allocation = {
      dsorg: 'PS',
      recfm: 'VB',
      lrecl: LRECL,
      blksize: BLOCK_SIZE,
      alcunit: 'TRK',
      primary: tracks,
      secondary: tracks,
    }
    expectSuccess(await this.send('POST', pathOf(name), JSON_BODY, JSON.stringify(allocation)), `allocate ${name}`)
    if (records.length === 0) return
    const framed = records.flatMap((text) => {
      const length = Buffer.alloc(4)
      length.writeUInt32BE(text.length)
      return [length, toEbcdic(text, this.logon.codepage)]
    })
    expectSuccess(await this.send('PUT', pathOf(name), RECORDS, Buffer.concat(framed)), `write ${name}`)
  }

  async read(name: string): Promise<string[] | undefined> {
    const answer = await this.send('GET', pathOf(name), RECORDS)
    if (answer.status === 404) return undefined
    const {body} = expectSuccess(answer, `read ${name}`)
    const records: string[] = []
    for (let at = 0; at < body.length;) {
      const end = at + 4 <= body.length ? at + 4 + body.readUInt32BE(at) : Infinity
      if (end > body.length) throw new Failure('zosmf-failed', `the content of ${name} did not arrive as whole records`)
      records.push(decodePage(body.subarray(at + 4, end), this.logon.codepage))
      at = end
    }
    return records
  }

  async remove(name: string): Promise<void> {
    const answer = await this.send('DELETE', pathOf(name), {})
    if (answer.status !== 404) expectSuccess(answer, `delete ${name}`)
  }

  async idcams(statements: readonly string[]): Promise<IdcamsResult> {
    const answer = await this.send('PUT', 'ams', JSON_BODY, JSON.stringify({input: statements}))
    const {rc, output, details} = documentOf(answer)
    // A condition code over 4 comes with an error status, and the listing perhaps as the error's details.
    const lines = [output, details].flat().filter((line) => typeof line === 'string')
    const reported = conditionCodeIn(lines)
    if (reported !== undefined) return {code: reported, output: lines}
    if (typeof rc === 'number' && Array.isArray(output)) return {code: rc, output: lines}
    throw refusal(answer, 'run IDCAMS')
  }

  close(): void {
    this.agent.destroy()
  }

  private send(
    method: string,
    path: string,
    headers: Readonly<Record<string, string>>,
    body?: string | Buffer,
  ): Promise<Answer> {
    const {url, user, password, timeoutSeconds} = this.logon
    const target = new URL(`${url.pathname.replace(/(\/zosmf)?\/?$/, '')}/zosmf/restfiles/${path}`, url)
    const signal = AbortSignal.timeout(timeoutSeconds * 1000)
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void =>
        reject(
          signal.aborted ? timedOut(`${url.host} did not answer`, timeoutSeconds) : connectionFailure(url.host, error),
        )
      const options = {
        method,
        agent: this.agent,
        signal,
        auth: `${user}:${password}`,
        headers: {...headers, 'X-CSRF-ZOSMF-HEADER': 'erx'},
      }
      const outgoing = request(target, options, (response) => {
        const chunks: Buffer[] = []
        const status = response.statusCode ?? 0
        response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', fail)
        response.on('end', () =>
          status === 401 ? reject(credentialsRefused(url.host, user)) : resolve({status, body: Buffer.concat(chunks)}),
        )
      })
      outgoing.on('error', fail).end(body)
    })
  }
}

function pathOf(name: string): string {
  return `ds/${encodeURIComponent(name)}`
}

function expectSuccess(answer: Answer, action: string): Answer {
  if (answer.status < 200 || answer.status >= 300) throw refusal(answer, action)
  return answer
}

function refusal(answer: Answer, action: string): Failure {
  const {message, details} = documentOf(answer)
  const hint = [message, details]
    .flat()
    .filter((line) => typeof line === 'string')
    .slice(0, 8)
    .join('\n  ')
  return new Failure('zosmf-failed', `z/OSMF could not ${action}: HTTP status ${answer.status}`, {hint})
}

function documentOf({body}: Answer): Record<string, unknown> {
  try {
    return {...(JSON.parse(body.toString()) as object)}
  } catch {
    return {}
  }
}
