import * as Flags from '@oclif/core/flags'
import {setTimeout as sleep} from 'node:timers/promises'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome, Problem} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'
import type {UnitStatus} from '../../core/rpc/reliable/unit-of-work'

const isSettled = ({state}: UnitStatus): boolean => state === 'PROCESSED' || state === 'PARKED'

export default class Status extends ErxCommand {
  static override summary = 'Show the state of reliable messages.'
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
    const units = await withReliableQueue(flags, async (queue) => {
      const deadline = Date.now() + flags.timeout * 1000
      const settled = async ({id}: UnitStatus): Promise<UnitStatus[]> => {
        for (;;) {
          const now = await queue.find(id)
          if (now.every(isSettled) || Date.now() >= deadline) return now
          await sleep(100)
        }
      }
      const found: UnitStatus[] = []
      for (const id of args.id)
        for (const unit of await queue.find(id))
          found.push(...(flags.wait && !isSettled(unit) ? await settled(unit) : [unit]))
      return found
    })
    return {json: {units}, text: () => unitTable(units), failure: flags.wait ? unfinished(units) : undefined}
  }
}

function unfinished(units: readonly UnitStatus[]): Problem | undefined {
  const unit = units.find(({state}) => state !== 'PROCESSED')
  if (!unit) return undefined
  return unit.state === 'PARKED'
    ? {
        code: 'message-parked',
        message: `message ${unit.id} is parked`,
        hint: `Mend the cause, and run: erx reliable retry ${unit.id}`,
      }
    : {
        code: 'message-pending',
        message: `message ${unit.id} is not processed yet`,
        hint: '"erx server ping" shows whether a server runs.',
      }
}
