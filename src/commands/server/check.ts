import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import {encodingFlag, formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {secret} from '../../cli/output/secrets'
import {argument} from '../../cli/positional-argument'
import {readSource} from '../../core/io/source-file'
import {counted} from '../../core/model/wording'
import {warnOfMissing, warnOfUnenforced} from '../../core/server/config/advisories'
import {checkAttributes} from '../../core/server/config/attributes'
import {checkForErx} from '../../core/server/config/erx-rules'
import {Settings} from '../../core/server/config/settings'
import {nativeSupportFailure} from '../../core/server/workers/native-support'

export default class Check extends ErxCommand {
  static override summary = 'Check an RPC server configuration, for erx’s server or the vendor’s.'
  static override examples = ['erx server check server.cfg', 'erx server check server.cfg --attributes etbfile']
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
    const given = args.file.replace(/^CFG=/i, '')
    // A missing configuration is one of the faults that have a code.
    const file = given.includes('*') ? await this.file(given) : this.path(given)
    settings.readFile(file, flags.encoding)
    const workers = settings.finish()
    const isRead = settings.files.length > 0
    if (isRead) warnOfMissing(settings)
    warnOfUnenforced(settings)
    if (flags.attributes && isRead)
      checkAttributes(settings, readSource(await this.file(flags.attributes), flags.encoding))
    const diagnostics = settings.diagnostics.splice(0)
    const failure = failureFrom(diagnostics)
    if (!failure) checkForErx(settings, secret('brokerpassword'))
    const obstacles = [
      ...settings.diagnostics.map(({file: where, line, message}) => ({message, place: ` (${where}:${line})`})),
      ...[nativeSupportFailure() ?? []].flat().map(({message}) => ({message, place: ''})),
    ]
    const {class: serverClass, server: servername, service} = settings.address
    const verdict =
      diagnostics.length > 0 ? `has no errors and ${counted(diagnostics.length, 'warning')}` : 'is in order'
    return {
      json: isRead
        ? {class: serverClass, servername, service, ...workers, obstacles: obstacles.map(({message}) => message)}
        : {},
      text: () => (failure ? [] : [`${file} ${verdict}, for ${serverClass}/${servername}/${service}.`]),
      diagnostics,
      notices: obstacles.map(({message, place}) => `erx's own server would not start with it: ${message}${place}.`),
      failure,
    }
  }
}
