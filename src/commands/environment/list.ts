import {ErxCommand} from '../../cli/base-command'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {type NamedEnvironment, environmentNamed, storedEnvironments} from '../../core/deploy/environments'
import {Config} from '../../core/io/config'
import {type Diagnostic, diagnosticsOf} from '../../core/model/diagnostic'
import {append} from '../../core/model/lists'

export default class List extends ErxCommand {
  static override summary = 'List the deployment environments, and check their settings.'
  static override examples = ['erx environment list']

  protected async execute(): Promise<Outcome> {
    await this.parse(List)
    const config = Config.find(this.workspace)
    const valid: NamedEnvironment[] = []
    const diagnostics: Diagnostic[] = []
    for (const name of storedEnvironments(config).keys()) {
      try {
        valid.push(environmentNamed(config, name))
      } catch (error) {
        append(diagnostics, diagnosticsOf(error, config.source.path))
      }
    }
    const rows = valid.map(({name, environment: each}) => [
      name,
      each.type,
      'path' in each ? each.path : 'url' in each ? `${each.url} ${each.dataset}` : '',
      each.address,
      each.description,
    ])
    return {
      json: {environments: valid.map(({name, environment}) => ({name, ...environment}))},
      text: () => (rows.length > 0 ? table(['Name', 'Type', 'Container', 'Address', 'Description'], rows) : []),
      diagnostics,
      notices:
        rows.length + diagnostics.length === 0
          ? ['There is no environment yet. See "erx environment add --help".']
          : [],
      failure: failureFrom(diagnostics),
    }
  }
}
