import {ErxCommand} from '../../cli/base-command'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import type {Terminal} from '../../cli/output/terminal'
import {naturalArgs, selectedBy} from '../../cli/topics/extract-natural'
import {selectionFlags} from '../../cli/topics/natural-selection'

export default class ListNatural extends ErxCommand {
  static override summary = 'List the Natural subprograms that IDL can be extracted from.'
  static override examples = ['erx list natural Natural-Libraries']
  static override args = naturalArgs
  static override flags = selectionFlags

  protected async execute({progress}: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(ListNatural)
    const selected = await selectedBy(
      this.operands,
      {flags, workspace: this.workspace, isGiven: this.isGiven},
      progress,
    )
    const objects = selected.libraries.flatMap(({library, subprograms}) =>
      subprograms.map(({name, type, path}) => ({library: library.name, name, type, source: path})),
    )
    const diagnostics = selected.diagnostics()
    return {
      json: {objects},
      text: () =>
        table(
          ['Library', flags.type === 'pda' ? 'Data area' : 'Subprogram', 'Source'],
          objects.map(({library, name, source}) => [library, name, source]),
        ),
      diagnostics,
      failure: failureFrom(diagnostics),
    }
  }
}
