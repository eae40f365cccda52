import {inBatches} from '../nats/jetstream'
import {type QueueStorage, bytesOf} from './storage'
import {type StoredCopy, spareId} from './stored-copy'
import type {Progress} from './unit-of-work'

export interface Backlog {
  /** Not yet processed, whether or not a server has begun. */
  readonly waiting: number
  readonly parked: number
}

/** Gives the id that it is parked under. A malformed message keeps its bytes, and never hides another message. */
export async function park(storage: QueueStorage, copy: StoredCopy, progress: Progress): Promise<string> {
  const id = copy.isMalformed && (await isTaken(storage, copy)) ? spareId(copy.sequence) : copy.id
  const bytes = copy.isMalformed ? copy.bytes : bytesOf({...copy, ...progress})
  // Another sender than erx may have left no room for the error.
  await storage.park(id, bytes.length <= (storage.connection.info?.max_payload ?? Infinity) ? bytes : copy.bytes)
  return id
}

async function isTaken(storage: QueueStorage, {id, bytes}: StoredCopy): Promise<boolean> {
  const [parked, {progress}] = await Promise.all([storage.copyAt(storage.subject('parked', id)), storage.record(id)])
  return progress !== undefined || (parked !== undefined && Buffer.compare(parked.bytes, bytes) !== 0)
}

/** A broker that was killed can bring back processed units, which it then neither delivers nor drops. */
export async function sweep(storage: QueueStorage): Promise<void> {
  const subjects = await storage.subjectsIn('waiting')
  if (subjects.length <= ((await storage.unacknowledged()) ?? Infinity)) return
  await inBatches(subjects, async (subject) => {
    const copy = await storage.copyAt(subject)
    if (!copy || copy.isMalformed) return
    const {progress} = await storage.record(copy.id)
    if (progress?.done === copy.messages) await storage.dropOne(copy.sequence).catch(() => undefined)
  })
}

export async function backlogOf(storage: QueueStorage): Promise<Backlog> {
  const [unacknowledged, parked] = await Promise.all([storage.unacknowledged(), storage.subjectsIn('parked')])
  return {waiting: unacknowledged ?? (await storage.subjectsIn('waiting')).length, parked: parked.length}
}
