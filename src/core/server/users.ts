import {randomBytes, scryptSync} from 'node:crypto'
import {chmodSync} from 'node:fs'
import {writeAtomic} from '../io/atomic-write'
import {Failure, UsageError} from '../io/failure'
import {statOf} from '../io/find-files'
import {lockOf, withLock} from '../io/lock'
import {readSource} from '../io/source-file'

export const RIGHTS = ['deployment', 'extractor', 'administration'] as const

export type Right = (typeof RIGHTS)[number]

export interface User {
  readonly salt: string
  readonly hash: string
  readonly rights: readonly string[]
}

export const HASH_BYTES = 32
const LINE = /^([^\s:#]+):scrypt1:([\da-f]{32}):([\da-f]{64}):([a-z,]*)$/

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
