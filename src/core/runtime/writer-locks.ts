import {createHash} from 'node:crypto'
import {resolve} from 'node:path'
import {libc} from './native'

export const PATIENCE_SECONDS = 5
const POLL_MICROSECONDS = 1000
const AF_UNIX = 1
const STREAM_CLOSED_ON_EXEC = 1 | 0x80000

/**
 * One writing process for each file. A lock is an abstract socket address of Linux: it can be taken before the file
 * exists, leaves nothing on disk, and ends with its process.
 */
export class WriterLocks {
  private readonly locks = new Map<string, {descriptor: number; holders: number}>()
  private readonly socket = libc.func('int socket(int, int, int)')
  private readonly bind = libc.func('int bind(int, void *, uint)')
  private readonly close = libc.func('int close(int)')
  private readonly sleep = libc.func('int usleep(uint)')

  /** Gives the function that releases it, or nothing where another process has kept it too long. */
  take(name: string): (() => void) | undefined {
    const path = resolve(name)
    const lock = this.locks.get(path) ?? this.waitFor(path)
    if (!lock) return undefined
    lock.holders++
    this.locks.set(path, lock)
    return () => {
      if (--lock.holders > 0) return
      this.locks.delete(path)
      this.close(lock.descriptor)
    }
  }

  private waitFor(path: string): {descriptor: number; holders: number} | undefined {
    const label = `erx-${createHash('sha256').update(path).digest('hex')}`
    const address = Buffer.concat([Buffer.from([AF_UNIX, 0, 0]), Buffer.from(label)])
    const descriptor = this.socket(AF_UNIX, STREAM_CLOSED_ON_EXEC, 0) as number
    for (const deadline = performance.now() + PATIENCE_SECONDS * 1000; performance.now() < deadline;) {
      if (this.bind(descriptor, address, address.length) === 0) return {descriptor, holders: 0}
      this.sleep(POLL_MICROSECONDS)
    }
    this.close(descriptor)
    return undefined
  }
}
