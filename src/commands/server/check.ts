import * as Flags from '@oclif/core/flags'
import {argument} from '../../cli/args'
import {ErxCommand} from '../../cli/base-command'
import {encodingFlag, formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/outcome'
import {readSource} from '../../core/io/source-file'
import {checkAttributes} from '../../core/rpc/config/attributes'
import {Settings} from '../../core/rpc/config/settings'

export default class Check extends ErxCommand {
  static override summary = 'Check an RPC server configuration, for erx’s server or the vendor’s.'
  static override examples = [
    'erx server check fixtures/example/server.cfg',
    'erx server check server.cfg --attributes etbfile',
  ]
  static override args = {file: argument({description: 'The configuration file.', required: true})}
  static override flags = {
    attributes: Flags.string({
      summary: 'A broker attribute file, which must define the server’s services.',
      helpValue: 'FILE',
    }),
    encoding: encodingFlag,
    format: formatFlag,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Check)
    const settings = new Settings()
    settings.readFile(this.path(args.file.replace(/^CFG=/i, '')), flags.encoding)
    const workers = settings.finish()
    if (flags.attributes && settings.files.length > 0)
      checkAttributes(settings, readSource(this.path(flags.attributes), flags.encoding))
    const {address, diagnostics} = settings
    const failure = failureFrom(diagnostics)
    return {
      json: {...address, ...workers},
      text: () =>
        failure ? [] : [`${args.file} is in order, for ${address.class}/${address.server}/${address.service}.`],
      diagnostics,
      failure,
    }
  }
}
