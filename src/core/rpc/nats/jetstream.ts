import {JetStreamApiCodes, JetStreamApiError, type JetStreamManager, jetstreamManager} from '@nats-io/jetstream'
import {type KV, Kvm} from '@nats-io/kv'
import {type NatsConnection, errors} from '@nats-io/transport-node'
import {setTimeout as sleep} from 'node:timers/promises'
import {Failure, causeOf} from '../../io/failure'
import {append} from '../../model/lists'
import {brokerFailure} from './connection'

const PAUSE_MS = 250
/** The broker's codes for a cluster without a leader, a change of leader, and a stream or consumer that is offline. */
const PASSING_CODES = [10_008, 10_009, 10_063, 10_118, 10_119]

export const JETSTREAM_AWAY = 'jetstream-away'

/** Asks the broker nothing. */
export function managerOf(connection: NatsConnection): Promise<JetStreamManager> {
  return jetstreamManager(connection, {checkAPI: false})
}

/** Asks the broker nothing. Reads go to the leader, since a follower can lag. */
export function bucketOf(connection: NatsConnection, name: string): Promise<KV> {
  return new Kvm(connection).open(name, {allow_direct: false})
}

/** Only this request tells a broker without JetStream from a stream without a leader. */
export async function requireJetStream(manager: JetStreamManager): Promise<void> {
  await manager.getAccountInfo().catch((error: unknown) => {
    throw (error as Error).name === 'JetStreamNotEnabled' ? brokerFailure(error) : error
  })
}

export function hasCode(error: unknown, codes: readonly number[]): boolean {
  return error instanceof JetStreamApiError && codes.includes(error.code)
}

/** Someone else wrote to the key or subject first. */
export function isOvertaken(error: unknown): boolean {
  return hasCode(error, [JetStreamApiCodes.StreamWrongLastSequence, JetStreamApiCodes.StreamWrongLastSequenceUnknown])
}

/** What the loss of a node or a restart causes for a while. */
function isPassing(error: unknown): boolean {
  if (error instanceof errors.RequestError) return !(error.cause instanceof errors.PermissionViolationError)
  if (error instanceof Failure) return error.code === JETSTREAM_AWAY
  return (
    error instanceof errors.TimeoutError ||
    hasCode(error, PASSING_CODES) ||
    (error as Error).name === 'JetStreamNotEnabled'
  )
}

/** Repeats `work`, for up to so many seconds, while JetStream is away. A try that seemed to fail may have had its effect. */
export async function patiently<T>(seconds: number, work: () => Promise<T>): Promise<T> {
  for (const deadline = performance.now() + seconds * 1000; ;) {
    try {
      return await work()
    } catch (error) {
      if (!isPassing(error)) throw error
      if (performance.now() >= deadline) throw awayFailure(error)
    }
    await sleep(PAUSE_MS)
  }
}

function awayFailure(error: unknown): Failure {
  if (error instanceof Failure) return error
  if (error instanceof errors.TimeoutError || error instanceof errors.RequestError) return brokerFailure(error)
  const cause = error instanceof JetStreamApiError ? causeOf(error) : 'no node holds the stream'
  return new Failure(JETSTREAM_AWAY, `the broker's JetStream is away: ${cause}`, {
    hint: 'A stream needs more than half of the nodes that hold it.',
  })
}

/** Gives nothing where `work` takes longer, and lets it run on. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  const timer = new AbortController()
  try {
    return await Promise.race([work, sleep(ms, undefined, {signal: timer.signal})])
  } finally {
    timer.abort()
  }
}

/** Many requests at once would outlast their time limit in the broker's queue. */
export async function inBatches<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = []
  for (let at = 0; at < items.length; at += 100) append(results, await Promise.all(items.slice(at, at + 100).map(work)))
  return results
}
