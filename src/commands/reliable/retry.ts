import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {givenTimeout} from '../../cli/topics/connection'
import {chosenIds, unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'

export default class Retry extends ErxCommand {
  static override summary = 'Send parked messages again.'
  static override description =
    'A unit of work goes on with the message that failed. With --timeout, each of its programs may run for that long.'
  static override examples = [
    'erx reliable retry order-42 --server nats://localhost',
    'erx reliable retry order-42 --timeout 600 --server nats://localhost',
    'erx reliable retry --all --server nats://localhost',
  ]
  static override args = {id: argument({description: 'A parked message.', multiple: true})}
  static override flags = {all: Flags.boolean({summary: 'Every parked message of the service.'}), ...serverFlags}

  protected async execute(): Promise<Outcome> {
    const {args, flags, metadata} = await this.parse(Retry)
    const ids = chosenIds(args.id, flags.all)
    const units = await withReliableQueue(flags, (queue) => queue.retry(ids, givenTimeout(flags, metadata)))
    return {json: {units}, text: () => (units.length > 0 ? unitTable(units) : ['No message is parked that can run.'])}
  }
}
