import {createHash, randomBytes, scrypt, scryptSync, timingSafeEqual} from 'node:crypto'
import {chmodSync} from 'node:fs'
import {promisify} from 'node:util'
import {writeAtomic} from '../../io/atomic-write'
import {Failure, UsageError} from '../../io/failure'
import {statOf} from '../../io/find-files'
import {lockOf, withLock} from '../../io/lock'
import {readSource} from '../../io/source-file'
import {fault} from '../protocol'

export const RIGHTS = ['deployment', 'extractor', 'administration'] as const

export type Right = (typeof RIGHTS)[number]

interface User {
  readonly salt: string
  readonly hash: string
  readonly rights: readonly string[]
}

const HASH_BYTES = 32
const LINE = /^([^\s:#]+):scrypt1:([\da-f]{32}):([\da-f]{64}):([a-z,]*)$/

const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

/** A line a user: `name:scrypt1:salt:hash:rights`. */
function readUsers(file: string): Map<string, User> {
  const lines = readSource(file).text.split('\n')
  return new Map(
    lines.flatMap((line, index): [string, User][] => {
      const [, name, salt = '', hash = '', rights = ''] = LINE.exec(line.trim()) ?? []
      if (name) return [[name, {salt, hash, rights: rights.split(',')}]]
      if (/^\s*(#|$)/.test(line)) return []
      throw new Failure('users-invalid', 'this is not a line that "erx server user" wrote', {file, line: index + 1})
    }),
  )
}

/** Adds or replaces a user or, with no password, removes one. */
export function saveUser(
  file: string,
  name: string,
  password: string | undefined,
  rights: readonly Right[],
): Promise<void> {
  if (!/^[^\s:#]{1,32}$/.test(name))
    throw new UsageError('a user name has up to 32 characters, and no blank, colon or #')
  return withLock(lockOf(file), () => {
    const isNew = !statOf(file)
    if (password === undefined && (isNew || !readUsers(file).has(name)))
      throw new Failure('user-not-found', `${file} has no user ${name}`)
    if (!isNew) readUsers(file)
    const lines = isNew
      ? []
      : readSource(file)
          .text.split('\n')
          .filter((line) => line && !line.trim().startsWith(`${name}:`))
    const salt = randomBytes(16).toString('hex')
    if (password !== undefined)
      lines.push(
        `${name}:scrypt1:${salt}:${scryptSync(password, salt, HASH_BYTES).toString('hex')}:${rights.join(',')}`,
      )
    writeAtomic(file, lines.map((line) => `${line}\n`).join(''))
    if (isNew) chmodSync(file, 0o600)
  })
}

/** Who may do what. The server's password allows calls, and everything else too unless there are named users. */
export class Access {
  private readonly users?: ReadonlyMap<string, User>
  /** Hashing takes tens of milliseconds on purpose, so it is done once for each good logon. */
  private readonly proven = new Map<string, User>()

  constructor(
    private readonly password: string | undefined,
    usersFile: string | undefined,
    /** Calls need a logon too, though there is no password of the server's. */
    private readonly isClosed: boolean,
  ) {
    this.users = usersFile === undefined ? undefined : readUsers(usersFile)
  }

  async require(authorization = '', right?: Right): Promise<void> {
    const needsUser = right !== undefined && this.users !== undefined
    if (!needsUser && this.password === undefined && !this.isClosed) return
    const [, name = '', password = ''] =
      /^([^:]*):(.*)$/s.exec(Buffer.from(authorization.replace(/^Basic /i, ''), 'base64').toString()) ?? []
    const isShared = this.password !== undefined && timingSafeEqual(digest(password), digest(this.password))
    if (isShared && !needsUser) return
    const user = await this.userFor(name, password)
    if (!user && !isShared)
      throw fault(
        'passwordRefused',
        password ? 'the user or password is wrong' : 'the server wants a password',
        'Give --rpcuser, and set ERX_RPC_PASSWORD.',
      )
    if (needsUser && !user?.rights.includes(right))
      throw fault('notPermitted', `${name || 'this user'} lacks the right "${right}"`)
  }

  private async userFor(name: string, password: string): Promise<User | undefined> {
    const key = digest(`${name}:${password}`).toString('hex')
    if (!this.users || !password || this.proven.has(key)) return this.proven.get(key)
    const user = this.users.get(name)
    const hash = (await promisify(scrypt)(password, user?.salt ?? '', HASH_BYTES)) as Buffer
    if (user && timingSafeEqual(hash, Buffer.from(user.hash, 'hex'))) this.proven.set(key, user)
    return this.proven.get(key)
  }
}
