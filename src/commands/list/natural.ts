import {ErxCommand} from '../../cli/base-command'
import {encodingFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {naturalArgs, naturalFlags} from '../../cli/topics/generators'
import {selectSubprograms} from '../../core/extract/natural'
import {expandArguments} from '../../core/io/path-arguments'

export default class ListNatural extends ErxCommand {
  static override summary = 'List the Natural subprograms that IDL can be extracted from.'
  static override examples = ['erx list natural Natural-Libraries']
  static override args = naturalArgs
  static override flags = {...naturalFlags, encoding: encodingFlag}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(ListNatural)
    const sources = {
      paths: await expandArguments(args.path, this.workspace),
      library: flags.library,
      encoding: flags.encoding,
    }
    const selected = selectSubprograms({sources, objects: flags.object})
    const objects = selected.libraries.flatMap(({library, subprograms}) =>
      subprograms.map(({name, type, path}) => ({library: library.name, name, type, source: path})),
    )
    const diagnostics = selected.diagnostics()
    return {
      json: {objects},
      text: () =>
        table(
          ['Library', 'Subprogram', 'Source'],
          objects.map(({library, name, source}) => [library, name, source]),
        ),
      diagnostics,
      failure: failureFrom(diagnostics),
    }
  }
}
