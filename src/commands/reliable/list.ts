import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {incompleteBatches, unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'

export default class List extends ErxCommand {
  static override summary = 'List the reliable messages of a service, oldest first.'
  static override examples = ['erx reliable list --server nats://localhost --state parked']
  static override flags = {
    state: Flags.option({options: ['accepted', 'delivered', 'processed', 'parked', 'discarded', 'lost'] as const})({
      summary: 'Only those in this state.',
      multiple: true,
    }),
    ...serverFlags,
  }

  protected async execute(): Promise<Outcome> {
    const {flags} = await this.parse(List)
    const states = flags.state?.map((state) => state.toUpperCase())
    const {units: all, batches} = await withReliableQueue(flags, (queue) => queue.list())
    const units = all.filter(({state}) => states?.includes(state) ?? true)
    return {
      json: {units, batches},
      text: () => (units.length > 0 ? unitTable(units) : ['No messages.']),
      notices: incompleteBatches(batches).map(({message}) => `The ${message}.`),
    }
  }
}
