import * as Flags from '@oclif/core/flags'
import * as v from 'valibot'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {serverFlags, withServer} from '../../cli/topics/server'
import {untilUp} from '../../core/client/connect'
import {checked} from '../../core/rpc/protocol'

export default class Ping extends ErxCommand {
  static override summary = 'Check that a server answers.'
  static override examples = ['erx server ping', 'erx server ping --wait --timeout 10']
  static override flags = {
    ...serverFlags,
    wait: Flags.boolean({summary: 'Keep trying until --timeout, for a server that is starting.'}),
  }

  protected async execute(): Promise<Outcome> {
    const {flags} = await this.parse(Ping)
    const answers = await untilUp(flags.wait ? flags.timeout : 0, () =>
      withServer(flags, (transport) => transport.requestEach('ping', {})),
    )
    const servers = answers.map((answer) => checked(v.object({id: v.string()}), answer))
    return {json: {servers}, text: () => servers.map(({id}) => `Server ${id} answers.`)}
  }
}
