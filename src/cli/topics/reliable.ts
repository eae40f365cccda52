import {randomUUID} from 'node:crypto'
import {withQueue} from '../../core/client/open-queue'
import {type CommitMode, unitsOf} from '../../core/client/reliable-messages'
import {Failure} from '../../core/io/failure'
import {counted} from '../../core/model/wording'
import type {Call} from '../../core/rpc/call'
import type {ReliableQueue} from '../../core/rpc/reliable/queue'
import type {UnitStatus} from '../../core/rpc/reliable/unit-of-work'
import type {Outcome, Problem} from '../output/outcome'
import {table} from '../output/table'
import type {Terminal} from '../output/terminal'
import {type ServerValues, addressOf, connectOptionsOf} from './server'

export function withReliableQueue<T>(flags: ServerValues, work: (queue: ReliableQueue) => Promise<T>): Promise<T> {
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
      for (const unit of units) queue.requireFit(unit)
      attempt.hasBegun = true
      await queue.requireSameShape(id, units.length > 1)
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
    notices: repeated > 0 ? [`${counted(repeated, 'id')} had been stored before, and not again now.`] : [],
    failure,
  }
}
