import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {chosenIds, unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'

export default class Discard extends ErxCommand {
  static override summary = 'Remove parked messages without running them.'
  static override description = 'Their data is gone afterwards. "erx reliable show" prints it first.'
  static override examples = [
    'erx reliable discard order-42 --server nats://localhost',
    'erx reliable discard order-42 --accepted --server nats://localhost',
  ]
  static override args = {id: argument({description: 'A parked message, or a batch with some.', multiple: true})}
  static override flags = {
    all: Flags.boolean({summary: 'Every parked message of the service.'}),
    accepted: Flags.boolean({summary: 'Also messages that still wait for a server.'}),
    ...serverFlags,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Discard)
    const ids = chosenIds(args.id, flags.all)
    const units = await withReliableQueue(flags, (queue) =>
      queue.discard(ids, flags.accepted ? ['PARKED', 'ACCEPTED'] : ['PARKED']),
    )
    const kept = units.find(({state}) => state !== 'DISCARDED')
    return {
      json: {units},
      text: () => (units.length > 0 ? unitTable(units) : ['There is no message to discard.']),
      failure: kept && {
        code: 'message-taken',
        message: `message ${kept.id} has just become ${kept.state}, so it stays`,
      },
    }
  }
}
