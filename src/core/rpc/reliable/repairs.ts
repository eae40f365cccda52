import {Failure} from '../../io/failure'
import {append} from '../../model/lists'
import {inBatches} from '../nats/jetstream'
import type {ReliableQueue} from './queue'
import {MALFORMED, type StoredCopy} from './stored-copy'
import {type State, type Unit, type UnitStatus, progressOf} from './unit-of-work'

/** Without `ids`, all that are parked and can run. `timeout` replaces the time-out of each call. */
export async function retry(queue: ReliableQueue, ids?: readonly string[], timeout?: number): Promise<UnitStatus[]> {
  const {storage} = queue
  const parked = await select(queue, ids, ['PARKED'], 'sent')
  const malformed = ids && parked.find(({error}) => error?.code === MALFORMED)
  if (malformed)
    throw new Failure(MALFORMED, `message ${malformed.id} is malformed, and can never run; nothing was sent`, {
      hint: '"erx reliable show" prints it, and "erx reliable discard" removes it.',
    })
  const sent: UnitStatus[] = []
  for (const {id} of parked) {
    const copy = await storage.copyAt(storage.subject('parked', id))
    if (copy?.isMalformed) continue
    if (copy) await requeue(queue, copy, timeout)
    append(sent, (await queue.find(id)).units)
  }
  return sent
}

/** The new copy is queued before the parked one goes, so a crash in between loses nothing. */
async function requeue({storage}: ReliableQueue, parked: StoredCopy, timeout?: number): Promise<void> {
  const calls = parked.calls.map((call) => (timeout === undefined ? call : {...(call as object), timeout}))
  const unit: Unit = {...parked, calls, attempts: 0, error: undefined}
  if (timeout !== undefined) storage.requireFit(unit)
  await storage.drop(storage.subject('waiting', parked.id), parked.sequence)
  if ((await storage.enqueue(unit)) !== 'taken') await storage.drop(parked.subject, parked.sequence)
}

/** Without `ids`, all that are in one of `states`. One that a server takes meanwhile stays, and is given as it is. */
export async function discard(
  queue: ReliableQueue,
  ids: readonly string[] | undefined,
  states: readonly State[],
): Promise<UnitStatus[]> {
  return inBatches(await select(queue, ids, states, 'discarded'), async (unit) => {
    const {storage} = queue
    const {waiting, parked, record, revision, status = unit} = await queue.traces(unit.id)
    const copy = status.state === 'PARKED' ? parked : waiting
    if (!copy || !states.includes(status.state)) return status
    // The record comes first: a server that has just been handed the unit then loses its compare-and-set.
    const done = Math.max(copy.done, record?.done ?? 0)
    const isOurs =
      copy.isMalformed ||
      (await storage.saveRecord({...progressOf(copy), done, discarded: true}, revision)) !== undefined
    if (!isOurs) return (await queue.traces(unit.id)).status ?? status
    for (const each of [waiting, parked]) if (each) await storage.drop(each.subject, each.sequence)
    return {...status, state: 'DISCARDED'}
  })
}

/** Each id must stand for at least one unit in one of the states. */
async function select(
  queue: ReliableQueue,
  ids: readonly string[] | undefined,
  states: readonly State[],
  outcome: string,
): Promise<UnitStatus[]> {
  const fits = ({state}: UnitStatus): boolean => states.includes(state)
  if (!ids) return (await queue.list()).units.filter(fits)
  const selected = new Map<string, UnitStatus>()
  for (const id of ids) {
    const {units} = await queue.find(id)
    const [{id: first, state} = {id, state: 'not stored'}] = units
    if (!units.some(fits))
      throw new Failure(
        'message-not-parked',
        `message ${first} is ${state}, not ${states.join(' or ').toLowerCase()}; nothing was ${outcome}`,
      )
    for (const unit of units.filter(fits)) selected.set(unit.id, unit)
  }
  return [...selected.values()]
}
