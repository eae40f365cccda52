import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {environmentArgs, settingFlags, settingsOf} from '../../cli/topics/environment'
import {CONTAINER_TYPES} from '../../core/deploy/environment'
import {type Settings, addEnvironment} from '../../core/deploy/environments'
import {zosmfFromZowe} from '../../core/deploy/zowe-profile'
import {UsageError} from '../../core/io/failure'

export default class Add extends ErxCommand {
  static override summary = 'Add a deployment environment to erx.config.json.'
  static override description = 'An environment says where an RPC server keeps its mappings. It never holds a password.'
  static override examples = [
    'erx environment add test --type folder --path ../eci/mappings',
    'erx environment add prod --type zosmf --url https://zos.example --dataset ENTIREX.SVM.KSDS --codepage IBM-1047',
    'erx environment add prod --from-zowe lpar1.zosmf --dataset ENTIREX.SVM.KSDS',
  ]
  static override args = environmentArgs
  static override flags = {
    ...settingFlags,
    type: {...settingFlags.type, summary: 'The kind of container. Required, except with --from-zowe.'},
    'from-zowe': Flags.string({
      summary: 'Take type and URL from a zosmf profile of Zowe’s team configuration, or from the default one.',
      helpValue: '[PROFILE]',
    }),
    force: Flags.boolean({summary: 'Replace an environment of that name.'}),
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Add)
    const profile = flags['from-zowe']
    if (profile === undefined && flags.type === undefined)
      throw new UsageError(
        'erx environment add needs --type',
        `--type: The kind of container. One of: ${CONTAINER_TYPES.join(', ')}.`,
      )
    const given = settingsOf(flags, this.workspace)
    const all = profile === undefined ? given : this.withZoweProfile(given, profile, terminal)
    const settings = await addEnvironment(this.workspace, args.name, all, flags.force)
    return {json: {environments: [{name: args.name, ...settings}]}, text: () => [`Added environment ${args.name}.`]}
  }

  private withZoweProfile(given: Settings, wanted: string, terminal: Terminal): Settings {
    if (given.url !== undefined || (given.type ?? 'zosmf') !== 'zosmf')
      throw new UsageError('--from-zowe gives the type zosmf and its URL', 'Leave out --type and --url.')
    const {profile, url, skipsVerification} = zosmfFromZowe(this.workspace, wanted || undefined)
    terminal.notice(`Zowe's profile ${profile} gives ${url}.`)
    if (skipsVerification && given.ca === undefined)
      terminal.notice({
        text: 'That profile does not verify certificates, but erx does. If it must trust your own authority, give --ca.',
        tone: 'yellow',
      })
    return {type: 'zosmf', url, ...given}
  }
}
