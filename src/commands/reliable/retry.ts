import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'
import {UsageError} from '../../core/io/failure'

export default class Retry extends ErxCommand {
  static override summary = 'Send parked messages again.'
  static override description = 'A unit of work goes on with the message that failed.'
  static override examples = [
    'erx reliable retry order-42 --server nats://localhost',
    'erx reliable retry --all --server nats://localhost',
  ]
  static override args = {id: argument({description: 'A parked message.', multiple: true})}
  static override flags = {all: Flags.boolean({summary: 'Every parked message of the service.'}), ...serverFlags}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Retry)
    const ids = [...new Set(args.id)]
    if (flags.all ? ids.length > 0 : ids.length === 0) throw new UsageError('give either ids or --all')
    const units = await withReliableQueue(flags, (queue) => queue.retry(flags.all ? undefined : ids))
    return {json: {units}, text: () => (units.length > 0 ? unitTable(units) : ['No message is parked.'])}
  }
}
