import {AckPolicy, type Consumer, type JetStreamClient, type JetStreamManager} from '@nats-io/jetstream'
import type {KV, KvEntry} from '@nats-io/kv'
import {type NatsConnection, nanos} from '@nats-io/transport-node'
import * as v from 'valibot'
import {Failure} from '../../io/failure'
import {requireFit} from '../nats/connection'
import {JETSTREAM_AWAY, bucketOf, isOvertaken, managerOf, patiently, requireJetStream} from '../nats/jetstream'
import {bucketPlan, ensureStream, workQueuePlan} from '../nats/streams'
import {type ServiceName, nameOfToken, serviceKey, token} from '../nats/subjects'
import {type StoredCopy, readCopy} from './stored-copy'
import {type Batch, type Progress, type Unit, batchSchema, progressSchema, unitSchema} from './unit-of-work'

const STREAM = 'erx-reliable'
const BUCKET = 'erx-reliable-status'
const STATUS_LIFETIME_MS = 7 * 24 * 3600 * 1000
/** A unit must still fit once it is parked with its error. */
const RESERVE_BYTES = 2500

export const QUEUE_STREAMS = [workQueuePlan(STREAM), bucketPlan(BUCKET, STATUS_LIFETIME_MS)]

/** A unit whose server has been silent for this long goes to another. */
export const ACK_WAIT_MS = 5000

export type Place = 'waiting' | 'parked'

/**
 * Where the broker keeps the units of work of one service. Each is one message of a work-queue stream, and so is stored
 * whole or not at all. Its subject says whether it waits or is parked. Its progress is a record in a bucket, which
 * outlasts it by a week.
 */
export class QueueStorage {
  private readonly client: JetStreamClient

  private constructor(
    readonly connection: NatsConnection,
    private readonly manager: JetStreamManager,
    private readonly bucket: KV,
    readonly name: ServiceName,
    private readonly patienceSeconds: number,
  ) {
    this.client = manager.jetstream()
  }

  /** Asks the broker nothing yet. Each request is then repeated for `patienceSeconds` while JetStream is away. */
  static async at(connection: NatsConnection, name: ServiceName, patienceSeconds = 0): Promise<QueueStorage> {
    const [manager, bucket] = [await managerOf(connection), await bucketOf(connection, BUCKET)]
    return new QueueStorage(connection, manager, bucket, name, patienceSeconds)
  }

  /** Creates what is missing, and leaves alone what an operator has set up. */
  async prepare(replicas?: number): Promise<void> {
    await this.ask(() => requireJetStream(this.manager))
    for (const plan of QUEUE_STREAMS) await this.ask(() => ensureStream(this.connection, plan, replicas))
  }

  /** The one consumer that all replicas share. */
  async consumer(): Promise<Consumer> {
    await this.manager.consumers.info(STREAM, this.consumerName).catch((error: unknown) => {
      if ((error as Error).name !== 'ConsumerNotFoundError') throw error
      return this.manager.consumers.add(STREAM, {
        durable_name: this.consumerName,
        filter_subject: this.subject('waiting'),
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ACK_WAIT_MS),
        max_ack_pending: 10_000,
      })
    })
    return this.client.consumers.get(STREAM, this.consumerName)
  }

  /** The units that the consumer has yet to see acknowledged. It costs the same however many they are. */
  async unacknowledged(): Promise<number | undefined> {
    try {
      const info = await this.manager.consumers.info(STREAM, this.consumerName)
      return info.num_pending + info.num_ack_pending
    } catch (error) {
      if ((error as Error).name !== 'ConsumerNotFoundError') throw error
      return undefined
    }
  }

  requireFit(unit: Unit): void {
    requireFit(this.connection, `message ${unit.id}`, bytesOf(unit), RESERVE_BYTES)
  }

  /** `taken` where a unit with its id waits already, or `ticket` was used a moment ago. `unsure`: perhaps by this call. */
  async enqueue(unit: Unit, ticket?: number): Promise<'stored' | 'taken' | 'unsure'> {
    const msgID = ticket === undefined ? undefined : this.key(unit.id) + (ticket > 0 ? `#${ticket}` : '')
    let tries = 0
    try {
      const {duplicate} = await this.ask(() => {
        tries++
        return this.client.publish(this.subject('waiting', unit.id), bytesOf(unit), {
          msgID,
          expect: {lastSubjectSequence: 0},
        })
      })
      if (!duplicate) return 'stored'
    } catch (error) {
      if (!isOvertaken(error)) throw error
    }
    return tries > 1 ? 'unsure' : 'taken'
  }

  async park(id: string, bytes: Uint8Array): Promise<void> {
    await this.ask(() => this.client.publish(this.subject('parked', id), bytes))
  }

  /** Drops the copies of a subject up to a place in the stream, and so spares one that has come since. */
  async drop(subject: string, sequence: number): Promise<void> {
    await this.ask(() => this.manager.streams.purge(STREAM, {filter: subject, seq: sequence + 1}))
  }

  async dropOne(sequence: number): Promise<void> {
    await this.manager.streams.deleteMessage(STREAM, sequence, false)
  }

  async subjectsIn(place: Place): Promise<string[]> {
    const {state} = await this.ask(() => this.manager.streams.info(STREAM, {subjects_filter: this.subject(place)}))
    return Object.keys(state.subjects ?? {})
  }

  async copyAt(subject: string): Promise<StoredCopy | undefined> {
    const message = await this.ask(() => this.manager.streams.getMessage(STREAM, {last_by_subj: subject}))
    return message ? readCopy(message) : undefined
  }

  subject(place: Place, id?: string): string {
    return `${STREAM}.${place}.${serviceKey(this.name)}.${id === undefined ? '*' : token(id)}`
  }

  /** A record that cannot be read counts as none, which at worst runs a message again. */
  async record(id: string): Promise<{progress?: Progress; revision: number}> {
    const entry = await this.ask(() => this.bucket.get(this.key(id)))
    return {progress: valueOf(progressSchema, entry), revision: entry?.revision ?? 0}
  }

  async records(): Promise<Progress[]> {
    return (await this.entries(`${serviceKey(this.name)}.*`)).flatMap((entry) => valueOf(progressSchema, entry) ?? [])
  }

  /** Gives the new revision, or nothing where someone else has written since `revision`. */
  async saveRecord(progress: Progress, revision: number): Promise<number | undefined> {
    return this.swap(this.key(progress.id), JSON.stringify(progress), revision)
  }

  async batch(id: string): Promise<{batch?: Batch; revision: number}> {
    const entry = await this.ask(() => this.bucket.get(this.batchKey(token(id))))
    return {batch: valueOf(batchSchema, entry), revision: entry?.revision ?? 0}
  }

  async batches(): Promise<Map<string, Batch>> {
    const batches = new Map<string, Batch>()
    for (const entry of await this.entries(this.batchKey('*'))) {
      const [id, batch] = [nameOfToken(entry.key.slice(this.batchKey('').length)), valueOf(batchSchema, entry)]
      if (id && batch) batches.set(id, batch)
    }
    return batches
  }

  async saveBatch(id: string, batch: Batch, revision: number): Promise<number | undefined> {
    return this.swap(this.batchKey(token(id)), JSON.stringify({format: 1, ...batch}), revision)
  }

  private async swap(key: string, text: string, revision: number): Promise<number | undefined> {
    try {
      return await this.ask(() => this.bucket.put(key, text, {previousSeq: revision}))
    } catch (error) {
      if (!isOvertaken(error)) throw error
      // The writer that came first may be an earlier try, whose answer was lost.
      const entry = await this.ask(() => this.bucket.get(key))
      return entry?.string() === text ? entry.revision : undefined
    }
  }

  private entries(key: string): Promise<KvEntry[]> {
    return this.ask(async () => {
      const entries: KvEntry[] = []
      for await (const entry of await this.bucket.history({key})) entries.push(entry)
      // The client ends the list without an error when it loses the broker.
      if (entries.at(-1)?.delta) throw new Failure(JETSTREAM_AWAY, 'the list of the messages broke off')
      return entries
    })
  }

  private ask<T>(request: () => Promise<T>): Promise<T> {
    return patiently(this.patienceSeconds, request)
  }

  private key(id: string): string {
    return `${serviceKey(this.name)}.${token(id)}`
  }

  private batchKey(idToken: string): string {
    return `${serviceKey(this.name)}.batch.${idToken}`
  }

  private get consumerName(): string {
    return serviceKey(this.name).replaceAll('.', '+')
  }
}

/** Only the fields of the stored format. */
export function bytesOf(unit: Unit): Buffer {
  return Buffer.from(JSON.stringify(v.parse(unitSchema, unit)))
}

function valueOf<Schema extends v.GenericSchema>(
  schema: Schema,
  entry: KvEntry | null,
): v.InferOutput<Schema> | undefined {
  try {
    return v.parse(schema, entry?.json())
  } catch {
    return undefined
  }
}
