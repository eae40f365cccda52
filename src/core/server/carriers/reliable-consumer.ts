import type {Consumer, ConsumerMessages, JsMsg} from '@nats-io/jetstream'
import {setTimeout as sleep} from 'node:timers/promises'
import {causeOf} from '../../io/failure'
import {brokerFailure} from '../../rpc/nats/connection'
import {askWhoHolds} from '../../rpc/nats/holders'
import {patiently} from '../../rpc/nats/jetstream'
import {token} from '../../rpc/nats/subjects'
import {errorDocument, isFault} from '../../rpc/protocol'
import {ACK_WAIT_MS, type QueueStorage} from '../../rpc/reliable/storage'
import {type StoredCopy, readCopy} from '../../rpc/reliable/stored-copy'
import {type Progress, type Unit, isDiscarded, isRecordOf, progressOf} from '../../rpc/reliable/unit-of-work'
import {park, sweep} from '../../rpc/reliable/upkeep'
import type {RpcServer} from '../rpc-server'
import {MAPPINGS_UNREADABLE} from './mapping-copy'

const DEFAULT_ATTEMPTS = 5
const LONGEST_PAUSE_MS = 60_000
const PAUSE_MS = 250
const FETCH_MS = 1000
const SWEEP_MS = 3_600_000
const SAVE_MS = 60_000
/** After a restart of the broker, the holder of a unit may come back later than this server. */
const HOLDER_RETURN_MS = 3000
const ERROR_LENGTH = 300

/** Runs the units of work of one service, as many at once as the server has workers. */
export class ReliableConsumer {
  /** By subject, which stands for the id. */
  private readonly running = new Map<string, Promise<void>>()
  private batch?: ConsumerMessages
  private isStopping = false

  constructor(
    private readonly storage: QueueStorage,
    private readonly server: RpcServer,
    private readonly attempts = DEFAULT_ATTEMPTS,
  ) {
    void this.pull()
    this.sweep()
    setInterval(() => this.sweep(), SWEEP_MS).unref()
  }

  holds(subject: string): boolean {
    return this.running.has(subject)
  }

  /** Each unit in hand finishes its current message, and leaves the rest to another server. */
  async stop(): Promise<void> {
    this.isStopping = true
    this.batch?.stop()
    await Promise.all(this.running.values())
  }

  /** Only tidies, so a failure can wait for the next time. */
  private sweep(): void {
    sweep(this.storage).catch(() => undefined)
  }

  private async pull(): Promise<void> {
    let consumer: Consumer | undefined
    let isReported = false
    while (!this.isStopping) {
      try {
        const free = this.server.maxWorkers - this.running.size
        if (free <= 0) {
          await Promise.race(this.running.values())
          continue
        }
        consumer ??= await this.setUp()
        this.batch = await consumer.fetch({max_messages: free, expires: FETCH_MS})
        for await (const message of this.batch) this.take(message)
        isReported = false
      } catch (error) {
        // A fetch fails at every change of leader, which is worth no notice.
        this.report(error, !consumer && !isReported)
        isReported ||= !consumer
        consumer = undefined
        await sleep(PAUSE_MS, undefined, {ref: false})
      }
    }
  }

  /** The broker may have come back without its data, so all is set up again. */
  private async setUp(): Promise<Consumer> {
    await this.storage.prepare(this.server.parts.settings.values.replicas)
    return patiently(0, () => this.storage.consumer())
  }

  private report(error: unknown, isNews: boolean): void {
    const {log} = this.server.parts
    const text = `Reliable RPC is waiting for the broker: ${brokerFailure(error).message}.`
    if (isNews && !this.isStopping) log.notice(text)
    else log.trace('Standard', () => text)
  }

  private take(message: JsMsg): void {
    // A broker that has missed the heartbeats delivers a unit again. Unanswered, it comes once more if need be.
    if (this.running.has(message.subject)) return
    const heartbeat = setInterval(() => quietly(() => message.working()), ACK_WAIT_MS / 5)
    const work = this.process(message)
      // Without an acknowledgement, the broker delivers it again.
      .catch((error: unknown) => this.server.parts.log.notice(`${message.subject} stays queued: ${causeOf(error)}`))
      .finally(() => {
        clearInterval(heartbeat)
        this.running.delete(message.subject)
      })
    this.running.set(message.subject, work)
  }

  /** Each step is recorded by compare-and-set, so of two servers that were given one unit, only one goes on. */
  private async process(message: JsMsg): Promise<void> {
    const unit = readCopy(message)
    if (unit.isMalformed) return this.park(message, unit, unit)
    const {progress: record, revision: known} = await this.storage.record(unit.id)
    if (isDiscarded(unit, record)) {
      message.ack()
      return
    }
    let progress: Progress = {
      ...(isRecordOf(unit, record) ? record : progressOf(unit)),
      done: Math.max(unit.done, record?.done ?? 0),
      holder: this.server.id,
    }
    const isDue = (): boolean => progress.done < unit.messages && progress.attempts < this.attempts && !this.isStopping
    if (isDue() && (await this.isHeldElsewhere(unit.subject, record?.holder))) {
      message.nak(ACK_WAIT_MS)
      return
    }
    let revision = isDue() ? await this.save(progress, known) : known
    while (revision !== undefined && isDue()) {
      progress = await this.runNext(unit, progress)
      revision = await this.save(progress, revision)
      if (progress.error) break
    }
    if (revision !== undefined) await this.settle(message, unit, progress)
  }

  private async isHeldElsewhere(subject: string, holder?: string): Promise<boolean> {
    if (holder === undefined || holder === this.server.id) return false
    const {connection, name} = this.storage
    for (const deadline = performance.now() + HOLDER_RETURN_MS; performance.now() < deadline;) {
      const sign = await askWhoHolds(connection, name, token(holder), subject)
      if (sign !== 'gone') return sign === 'working'
      await sleep(PAUSE_MS)
    }
    return false
  }

  private async runNext({id, calls}: Unit, progress: Progress): Promise<Progress> {
    try {
      await this.server.calls.call(calls[progress.done], {requestId: id})
      return {...progress, done: progress.done + 1, attempts: 0, error: undefined}
    } catch (error) {
      const {code, message} = errorDocument(error).error
      const wasNotRun = isFault(error, 'busy', 'closing', 'noBroker') || code === MAPPINGS_UNREADABLE
      return {
        ...progress,
        attempts: progress.attempts + (wasNotRun ? 0 : 1),
        error: {code, message: message.slice(0, ERROR_LENGTH)},
        holder: undefined,
      }
    }
  }

  /** Outlasts an absence of the broker, since a step that is not recorded is run again. */
  private async save(progress: Progress, revision: number): Promise<number | undefined> {
    for (const deadline = performance.now() + SAVE_MS; ;) {
      try {
        return await this.storage.saveRecord(progress, revision)
      } catch (error) {
        if (this.isStopping || performance.now() >= deadline) throw error
        await sleep(PAUSE_MS)
      }
    }
  }

  private async settle(message: JsMsg, unit: StoredCopy, progress: Progress): Promise<void> {
    const {done, messages, attempts, error} = progress
    if (done >= messages) message.ack()
    else if (attempts >= this.attempts) await this.park(message, unit, progress)
    else message.nak(error && Math.min(1000 * 2 ** (attempts - 1), LONGEST_PAUSE_MS))
  }

  private async park(message: JsMsg, unit: StoredCopy, progress: Progress): Promise<void> {
    const id = await park(this.storage, unit, progress)
    const {code = '', message: cause = ''} = progress.error ?? {}
    this.server.parts.log.notice(`Message ${id} is parked: ${code} ${cause}`)
    message.ack()
  }
}

function quietly(work: () => void): void {
  try {
    work()
  } catch {
    // The connection has ended, and the server is stopping.
  }
}
