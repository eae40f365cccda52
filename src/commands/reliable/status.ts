import * as Flags from '@oclif/core/flags'
import {setTimeout as sleep} from 'node:timers/promises'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome, Problem} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {incompleteBatches, unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'
import type {Findings} from '../../core/rpc/reliable/queue'
import {type UnitStatus, isSettled, sendId} from '../../core/rpc/reliable/unit-of-work'

const PAUSE_MS = 100
const LONGEST_EXTRA_PAUSE_MS = 1000

export default class Status extends ErxCommand {
  static override summary = 'Show the state of reliable messages.'
  static override description = 'Exits 1 for a batch of which not all messages are stored.'
  static override examples = ['erx reliable status order-42 --server nats://localhost --wait']
  static override args = {
    id: argument({description: 'What "erx call --reliable" printed.', required: true, multiple: true}),
  }
  static override flags = {
    ...serverFlags,
    wait: Flags.boolean({summary: 'Wait, until --timeout, and exit 1 unless all are processed.'}),
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Status)
    const found = await withReliableQueue(flags, async (queue) => {
      const deadline = Date.now() + (flags.wait ? flags.timeout * 1000 : 0)
      const all: Findings[] = []
      for (const id of args.id) {
        let now = await queue.find(id)
        while (!isFinal(now) && Date.now() < deadline) {
          // A long batch takes many requests, which must leave the broker time for the servers.
          await sleep(PAUSE_MS + Math.min(now.batches[0]?.size ?? 0, LONGEST_EXTRA_PAUSE_MS))
          now = await queue.find(
            id,
            now.units.filter(({state}) => state === 'PROCESSED'),
          )
        }
        all.push(now)
      }
      return all
    })
    const [units, batches] = [found.flatMap((each) => each.units), found.flatMap((each) => each.batches)]
    return {
      json: {units, batches},
      text: () => unitTable(units),
      failure: incompleteBatches(batches)[0] ?? (flags.wait ? unfinished(units) : undefined),
    }
  }
}

/** The sender of an incomplete batch may still be at work. */
function isFinal({units, batches}: Findings): boolean {
  return units.every(isSettled) && incompleteBatches(batches).length === 0
}

function unfinished(units: readonly UnitStatus[]): Problem | undefined {
  const unit = units.find(({state}) => state !== 'PROCESSED')
  if (!unit) return undefined
  const {id, state} = unit
  const hint = `To run it after all, send the same data again with --id ${sendId(id)}.`
  if (state === 'DISCARDED') return {code: 'message-discarded', message: `message ${id} was discarded`, hint}
  if (state === 'LOST') return {code: 'message-lost', message: `message ${id} is no longer in the stream`, hint}
  return state === 'PARKED'
    ? {
        code: 'message-parked',
        message: `message ${id} is parked`,
        hint: `Mend the cause, and run: erx reliable retry ${id}`,
      }
    : {
        code: 'message-pending',
        message: `message ${id} is not processed yet`,
        hint: '"erx server ping" shows whether a server runs.',
      }
}
