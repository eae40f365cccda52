import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {serverFlags, statusesOf, withServer} from '../../cli/topics/server'
import {perReplica} from '../../cli/topics/server-status'
import {UsageError} from '../../core/io/failure'
import {PARAMETERS, SETTABLE, parametersNamed} from '../../core/server/config/parameters'

export default class SetParameters extends ErxCommand {
  static override summary = 'Change the trace level, the worker limits or the deployment service of a running server.'
  static override description =
    'The change lasts until the server stops. The names of ERXMAIN, such as TRLV and MINW, work too.'
  static override examples = ['erx server set tracelevel=Standard', 'erx server set minworkers=2 maxworkers=8']
  static override args = {
    setting: argument({description: `keyword=value, for ${SETTABLE.join(', ')}.`, required: true, multiple: true}),
  }
  static override flags = serverFlags

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(SetParameters)
    const settings = Object.fromEntries(args.setting.map(settingOf))
    const servers = await withServer(flags, (transport) => statusesOf(transport, 'set', settings))
    return {
      json: {servers},
      notices:
        'maxworkers' in settings && servers.some(({server}) => server.endworkers === 'Never')
          ? ['maxworkers does not count while endworkers is never.']
          : [],
      text: () =>
        perReplica(servers, ({server, broker}) => [
          `tracelevel=${server.tracelevel} minworkers=${server.minworkers} maxworkers=${server.maxworkers} endworkers=${server.endworkers} timeout=${broker.timeout}${'deployment' in settings ? ` deployment=${server.deployment ? 'yes' : 'no'}` : ''}`,
        ]),
    }
  }
}

function settingOf(word: string): [string, string] {
  const [key = '', ...rest] = word.split('=')
  const value = rest.join('=')
  const name = parametersNamed(key).find((each) => SETTABLE.includes(each))
  if (!name) throw new UsageError(`${key} cannot be set while a server runs`, `These can: ${SETTABLE.join(', ')}.`)
  if (value === '' || PARAMETERS[name].parse(value) === undefined)
    throw new UsageError(`${name} takes ${PARAMETERS[name].expected}`)
  return [name, value]
}
