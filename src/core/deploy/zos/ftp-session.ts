import {Client, FTPError, FileInfo} from 'basic-ftp'
import {Readable, Writable} from 'node:stream'
import {Failure} from '../../io/failure'
import {oneLine} from '../../model/wording'
import {
  ConnectionFailure,
  type Endpoint,
  type PasswordLogon,
  connectionFailure,
  passwordRefused,
  timedOut,
} from './host'

/** The server said no, and the connection still stands. */
export class FtpRefusal extends Failure {
  constructor(
    action: string,
    readonly status: number,
    readonly reply: string,
    hint?: string,
  ) {
    super('ftp-failed', `the FTP server could not ${action}: ${reply}`, {hint})
  }
}

/** One logon to z/OS's FTP server, over which text goes as lines. */
export class FtpSession {
  private readonly client: Client

  constructor(
    private readonly endpoint: Endpoint,
    private readonly logon: PasswordLogon,
  ) {
    this.client = new Client(endpoint.timeoutSeconds * 1000)
    // A JES listing is no folder listing, so it is taken as it comes.
    this.client.parseList = (listing) => [new FileInfo(listing)]
  }

  async open(): Promise<void> {
    const {url, ca} = this.endpoint
    const {user, password} = this.logon
    const host = url.hostname.replace(/[[\]]/g, '')
    try {
      await this.client.connect(host, Number(url.port || 21))
      if (url.protocol === 'ftps:') await this.client.useTLS({host, ca, rejectUnauthorized: true})
      await this.client.login(user, password).catch((error: unknown) => {
        throw error instanceof FTPError ? passwordRefused(url.host, user, oneLine(error.message.trim())) : error
      })
      if (url.protocol === 'ftps:') for (const command of ['PBSZ 0', 'PROT P']) await this.client.send(command)
      await this.client.send('TYPE A')
    } catch (error) {
      throw this.broken(error)
    }
  }

  /** Gives the reply. `action` says what the command is for, should it be refused. */
  async send(command: string, action: string): Promise<string> {
    return (await this.attempt(action, this.client.send(command))).message
  }

  /** z/OS answers 200 to a bad operand too. The wording of its complaint varies, but that takes a line of its own. */
  async site(operands: string): Promise<void> {
    const action = `set ${operands}`
    const reply = await this.send(`SITE ${operands}`, action)
    if (/\n|unrecognized|ignored|not valid|invalid|cannot|not supported/i.test(reply.trim()))
      throw new FtpRefusal(action, 200, oneLine(reply.trim()))
  }

  /** Gives the reply. An empty upload may reset the connection, so a blank stands for no lines. */
  async upload(lines: readonly string[], name: string, action: string): Promise<string> {
    const content = Buffer.from(`${lines.join('\r\n') || ' '}\r\n`, 'latin1')
    return (await this.attempt(action, this.client.uploadFrom(Readable.from([content]), name))).message
  }

  /** Leaves out empty lines, and the blank that stands for none. */
  async download(name: string, action: string): Promise<string[]> {
    const chunks: Buffer[] = []
    const collector = new Writable({
      write(chunk: Buffer, _, done): void {
        chunks.push(chunk)
        done()
      },
    })
    await this.attempt(action, this.client.downloadTo(collector, name))
    const lines = Buffer.concat(chunks).toString('latin1').split('\r\n')
    return lines.filter((line) => line !== '' && line !== ' ')
  }

  async list(name: string, action: string): Promise<string> {
    this.client.availableListCommands = ['LIST']
    const [listing] = await this.attempt(action, this.client.list(name))
    return listing?.name ?? ''
  }

  close(): void {
    this.client.close()
  }

  private async attempt<T>(action: string, work: Promise<T>): Promise<T> {
    try {
      return await work
    } catch (error) {
      throw error instanceof FTPError
        ? new FtpRefusal(action, error.code, oneLine(error.message.trim()))
        : this.broken(error)
    }
  }

  private broken(error: unknown): ConnectionFailure {
    const {url, timeoutSeconds} = this.endpoint
    return error instanceof Error && error.message.startsWith('Timeout')
      ? timedOut(`${url.host} did not answer`, timeoutSeconds)
      : connectionFailure(url.host, error)
  }
}

/** Turns the refusals that `accepts` picks into a value. */
export async function orRefusal<T>(
  work: Promise<T>,
  accepts: (refusal: FtpRefusal) => boolean = () => true,
): Promise<T | FtpRefusal> {
  try {
    return await work
  } catch (error) {
    if (error instanceof FtpRefusal && accepts(error)) return error
    throw error
  }
}
