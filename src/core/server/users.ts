import {createHash, randomBytes, scrypt, scryptSync, timingSafeEqual} from 'node:crypto'
import {chmodSync} from 'node:fs'
import {promisify} from 'node:util'
import {writeAtomic} from '../io/atomic-write'
import {Failure, UsageError} from '../io/failure'
import {statOf} from '../io/find-files'
import {lockOf, withLock} from '../io/lock'
import {readSource} from '../io/source-file'
import {fault} from '../rpc/protocol'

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
export function readUsers(file: string): Map<string, User> {
  const lines = readSource(file).text.split('\n')
  return new Map(
    lines.flatMap((line, index): [string, User][] => {
      const [, name, salt = '', hash = '', rights = ''] = LINE.exec(line.trim()) ?? []
      if (name) return [[name, {salt, hash, rights: rights.split(',').filter(Boolean)}]]
      if (/^\s*(#|$)/.test(line)) return []
      throw new Failure('users-invalid', 'this is not a line that "erx server user" wrote', {file, line: index + 1})
    }),
  )
}

/** Adds or changes a user, and gives the rights. What is not given stays as it is. */
export function saveUser(
  file: string,
  name: string,
  password?: string,
  rights?: readonly Right[],
): Promise<readonly string[]> {
  if (!/^[^\s:#]{1,32}$/.test(name))
    throw new UsageError('a user name has up to 32 characters, and no blank, colon or #')
  return withLock(lockOf(file), () => {
    const old = statOf(file) && readUsers(file).get(name)
    const secret = password ? hashed(password) : old
    if (!secret) throw new UsageError("set the new user's password in ERX_RPC_PASSWORD")
    const granted = rights ?? old?.rights ?? []
    replaceLine(file, name, `${name}:scrypt1:${secret.salt}:${secret.hash}:${granted.join(',')}`)
    return granted
  })
}

export async function removeUser(file: string, name: string): Promise<void> {
  if (!readUsers(file).has(name)) throw new Failure('user-not-found', `${file} has no user ${name}`)
  await withLock(lockOf(file), () => replaceLine(file, name))
}

function hashed(password: string): Pick<User, 'salt' | 'hash'> {
  const salt = randomBytes(16).toString('hex')
  return {salt, hash: scryptSync(password, salt, HASH_BYTES).toString('hex')}
}

function replaceLine(file: string, name: string, line?: string): void {
  const isNew = !statOf(file)
  const others = isNew
    ? []
    : readSource(file)
        .text.split('\n')
        .filter((each) => each && !each.trim().startsWith(`${name}:`))
  writeAtomic(file, [...others, ...(line ? [line] : [])].map((each) => `${each}\n`).join(''))
  if (isNew) chmodSync(file, 0o600)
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
        this.users ? 'Give --rpcuser, and set ERX_RPC_PASSWORD.' : 'Set ERX_BROKER_PASSWORD.',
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
