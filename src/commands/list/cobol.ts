import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {argument} from '../../cli/positional-argument'
import {extractorFlags, withExtractor} from '../../cli/topics/server'
import {RemoteSources} from '../../core/client/remote-sources'

export default class ListCobol extends ErxCommand {
  static override summary = 'List the COBOL sources that erx’s RPC server offers.'
  static override examples = [
    'erx list cobol --environment localhost:1971@RPC/SRV1/EXTRACTOR',
    "erx list cobol 'SRC(ORD*)' --environment dev",
  ]
  static override args = {
    pattern: argument({description: 'DATASET(MEMBER), or either alone; asterisk notation.', default: '*'}),
  }
  static override flags = {...extractorFlags, environment: {...extractorFlags.environment, required: true}}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(ListCobol)
    const members = await withExtractor(flags.environment ?? '', flags, this.workspace, async (transport) =>
      (await RemoteSources.open(transport)).select(args.pattern),
    )
    return {
      json: {members},
      text: () =>
        table(
          ['Data set', 'Member'],
          members.map(({dataset, member}) => [dataset, member]),
        ),
    }
  }
}
