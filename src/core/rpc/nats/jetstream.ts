import {JetStreamApiCodes, JetStreamApiError} from '@nats-io/jetstream'
import {type KV, Kvm} from '@nats-io/kv'
import type {NatsConnection} from '@nats-io/transport-node'

/** Creates it where it is missing. Reads go to the leader, since a follower can lag. */
export function openBucket(connection: NatsConnection, name: string, ttl?: number): Promise<KV> {
  return new Kvm(connection).create(name, {history: 1, allow_direct: false, ttl})
}

/** Someone else wrote to the key or subject first. */
export function isOvertaken(error: unknown): boolean {
  const codes: number[] = [JetStreamApiCodes.StreamWrongLastSequence, JetStreamApiCodes.StreamWrongLastSequenceUnknown]
  return error instanceof JetStreamApiError && codes.includes(error.code)
}

/** Many requests at once would outlast their time limit in the broker's queue. */
export async function inBatches<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = []
  for (let at = 0; at < items.length; at += 100)
    results.push(...(await Promise.all(items.slice(at, at + 100).map(work))))
  return results
}
