import type {Consumer, ConsumerMessages, JsMsg} from '@nats-io/jetstream'
import {setTimeout as sleep} from 'node:timers/promises'
import {causeOf} from '../../io/failure'
import {checked, errorDocument, isFault} from '../../rpc/protocol'
import {ACK_WAIT_MS, type ReliableQueue} from '../../rpc/reliable/queue'
import {type Progress, type Unit, progressOf, unitSchema} from '../../rpc/reliable/unit-of-work'
import type {RpcServer} from '../rpc-server'

const DEFAULT_ATTEMPTS = 5
const LONGEST_PAUSE_MS = 60_000
const PAUSE_MS = 250
const FETCH_MS = 1000
const SWEEP_MS = 3_600_000
const SAVE_TRIES = 5
const ERROR_LENGTH = 300

/** Runs the units of work of one service, as many at once as the server has workers. */
export class ReliableConsumer {
  private readonly running = new Set<Promise<void>>()
  private batch?: ConsumerMessages
  private isStopping = false

  constructor(
    private readonly queue: ReliableQueue,
    private readonly server: RpcServer,
    private readonly attempts = DEFAULT_ATTEMPTS,
  ) {
    void this.pull()
    this.sweep()
    setInterval(() => this.sweep(), SWEEP_MS).unref()
  }

  /** Only tidies, so a failure can wait for the next time. */
  private sweep(): void {
    this.queue.sweep().catch(() => undefined)
  }

  /** Each unit in hand finishes its current message, and leaves the rest to another server. */
  async stop(): Promise<void> {
    this.isStopping = true
    this.batch?.stop()
    await Promise.all(this.running)
  }

  private async pull(): Promise<void> {
    let consumer: Consumer | undefined
    while (!this.isStopping) {
      try {
        const free = this.server.maxWorkers - this.running.size
        if (free <= 0) {
          await Promise.race(this.running)
          continue
        }
        consumer ??= await this.queue.consumer()
        this.batch = await consumer.fetch({max_messages: free, expires: FETCH_MS})
        for await (const message of this.batch) this.take(message)
      } catch (error) {
        this.server.parts.log.trace('Standard', () => `reliable RPC is waiting for the broker: ${causeOf(error)}`)
        consumer = undefined
        await sleep(PAUSE_MS, undefined, {ref: false})
      }
    }
  }

  private take(message: JsMsg): void {
    const heartbeat = setInterval(() => quietly(() => message.working()), ACK_WAIT_MS / 5)
    const work = this.process(message)
      // Without an acknowledgement, the broker delivers it again.
      .catch((error: unknown) => this.server.parts.log.notice(`${message.subject} stays queued: ${causeOf(error)}`))
      .finally(() => {
        clearInterval(heartbeat)
        this.running.delete(work)
      })
    this.running.add(work)
  }

  /** Each step is recorded by compare-and-set, so of two servers that were given one unit, only the later goes on. */
  private async process(message: JsMsg): Promise<void> {
    const unit = checked(unitSchema, message.json())
    const known = await this.queue.record(unit.id)
    const isSameCopy = known.progress?.sequence === message.seq
    let progress: Progress = {
      ...(isSameCopy && known.progress ? known.progress : progressOf(unit)),
      done: Math.max(unit.done, known.progress?.done ?? 0),
      sequence: message.seq,
    }
    const isDue = (): boolean => progress.done < unit.messages && progress.attempts < this.attempts && !this.isStopping
    let revision = isDue() ? await this.save(progress, known.revision) : known.revision
    while (revision !== undefined && isDue()) {
      progress = await this.runNext(unit, progress)
      revision = await this.save(progress, revision)
      if (progress.error) break
    }
    if (revision !== undefined) await this.settle(message, {...unit, ...progress})
  }

  private async runNext({calls}: Unit, progress: Progress): Promise<Progress> {
    try {
      await this.server.calls.call(calls[progress.done])
      return {...progress, done: progress.done + 1, attempts: 0, error: undefined}
    } catch (error) {
      const {code, message} = errorDocument(error).error
      const wasNotRun = isFault(error, 'busy', 'closing', 'noBroker')
      return {
        ...progress,
        attempts: progress.attempts + (wasNotRun ? 0 : 1),
        error: {code, message: message.slice(0, ERROR_LENGTH)},
      }
    }
  }

  /** Outlasts a short absence of the broker, since a step that is not recorded is run again. */
  private async save(progress: Progress, revision: number): Promise<number | undefined> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.queue.saveRecord(progress, revision)
      } catch (error) {
        if (this.isStopping || tries === SAVE_TRIES) throw error
        await sleep(PAUSE_MS)
      }
    }
  }

  private async settle(message: JsMsg, unit: Unit): Promise<void> {
    const {id, done, messages, attempts, error} = unit
    if (done < messages && attempts < this.attempts) {
      message.nak(error && Math.min(1000 * 2 ** (attempts - 1), LONGEST_PAUSE_MS))
      return
    }
    if (done < messages) {
      await this.queue.park(unit)
      this.server.parts.log.notice(`Message ${id} is parked: ${error?.code ?? ''} ${error?.message ?? ''}`)
    }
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
