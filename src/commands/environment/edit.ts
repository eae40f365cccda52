import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {environmentArgs, settingFlags, settingName, settingsOf} from '../../cli/topics/environment'
import {editEnvironment} from '../../core/deploy/environments'
import {UsageError} from '../../core/io/failure'

export default class Edit extends ErxCommand {
  static override summary = 'Change settings of a deployment environment.'
  static override examples = ['erx environment edit prod --codepage IBM-273 --unset ca']
  static override args = environmentArgs
  static override flags = {
    ...settingFlags,
    unset: Flags.string({summary: 'Take a setting out.', helpValue: 'SETTING', multiple: true}),
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Edit)
    const changed = {
      ...Object.fromEntries((flags.unset ?? []).map((flag) => [settingName(flag), undefined])),
      ...settingsOf(flags, this.workspace),
    }
    if (Object.keys(changed).length === 0)
      throw new UsageError('name a setting to change', 'See "erx environment edit --help".')
    const settings = await editEnvironment(this.workspace, args.name, changed)
    return {json: {environments: [{name: args.name, ...settings}]}, text: () => [`Changed environment ${args.name}.`]}
  }
}
