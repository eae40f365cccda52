import {setTimeout as sleep} from 'node:timers/promises'
import {entirexFailure} from '../../io/failure'
import type {StoredRecord} from '../../mappings/container'
import {brokerFailure} from '../../rpc/nats/connection'
import type {MappingUser} from '../services/mapping-store'

export const MAPPINGS_UNREADABLE = '10050104'
export const MAPPINGS_READ = 'The mappings have been read, and are up to date.'

/** For the replica that died between a deployment and its announcement. */
const REREAD_MS = 5000
const RETRY_MS = 500
const POLL_MS = 2
/** How long a call waits for a mapping that is known to have changed. */
const CHANGE_MS = 5000
/** How long after a reconnection calls with a mapping wait to learn of a deployment that was missed. */
const RECONNECT_MS = 500

type Index = ReadonlyMap<string, StoredRecord>

/** A reason to read the mappings again. */
interface Doubt {
  readonly concerns: (program: MappingUser) => boolean
  /** For a change that is only possible: the time from which the last copy will do. */
  readonly lapses?: number
}

/** The mappings in memory, so that calls go on while JetStream is away. Only a change holds up its own programs. */
export class MappingCopy {
  private index?: Index
  private readonly doubts: Doubt[] = []
  private reading?: Promise<void>
  private timer?: NodeJS.Timeout
  private isFollowing = false
  /** Why the last read failed. */
  private cause?: string

  constructor(
    private readonly read: () => Promise<Index>,
    private readonly notify: (text: string) => void,
  ) {}

  /** Throws where the first read fails, and goes on trying. */
  follow(): Promise<void> {
    this.isFollowing = true
    return this.refresh()
  }

  unfollow(): void {
    this.isFollowing = false
    clearTimeout(this.timer)
  }

  /** Without `programs`, any may have changed. */
  changed(programs?: readonly string[]): void {
    const named = programs && new Set(programs)
    this.doubt({concerns: ({ids}) => !named || ids.some((id) => named.has(id))})
  }

  mayHaveChanged(): void {
    this.doubt({
      concerns: ({ids, needsMapping}) => needsMapping || ids.some((id) => this.index?.has(id)),
      lapses: performance.now() + RECONNECT_MS,
    })
  }

  async current(program: MappingUser): Promise<Index> {
    if (this.doubts.length > 0) await this.resolve(this.doubts.filter(({concerns}) => concerns(program)))
    if (!this.index && program.needsMapping) throw this.unreadable('the program needs a mapping')
    return this.index ?? new Map()
  }

  private async resolve(doubts: readonly Doubt[]): Promise<void> {
    const stands = (doubt: Doubt): boolean =>
      performance.now() < (doubt.lapses ?? Infinity) && this.doubts.includes(doubt)
    for (const deadline = performance.now() + CHANGE_MS; doubts.some(stands);) {
      if (performance.now() >= deadline) throw this.unreadable("a deployment has changed the program's mapping")
      await sleep(POLL_MS)
    }
  }

  private unreadable(reason: string): Error {
    return entirexFailure(
      MAPPINGS_UNREADABLE,
      `${reason}, and the server cannot read the mappings now: ${this.cause ?? 'the broker has not answered yet'}`,
      'The program was not run. Call again once the JetStream of the broker is back.',
    )
  }

  private doubt(doubt: Doubt): void {
    if (!this.isFollowing) return
    this.doubts.push(doubt)
    this.refresh().catch(() => undefined)
  }

  /** One read at a time, so that an older copy never replaces a newer one. */
  private refresh(): Promise<void> {
    clearTimeout(this.timer)
    return (this.reading ??= this.readOnce().finally(() => {
      this.reading = undefined
      const pause = this.cause !== undefined ? RETRY_MS : this.doubts.length > 0 ? 0 : REREAD_MS
      if (this.isFollowing) this.timer = setTimeout(() => void this.refresh().catch(() => undefined), pause).unref()
    }))
  }

  private async readOnce(): Promise<void> {
    const answered = this.doubts.length
    try {
      this.index = await this.read()
    } catch (error) {
      const failure = brokerFailure(error)
      if (this.cause === undefined && this.index && this.isFollowing)
        this.notify(`The mappings cannot be read: ${failure.message}. Calls go on with those that were read last.`)
      this.cause = failure.message
      throw failure
    }
    this.doubts.splice(0, answered)
    if (this.cause !== undefined) this.notify(MAPPINGS_READ)
    this.cause = undefined
  }
}
