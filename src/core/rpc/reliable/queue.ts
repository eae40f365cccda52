import {Failure} from '../../io/failure'
import {compareText} from '../../io/find-files'
import {inBatches} from '../nats/jetstream'
import type {QueueStorage} from './storage'
import type {StoredCopy} from './stored-copy'
import {
  type Batch,
  type Progress,
  type Traces,
  type UnitStatus,
  partId,
  progressOf,
  sendId,
  statusOf,
} from './unit-of-work'

export interface BatchStatus extends Batch {
  readonly id: string
  /** How many of its messages the broker knows. */
  readonly stored: number
}

/** What an id stands for, or what a service has. */
export interface Findings {
  readonly units: UnitStatus[]
  readonly batches: BatchStatus[]
}

export interface UnitTraces extends Traces {
  readonly waiting?: StoredCopy
  readonly parked?: StoredCopy
  /** Of the record. */
  readonly revision: number
  readonly status?: UnitStatus
}

/** Looks up the units of work of one service. */
export class ReliableQueue {
  constructor(readonly storage: QueueStorage) {}

  /** The unit with this id, or the parts of a batch. `settled` are parts that need no new look. */
  async find(id: string, settled: readonly UnitStatus[] = []): Promise<Findings> {
    const {status: whole} = await this.traces(id)
    if (whole) return {units: [whole], batches: []}
    const known = new Map(settled.map((unit) => [unit.id, unit]))
    const batch = await this.batch(id)
    const units = batch ? await this.parts(id, batch.size, known) : await this.unannouncedParts(id, known)
    if (batch) return {units, batches: [{id, ...batch, stored: units.length}]}
    if (units.length > 0) return {units, batches: []}
    throw new Failure('message-not-found', `this service has no message ${id}`, {
      hint: 'Check --server. A processed message is forgotten after seven days.',
    })
  }

  /** Oldest first. */
  async list(): Promise<Findings> {
    const traces = new Map<string, Traces>()
    const announced = new Map<string, Batch>()
    const note = (place: keyof Traces, progress?: Progress): void => {
      if (progress) traces.set(progress.id, {...traces.get(progress.id), [place]: progressOf(progress)})
      if (progress?.batch) announced.set(sendId(progress.id), progress.batch)
    }
    for (const place of ['waiting', 'parked'] as const)
      await inBatches(await this.storage.subjectsIn(place), async (subject) =>
        note(place, await this.storage.copyAt(subject)),
      )
    for (const record of await this.storage.records()) note('record', record)
    for (const [id, batch] of await this.storage.batches()) announced.set(id, batch)

    // One that only seems lost has come or moved while the stream was read.
    const checked = await inBatches(
      [...traces.values()].flatMap((each) => statusOf(each) ?? []),
      async (unit) => (unit.state === 'LOST' ? ((await this.traces(unit.id)).status ?? unit) : unit),
    )
    const units = checked.sort(
      (a, b) => compareText(a.stored, b.stored) || a.id.localeCompare(b.id, 'en', {numeric: true}),
    )
    const counts = new Map<string, number>()
    for (const {id} of units) counts.set(sendId(id), (counts.get(sendId(id)) ?? 0) + 1)
    return {units, batches: [...announced].map(([id, batch]) => ({id, ...batch, stored: counts.get(id) ?? 0}))}
  }

  /** The record of a batch lasts a week, and its parts can wait for longer. */
  async batch(id: string): Promise<Batch | undefined> {
    const {batch} = await this.storage.batch(id)
    if (batch) return batch
    const {waiting, parked, record} = await this.traces(partId(id, 1))
    return (waiting ?? parked ?? record)?.batch
  }

  async traces(id: string): Promise<UnitTraces> {
    const first = await this.lookOnce(id)
    // A retry moves it against the order of the look-ups, which can miss it once.
    return first.status?.state === 'LOST' ? this.lookOnce(id) : first
  }

  private async parts(id: string, size: number, known: ReadonlyMap<string, UnitStatus>): Promise<UnitStatus[]> {
    const ids = Array.from({length: size}, (_, index) => partId(id, index + 1))
    const found = await inBatches(ids, async (part) => known.get(part) ?? (await this.traces(part)).status)
    return found.filter((unit) => unit !== undefined)
  }

  /** The first release did not record the size of a batch. */
  private async unannouncedParts(id: string, known: ReadonlyMap<string, UnitStatus>): Promise<UnitStatus[]> {
    for (const parts: UnitStatus[] = []; ;) {
      const next = partId(id, parts.length + 1)
      const part = known.get(next) ?? (await this.traces(next)).status
      if (!part) return parts
      parts.push(part)
    }
  }

  /** In the order in which a unit moves, so that it cannot slip past. */
  private async lookOnce(id: string): Promise<UnitTraces> {
    const {storage} = this
    const waiting = await storage.copyAt(storage.subject('waiting', id))
    const [parked, {progress: record, revision}] = await Promise.all([
      storage.copyAt(storage.subject('parked', id)),
      storage.record(id),
    ])
    return {waiting, parked, record, revision, status: statusOf({waiting, parked, record})}
  }
}
