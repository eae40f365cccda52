import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {incompleteBatches, unitTable, withReliableQueue} from '../../cli/topics/reliable'
import {serverFlags} from '../../cli/topics/server'
import type {UnitContent} from '../../core/client/queue-client'

export default class Show extends ErxCommand {
  static override summary = 'Print the calls that a reliable message holds.'
  static override description =
    'The parameters are in the order of the IDL. The broker keeps them until the message is processed or discarded.'
  static override examples = ['erx reliable show order-42 --server nats://localhost']
  static override args = {id: argument({description: 'A message or a batch.', required: true})}
  static override flags = serverFlags

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Show)
    const {units, batches} = await withReliableQueue(flags, async (queue) => {
      const found = await queue.find(args.id)
      return {...found, units: await queue.contents(found.units)}
    })
    return {
      json: {units, batches},
      text: () => [...unitTable(units), '', ...units.flatMap(contentLines)],
      failure: incompleteBatches(batches)[0],
    }
  }
}

function contentLines({id, calls, content, done}: UnitContent): string[] {
  if (content !== undefined) return [`${id} holds ${JSON.stringify(Buffer.from(content, 'base64').toString())}`]
  if (!calls) return [`${id}: the broker no longer has its calls.`]
  return calls.map((call, index) => `${id} call ${index + 1}${index < done ? ' (done)' : ''}: ${JSON.stringify(call)}`)
}
