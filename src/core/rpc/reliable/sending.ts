import {Failure} from '../../io/failure'
import {brokerFailure} from '../nats/connection'
import {isFault} from '../protocol'
import type {ReliableQueue, UnitTraces} from './queue'
import {type Batch, type Unit, isDiscarded, partId} from './unit-of-work'

/** The broker remembers a ticket for two minutes, so each purge within that time uses up one. */
const MOST_TICKETS = 100

/** Makes sure that `id` stands for these units and no others, before the first of them is stored. */
export async function claimId(queue: ReliableQueue, id: string, units: readonly Unit[]): Promise<void> {
  const batch = units[0]?.batch
  const [announced, {status: rival}] = [await queue.batch(id), await queue.traces(batch ? id : partId(id, 1))]
  if (rival || (announced && announced.digest !== batch?.digest)) throw otherData(id)
  if (!batch) return
  if (!announced) await requireSameStart(queue, id, units)
  await announce(queue, id, batch)
}

/** The first release left no digest of a batch, so its parts are compared one by one. */
async function requireSameStart(queue: ReliableQueue, id: string, units: readonly Unit[]): Promise<void> {
  for (let index = 0; ; index++) {
    const {waiting, parked, record} = await queue.traces(partId(id, index + 1))
    const earlier = waiting ?? parked ?? record
    if (!earlier) return
    if (earlier.digest !== units[index]?.digest) throw otherData(id)
  }
}

async function announce({storage}: ReliableQueue, id: string, batch: Batch): Promise<void> {
  try {
    for (;;) {
      const {batch: earlier, revision} = await storage.batch(id)
      if (earlier && earlier.digest !== batch.digest) throw otherData(id)
      if (earlier || (await storage.saveBatch(id, batch, revision)) !== undefined) return
    }
  } catch (error) {
    // The first release needed no right to write to the bucket. Each part tells of its batch too.
    if (!isFault(brokerFailure(error), 'notPermitted')) throw error
  }
}

/** False where this very unit waits, is parked or has run. One that was purged or discarded is stored again. */
export async function store(queue: ReliableQueue, unit: Unit): Promise<boolean> {
  const {storage} = queue
  let mayBeStored = false
  for (let ticket = 0; ticket < MOST_TICKETS; ticket++) {
    const traces = await queue.traces(unit.id)
    const {waiting, parked, record} = traces
    if (isKept(unit, traces)) return mayBeStored && (waiting ?? parked ?? record)?.stored === unit.stored
    if (waiting && isDiscarded(waiting, record)) await storage.drop(waiting.subject, waiting.sequence)
    const outcome = await storage.enqueue({...unit, done: record?.done ?? 0}, ticket)
    if (outcome === 'stored') return true
    mayBeStored ||= outcome === 'unsure'
  }
  throw new Failure('id-in-use', `the id ${unit.id} has just been used, so this message was not stored`)
}

function isKept({id, digest}: Unit, {waiting, parked, record, status}: UnitTraces): boolean {
  if ([waiting, parked, record].some((earlier) => earlier && earlier.digest !== digest))
    throw new Failure('id-in-use', `the id ${id} belongs to a message with other data, so this one was not stored`)
  return status !== undefined && status.state !== 'LOST' && status.state !== 'DISCARDED'
}

function otherData(id: string): Failure {
  return new Failure('id-in-use', `the id ${id} was used with other data or another --commit, so nothing was stored`)
}
