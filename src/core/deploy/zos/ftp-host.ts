import {Failure} from '../../io/failure'
import {prepareForJobs, submitByFtp} from './ftp-jobs'
import {FtpRefusal, FtpSession, orRefusal} from './ftp-session'
import {
  ALLOCATION_ADVICE,
  ConnectionFailure,
  type DataSetSettings,
  type Endpoint,
  type PasswordLogon,
  type ZosHost,
  tracksFor,
} from './host'
import type {IdcamsResult} from './idcams'
import {BLOCK_SIZE, type DataDefinitions, LRECL, givenOperands, idcamsStep} from './jcl'
import {resultOf} from './job'

const isMissing = ({status, reply}: FtpRefusal): boolean =>
  status === 550 && /not found|does not exist|nonexistent|no such|no data sets/i.test(reply)

/** z/OS through its FTP server, with IDCAMS as a job through JES. */
export class FtpHost implements ZosHost {
  readonly runsJobs = true
  private readonly session: FtpSession
  /** Kept when it fails, too: a logon is tried once. */
  private opened?: Promise<void>

  constructor(
    private readonly endpoint: Endpoint,
    private readonly logon: PasswordLogon,
    private readonly settings: DataSetSettings & {readonly jobCard: readonly string[]},
  ) {
    this.session = new FtpSession(endpoint, logon)
  }

  async create(name: string, records: readonly string[], bytes: number): Promise<void> {
    const tracks = tracksFor(bytes)
    await this.turnToDataSets()
    await this.session.site(
      `RECFM=VB LRECL=${LRECL} BLKSIZE=${BLOCK_SIZE} TRACKS PRIMARY=${tracks} SECONDARY=${tracks}`,
    )
    const action = `write ${name}`
    const reply = await orRefusal(this.session.upload(records, `'${name}'`, action), ({status}) => status === 550)
    if (reply instanceof FtpRefusal) throw new FtpRefusal(action, reply.status, reply.reply, ALLOCATION_ADVICE)
  }

  async read(name: string): Promise<string[] | undefined> {
    await this.turnToDataSets()
    const records = await orRefusal(this.session.download(`'${name}'`, `read ${name}`), isMissing)
    return records instanceof FtpRefusal ? undefined : records
  }

  async remove(name: string): Promise<void> {
    await this.turnToDataSets()
    await orRefusal(this.session.send(`DELE '${name}'`, `delete ${name}`), isMissing)
  }

  async idcams(statements: readonly string[], definitions?: DataDefinitions): Promise<IdcamsResult> {
    await (this.opened ??= this.open())
    const jcl = [...this.settings.jobCard, ...idcamsStep('ERX', statements, definitions)]
    return resultOf(await submitByFtp(this.session, jcl), this.endpoint.timeoutSeconds)
  }

  close(): void {
    this.session.close()
  }

  private async turnToDataSets(): Promise<void> {
    await (this.opened ??= this.open())
    await this.session.site(`FILETYPE=SEQ SBDATACONN=(${this.settings.codepage},ISO8859-1)`)
  }

  private async open(): Promise<void> {
    const {jobCard, unit, volume, storageClass, managementClass, dataClass} = this.settings
    const placement = givenOperands({
      UNIT: unit,
      VOLUME: volume,
      STORCLASS: storageClass,
      MGMTCLASS: managementClass,
      DATACLASS: dataClass,
    })
    await this.session.open()
    try {
      // By default z/OS cuts a long line with only a warning, and drops trailing blanks.
      await this.session.site('NOTRUNCATE NOWRAPRECORD TRAILINGBLANKS SBSENDEOL=CRLF')
      if (placement.length > 0) await this.session.site(placement.join(' '))
      await prepareForJobs(this.session, this.logon.user, jobCard)
    } catch (error) {
      // A session that is not set up is good for nothing.
      throw error instanceof Failure ? new ConnectionFailure(error.code, error.message, error.details) : error
    }
  }
}
