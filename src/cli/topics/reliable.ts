import {randomUUID} from 'node:crypto'
import {withQueue} from '../../core/client/open-queue'
import type {QueueClient} from '../../core/client/queue-client'
import {type CommitMode, unitsOf} from '../../core/client/reliable-messages'
import {Failure, UsageError} from '../../core/io/failure'
import {counted} from '../../core/model/wording'
import type {Call} from '../../core/rpc/call'
import type {BatchStatus} from '../../core/rpc/reliable/queue'
import type {UnitStatus} from '../../core/rpc/reliable/unit-of-work'
import type {Outcome, Problem} from '../output/outcome'
import {table} from '../output/table'
import type {Terminal} from '../output/terminal'
import {type ServerValues, addressOf, connectOptionsOf} from './server'

export function withReliableQueue<T>(flags: ServerValues, work: (queue: QueueClient) => Promise<T>): Promise<T> {
  return withQueue(addressOf(flags), connectOptionsOf(flags), work)
}

export function unitTable(units: readonly UnitStatus[]): string[] {
  return table(
    ['ID', 'State', 'Program', 'Done', 'Stored', 'Error'],
    units.map(({id, state, program, done, messages, stored, error}) => [
      id,
      state,
      program,
      `${done}/${messages}`,
      stored,
      error && `${error.code} ${error.message}`,
    ]),
  )
}

/** Nothing for `--all`. */
export function chosenIds(given: readonly string[] | undefined, all: boolean): string[] | undefined {
  const ids = [...new Set(given)]
  if (all ? ids.length > 0 : ids.length === 0) throw new UsageError('give either ids or --all')
  return all ? undefined : ids
}

export function incompleteBatches(batches: readonly BatchStatus[]): Problem[] {
  return batches
    .filter(({size, stored}) => stored < size)
    .map(({id, size, stored}) => ({
      code: 'batch-incomplete',
      message: `batch ${id} is incomplete: the broker knows ${stored} of its ${size} messages`,
      hint: `Send the same data again with --id ${id}: that stores what is missing. A message that was processed more than seven days ago counts as missing.`,
    }))
}

/** Prints the id of every unit that the broker has acknowledged, also where a later one fails. */
export async function sendReliably(
  calls: readonly Call[],
  flags: ServerValues & {readonly commit?: CommitMode; readonly id?: string},
  {progress}: Terminal,
): Promise<Outcome> {
  const {commit = 'auto', id = randomUUID()} = flags
  const units = unitsOf(calls, commit, id)
  const stored: {id: string; messages: number; repeated: boolean}[] = []
  const attempt = {hasBegun: false}
  let failure: Problem | undefined
  try {
    await withReliableQueue(flags, async (queue) => {
      for (const unit of units) queue.storage.requireFit(unit)
      attempt.hasBegun = true
      await queue.claimId(id, units)
      for (const unit of units) {
        stored.push({id: unit.id, messages: unit.messages, repeated: !(await queue.store(unit))})
        progress('Storing', stored.length, units.length)
      }
    })
  } catch (error) {
    if (!attempt.hasBegun || !(error instanceof Failure)) throw error
    const again = `Run the same command with --id ${id}: it stores what is missing, and nothing twice.`
    failure = {
      ...error.details,
      code: error.code,
      message: error.message,
      hint: error.code === 'id-in-use' ? 'Choose another --id.' : again,
    }
  }
  const repeated = stored.filter((unit) => unit.repeated).length
  return {
    json: {units: stored},
    text: () => stored.map((unit) => unit.id),
    notices:
      repeated > 0
        ? [
            `${counted(repeated, 'id')} had been stored before, and not again now.`,
            'A resend changes no stored message: "erx reliable retry" runs a parked one, and sets its time limit.',
          ]
        : [],
    failure,
  }
}
