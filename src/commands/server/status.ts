import * as Flags from '@oclif/core/flags'
import {setTimeout as sleep} from 'node:timers/promises'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {serverFlags, statusesOf, withServer} from '../../cli/topics/server'
import {perReplica, statusScreens} from '../../cli/topics/server-status'

export default class Status extends ErxCommand {
  static override summary = 'Show the parameters and the state of a running server, as ERXM does.'
  static override examples = ['erx server status', 'erx server status --server localhost:1972@RPC/SRV2/CALLNAT --watch']
  static override flags = {
    ...serverFlags,
    watch: Flags.boolean({summary: 'Show it again every second, until interrupted.', exclusive: ['json']}),
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(Status)
    return withServer(flags, async (transport) => {
      for (;;) {
        const servers = await statusesOf(transport, 'status')
        if (!flags.watch || !terminal.canShowResults)
          return {json: {servers}, text: () => perReplica(servers, statusScreens)}
        terminal.redraw(perReplica(servers, statusScreens))
        await sleep(1000)
      }
    })
  }
}
