import {
  AckPolicy,
  type Consumer,
  DiscardPolicy,
  type JetStreamClient,
  type JetStreamManager,
  RetentionPolicy,
  jetstreamManager,
} from '@nats-io/jetstream'
import type {KV} from '@nats-io/kv'
import {type NatsConnection, nanos} from '@nats-io/transport-node'
import {Failure} from '../../io/failure'
import {compareText} from '../../io/find-files'
import {requireFit} from '../nats/connection'
import {inBatches, isOvertaken, openBucket} from '../nats/jetstream'
import {type ServiceName, serviceKey, token} from '../nats/subjects'
import {checked} from '../protocol'
import {
  type Progress,
  type Traces,
  type Unit,
  type UnitStatus,
  partId,
  progressOf,
  progressSchema,
  statusOf,
  unitSchema,
} from './unit-of-work'

const STREAM = 'erx-reliable'
const BUCKET = 'erx-reliable-status'
const STATUS_LIFETIME_MS = 7 * 24 * 3600 * 1000
/** A unit must still fit once it is parked with its error. */
const RESERVE_BYTES = 2500

/** A unit whose server has been silent for this long goes to another. */
export const ACK_WAIT_MS = 5000

type Place = 'waiting' | 'parked'

/**
 * The units of work of one service. Each is one message of a work-queue stream, and so is stored whole or not at all. Its
 * subject says whether it waits or is parked. Its progress is a record in a bucket, which outlasts it by a week.
 */
export class ReliableQueue {
  private readonly client: JetStreamClient

  private constructor(
    private readonly connection: NatsConnection,
    private readonly manager: JetStreamManager,
    private readonly bucket: KV,
    private readonly name: ServiceName,
  ) {
    this.client = manager.jetstream()
  }

  /** Creates what is missing, and leaves alone what an operator has set up. */
  static async open(connection: NatsConnection, name: ServiceName): Promise<ReliableQueue> {
    const manager = await jetstreamManager(connection)
    await manager.streams.info(STREAM).catch((error: unknown) => {
      if ((error as Error).name !== 'StreamNotFoundError') throw error
      return manager.streams.add({
        name: STREAM,
        subjects: [`${STREAM}.>`],
        retention: RetentionPolicy.Workqueue,
        discard: DiscardPolicy.New,
      })
    })
    return new ReliableQueue(connection, manager, await openBucket(connection, BUCKET, STATUS_LIFETIME_MS), name)
  }

  /** The one consumer that all replicas share. The broker may have come back without its data, so all is set up again. */
  async consumer(): Promise<Consumer> {
    const name = serviceKey(this.name).replaceAll('.', '+')
    await ReliableQueue.open(this.connection, this.name)
    await this.manager.consumers.info(STREAM, name).catch(() =>
      this.manager.consumers.add(STREAM, {
        durable_name: name,
        filter_subject: this.subject('waiting'),
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ACK_WAIT_MS),
        max_ack_pending: 10_000,
      }),
    )
    return this.client.consumers.get(STREAM, name)
  }

  /** A broker that was killed can bring back processed units, which it then neither delivers nor drops. */
  async sweep(): Promise<void> {
    const subjects = await this.subjectsIn('waiting')
    const {num_pending: pending, num_ack_pending: taken} = await (await this.consumer()).info(true)
    if (subjects.length <= pending + taken) return
    await inBatches(subjects, async (subject) => {
      const unit = await this.unitAt(subject)
      const {progress} = unit ? await this.record(unit.id) : {}
      if (unit?.sequence && progress?.done === unit.messages)
        await this.manager.streams.deleteMessage(STREAM, unit.sequence, false).catch(() => false)
    })
  }

  requireFit(unit: Unit): void {
    requireFit(this.connection, `message ${unit.id}`, Buffer.from(JSON.stringify(unit)), RESERVE_BYTES)
  }

  /** False where this very unit was stored before. */
  async store(unit: Unit): Promise<boolean> {
    if (await this.has(unit)) return false
    if (await this.enqueue(unit, this.key(unit.id))) return true
    if (await this.has(unit)) return false
    throw new Failure('id-in-use', `the id ${unit.id} has just been used, so this message was not stored`)
  }

  /** An id stands for one unit or for its parts, never for both. */
  async requireSameShape(id: string, hasParts: boolean): Promise<void> {
    if (await this.status(hasParts ? id : partId(id, 1)))
      throw new Failure('id-in-use', `the id ${id} was used with other data or another --commit, so nothing was stored`)
  }

  /** The unit with this id, or its parts. */
  async find(id: string): Promise<UnitStatus[]> {
    const whole = await this.status(id)
    if (whole) return [whole]
    const parts: UnitStatus[] = []
    for (let part; (part = await this.status(partId(id, parts.length + 1)));) parts.push(part)
    if (parts.length > 0) return parts
    throw new Failure('message-not-found', `this service has no message ${id}`, {
      hint: 'Check --server. A processed message is forgotten after seven days.',
    })
  }

  /** Oldest first. */
  async list(): Promise<UnitStatus[]> {
    const traces = new Map<string, Traces>()
    const note = (place: keyof Traces, progress?: Progress): unknown =>
      progress && traces.set(progress.id, {...traces.get(progress.id), [place]: progress})
    for (const place of ['waiting', 'parked'] as const) {
      await inBatches(await this.subjectsIn(place), async (subject) => {
        const unit = await this.unitAt(subject)
        note(place, unit && progressOf(unit))
      })
    }
    for await (const entry of await this.bucket.history({key: `${serviceKey(this.name)}.*`}))
      if (entry.length > 0) note('record', checked(progressSchema, entry.json()))
    return [...traces.values()]
      .flatMap((each) => statusOf(each) ?? [])
      .sort((a, b) => compareText(a.stored, b.stored) || a.id.localeCompare(b.id, 'en', {numeric: true}))
  }

  /** Without `ids`, all that are parked. Where one of them is not parked, none is sent. */
  async retry(ids?: readonly string[]): Promise<UnitStatus[]> {
    const named = ids ? await inBatches(ids, (id) => this.find(id)) : [await this.list()]
    const [other] = (ids && named.find((units) => units.every(({state}) => state !== 'PARKED'))) ?? []
    if (other)
      throw new Failure('message-not-parked', `message ${other.id} is ${other.state}, not parked; nothing was sent`)
    const sent: UnitStatus[] = []
    for (const {id} of named.flat().filter(({state}) => state === 'PARKED')) {
      const unit = await this.unitAt(this.subject('parked', id))
      if (unit) await this.requeue(unit)
      sent.push(...(await this.find(id)))
    }
    return sent
  }

  async park(unit: Unit): Promise<void> {
    await this.client.publish(this.subject('parked', unit.id), JSON.stringify(unit))
  }

  async record(id: string): Promise<{progress?: Progress; revision: number}> {
    const entry = await this.bucket.get(this.key(id))
    return {progress: entry?.length ? checked(progressSchema, entry.json()) : undefined, revision: entry?.revision ?? 0}
  }

  /** Gives the new revision, or nothing where another server has written since `revision`. */
  async saveRecord(progress: Progress, revision: number): Promise<number | undefined> {
    return this.bucket
      .put(this.key(progress.id), JSON.stringify(progress), {previousSeq: revision})
      .catch((error: unknown) => {
        if (!isOvertaken(error)) throw error
        return undefined
      })
  }

  /** The new copy is queued before the parked one goes, so a crash in between loses nothing. */
  private async requeue(parked: Unit): Promise<void> {
    const dropOldCopies = (place: Place): Promise<unknown> =>
      this.manager.streams.purge(STREAM, {filter: this.subject(place, parked.id), seq: (parked.sequence ?? 0) + 1})
    await dropOldCopies('waiting')
    if (await this.enqueue({...parked, attempts: 0, error: undefined})) await dropOldCopies('parked')
  }

  private async status(id: string): Promise<UnitStatus | undefined> {
    // A retry moves it against the order of the look-ups, which can miss it once.
    return statusOf(await this.traces(id)) ?? statusOf(await this.traces(id))
  }

  private async has({id, digest}: Unit): Promise<boolean> {
    const {waiting, parked, record} = await this.traces(id)
    const earlier = waiting ?? parked ?? record
    if (!earlier || earlier.digest === digest) return earlier !== undefined
    throw new Failure('id-in-use', `the id ${id} belongs to a message with other data, so this one was not stored`)
  }

  /** False where a unit with its id waits already, or has just been there. */
  private async enqueue(unit: Unit, msgID?: string): Promise<boolean> {
    try {
      const options = {msgID, expect: {lastSubjectSequence: 0}}
      return !(await this.client.publish(this.subject('waiting', unit.id), JSON.stringify(unit), options)).duplicate
    } catch (error) {
      if (isOvertaken(error)) return false
      throw error
    }
  }

  /** In the order in which a unit moves, so that it cannot slip past. */
  private async traces(id: string): Promise<Traces> {
    const waiting = await this.unitAt(this.subject('waiting', id))
    const [parked, {progress}] = await Promise.all([this.unitAt(this.subject('parked', id)), this.record(id)])
    return {waiting, parked, record: progress}
  }

  private async subjectsIn(place: Place): Promise<string[]> {
    const {state} = await this.manager.streams.info(STREAM, {subjects_filter: this.subject(place)})
    return Object.keys(state.subjects ?? {})
  }

  private async unitAt(subject: string): Promise<Unit | undefined> {
    const message = await this.manager.streams.getMessage(STREAM, {last_by_subj: subject})
    return message ? {...checked(unitSchema, message.json()), sequence: message.seq} : undefined
  }

  private subject(place: Place, id?: string): string {
    return `${STREAM}.${place}.${serviceKey(this.name)}.${id === undefined ? '*' : token(id)}`
  }

  private key(id: string): string {
    return `${serviceKey(this.name)}.${token(id)}`
  }
}
