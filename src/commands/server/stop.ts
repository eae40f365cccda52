import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {serverFlags, statusesOf, withServer} from '../../cli/topics/server'
import {perReplica, statisticsLines} from '../../cli/topics/server-status'

export default class Stop extends ErxCommand {
  static override summary = 'Stop a server, once the calls in hand are finished.'
  static override examples = ['erx server stop']
  static override flags = serverFlags

  protected async execute(): Promise<Outcome> {
    const servers = await withServer((await this.parse(Stop)).flags, (transport) => statusesOf(transport, 'stop'))
    return {json: {servers}, text: () => perReplica(servers, statisticsLines)}
  }
}
