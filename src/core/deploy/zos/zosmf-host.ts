import {decodePage} from '../../io/code-pages'
import {Failure} from '../../io/failure'
import {ALLOCATION_ADVICE, type DataSetSettings, type ZosHost, tracksFor} from './host'
import {type IdcamsResult, conditionCodeIn} from './idcams'
import {BLOCK_SIZE, type DataDefinitions, LRECL, idcamsStep} from './jcl'
import {resultOf} from './job'
import {toEbcdic} from './key-order'
import {submitByZosmf} from './zosmf-jobs'
import type {ZosmfSession} from './zosmf-session'

const JSON_BODY = {'Content-Type': 'application/json'}
// Record mode moves the bytes untouched, each record behind its length: nothing can trim, wrap or translate them.
const RECORDS = {'X-IBM-Data-Type': 'record', 'Content-Type': 'application/octet-stream'}

/** z/OS through z/OSMF's REST interfaces: that for files, and that for jobs where DD statements are needed. */
export class ZosmfHost implements ZosHost {
  readonly runsJobs: boolean

  constructor(
    private readonly session: ZosmfSession,
    private readonly settings: DataSetSettings & {readonly jobCard?: readonly string[]},
  ) {
    this.runsJobs = settings.jobCard !== undefined
  }

  async create(name: string, records: readonly string[], bytes: number): Promise<void> {
    const {codepage, unit, volume, storageClass, managementClass, dataClass} = this.settings
    const tracks = tracksFor(bytes)
    const allocation = {
      dsorg: 'PS',
      recfm: 'VB',
      lrecl: LRECL,
      blksize: BLOCK_SIZE,
      alcunit: 'TRK',
      primary: tracks,
      secondary: tracks,
      unit,
      volser: volume,
      storclass: storageClass,
      mgntclass: managementClass,
      dataclass: dataClass,
    }
    const allocated = await this.session.send('POST', pathOf(name), JSON_BODY, JSON.stringify(allocation))
    allocated.expectSuccess(`allocate ${name}`, ALLOCATION_ADVICE)
    if (records.length === 0) return
    const framed = records.flatMap((text) => {
      const length = Buffer.alloc(4)
      length.writeUInt32BE(text.length)
      return [length, toEbcdic(text, codepage)]
    })
    const written = await this.session.send('PUT', pathOf(name), RECORDS, Buffer.concat(framed))
    written.expectSuccess(`write ${name}`)
  }

  async read(name: string): Promise<string[] | undefined> {
    const answer = await this.session.send('GET', pathOf(name), RECORDS)
    if (answer.status === 404) return undefined
    const {body} = answer.expectSuccess(`read ${name}`)
    const records: string[] = []
    for (let at = 0; at < body.length;) {
      const end = at + 4 <= body.length ? at + 4 + body.readUInt32BE(at) : Infinity
      if (end > body.length) throw new Failure('zosmf-failed', `the content of ${name} did not arrive as whole records`)
      records.push(decodePage(body.subarray(at + 4, end), this.settings.codepage))
      at = end
    }
    return records
  }

  async remove(name: string): Promise<void> {
    const answer = await this.session.send('DELETE', pathOf(name))
    if (answer.status !== 404) answer.expectSuccess(`delete ${name}`)
  }

  async idcams(statements: readonly string[], definitions?: DataDefinitions): Promise<IdcamsResult> {
    const {jobCard} = this.settings
    if (definitions && jobCard) {
      const job = await submitByZosmf(this.session, [...jobCard, ...idcamsStep('ERX', statements, definitions)])
      return resultOf(job, this.session.endpoint.timeoutSeconds)
    }
    const answer = await this.session.send('PUT', 'restfiles/ams', JSON_BODY, JSON.stringify({input: statements}))
    // A condition code over 4 comes with an error status, and the listing perhaps as the error's details.
    const lines = answer.linesOf('output', 'details')
    const reported = conditionCodeIn(lines)
    if (reported !== undefined) return {code: reported, output: lines}
    const {rc, output} = answer.fields
    if (typeof rc === 'number' && Array.isArray(output)) return {code: rc, output: lines}
    throw answer.refusal('run IDCAMS')
  }

  close(): void {
    this.session.close()
  }
}

function pathOf(name: string): string {
  return `restfiles/ds/${encodeURIComponent(name)}`
}
