import {Client, FTPError, FileInfo} from 'basic-ftp'
import {once} from 'node:events'
import {Readable, Writable} from 'node:stream'
import {setTimeout as sleep} from 'node:timers/promises'
import {TLSSocket} from 'node:tls'
import {Failure} from '../../io/failure'
import {BLOCK_SIZE, LRECL, type ZosHost, connectionFailure, credentialsRefused, timedOut, tracksFor} from './host'
import {type IdcamsResult, conditionCodeIn, idcamsStep} from './idcams'
import type {Logon} from './zosmf-host'

const NOT_FOUND = /not found|does not exist|nonexistent|no such|no data sets/i

/** z/OS through its FTP server, with IDCAMS as a job through JES. */
export class FtpHost implements ZosHost {
  private readonly client: Client
  private loggedOn = false

  constructor(
    private readonly logon: Logon,
    private readonly jobCard: readonly string[],
  ) {
    this.client = new Client(logon.timeoutSeconds * 1000)
    // A JES listing is no folder listing, so it is taken as it comes.
    this.client.parseList = (listing) => [new FileInfo(listing)]
  }

  create(name: string, records: readonly string[], bytes: number): Promise<void> {
    return this.attempt(`write ${name}`, async () => {
      const tracks = tracksFor(bytes)
      await this.site(
        `FILETYPE=SEQ RECFM=VB LRECL=${LRECL} BLKSIZE=${BLOCK_SIZE} TRACKS PRIMARY=${tracks} SECONDARY=${tracks}`,
      )
      await this.upload(records, `'${name}'`)
    })
  }

  read(name: string): Promise<string[] | undefined> {
    return this.attempt(`read ${name}`, async () => {
      await this.site('FILETYPE=SEQ')
      return unlessMissing(this.download(`'${name}'`))
    })
  }

  remove(name: string): Promise<void> {
    return this.attempt(`delete ${name}`, async () => {
      await this.site('FILETYPE=SEQ')
      await unlessMissing(this.client.send(`DELE '${name}'`))
    })
  }

  idcams(statements: readonly string[]): Promise<IdcamsResult> {
    return this.attempt('run a job', async () => {
      await this.site('FILETYPE=JES')
      // Interface level 1 refuses this filter, and needs none.
      await this.client.sendIgnoringError('SITE JESJOBNAME=*')
      const reply = await this.upload([...this.jobCard, ...idcamsStep('ERX', statements)], 'ERX.JCL')
      const id = /\b(JOB\d{5}|J\d{7})\b/.exec(reply)?.[1]
      if (!id)
        throw new Failure('job-failed', 'JES gave the job no id', {hint: 'Check the job card of the environment.'})
      const status = await this.waitFor(id)
      const output = await this.download(`${id}.x`)
      const code = conditionCodeIn(output)
      if (code === undefined || /ABEND|JCL error/i.test(status)) {
        const reasons = output.filter((line) => /IEF[C]?\d{3}I|ICH408I|ABEND|JCL ERROR/.test(line)).slice(0, 6)
        throw new Failure('job-failed', `job ${id} failed: ${status}`, {
          hint: [...reasons, 'Its output is kept on the spool.'].join('\n  '),
        })
      }
      if (code <= 4) await this.client.sendIgnoringError(`DELE ${id}`)
      return {code, output}
    })
  }

  close(): void {
    this.client.close()
  }

  /** Gives the rest of the job's line once its status is OUTPUT. */
  private async waitFor(id: string): Promise<string> {
    const {timeoutSeconds} = this.logon
    const deadline = Date.now() + timeoutSeconds * 1000
    for (let pause = 50; Date.now() < deadline; pause = Math.min(pause * 2, 2000)) {
      this.client.availableListCommands = ['LIST']
      const [listing] = await this.client.list(id)
      const status = new RegExp(`${id} .*\\bOUTPUT\\b(.*)`).exec(listing?.name ?? '')?.[1]
      if (status !== undefined) return status.trim()
      await sleep(pause)
    }
    throw timedOut(`job ${id} did not end`, timeoutSeconds)
  }

  private async logOn(): Promise<void> {
    const {url, user, password, ca, codepage} = this.logon
    const host = url.hostname.replace(/[[\]]/g, '')
    await this.client.connect(host, Number(url.port || 21))
    if (url.protocol === 'ftps:') await this.client.useTLS({host, ca, rejectUnauthorized: true})
    await this.client.login(user, password).catch((error: unknown) => {
      throw error instanceof FTPError ? credentialsRefused(url.host, user) : error
    })
    if (url.protocol === 'ftps:') for (const command of ['PBSZ 0', 'PROT P']) await this.client.send(command)
    await this.client.send('TYPE A')
    await this.site(`SBDATACONN=(${codepage},ISO8859-1)`)
    // By default z/OS cuts a long line with only a warning, and drops trailing blanks.
    await this.site('NOTRUNCATE NOWRAPRECORD TRAILINGBLANKS SBSENDEOL=CRLF')
    this.loggedOn = true
  }

  /** z/OS answers 200 to a bad operand too, with the complaint in the text. */
  private async site(operands: string): Promise<void> {
    const {message} = await this.client.send(`SITE ${operands}`)
    if (/unrecognized|ignored|not valid|invalid|cannot|not supported/i.test(message))
      throw new FTPError({code: 501, message})
  }

  private async upload(lines: readonly string[], name: string): Promise<string> {
    const content = Buffer.from(lines.map((line) => `${line}\r\n`).join(''), 'latin1')
    const {ftp} = this.client
    async function* source(): AsyncGenerator<Buffer> {
      // With a resumed session basic-ftp starts early, and would end an empty upload in mid-handshake.
      if (ftp.dataSocket instanceof TLSSocket && !ftp.dataSocket.authorized) await once(ftp.dataSocket, 'secureConnect')
      yield content
    }
    return (await this.client.uploadFrom(Readable.from(source()), name)).message
  }

  private async download(name: string): Promise<string[]> {
    const chunks: Buffer[] = []
    const collector = new Writable({
      write(chunk: Buffer, _, done): void {
        chunks.push(chunk)
        done()
      },
    })
    await this.client.downloadTo(collector, name)
    return Buffer.concat(chunks).toString('latin1').split('\r\n').filter(Boolean)
  }

  private async attempt<T>(action: string, work: () => Promise<T>): Promise<T> {
    const {url, timeoutSeconds} = this.logon
    try {
      if (!this.loggedOn) await this.logOn()
      return await work()
    } catch (error) {
      if (error instanceof FTPError && this.loggedOn)
        throw new Failure('ftp-failed', `the FTP server could not ${action}: ${error.message}`)
      if (error instanceof Error && error.message.startsWith('Timeout'))
        throw timedOut(`${url.host} did not answer`, timeoutSeconds)
      throw connectionFailure(url.host, error)
    }
  }
}

async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work
  } catch (error) {
    if (error instanceof FTPError && error.code === 550 && NOT_FOUND.test(error.message)) return undefined
    throw error
  }
}
