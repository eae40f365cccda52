import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {environmentArgs, settingFlags, settingsOf} from '../../cli/topics/environment'
import {addEnvironment} from '../../core/deploy/environments'

export default class Add extends ErxCommand {
  static override summary = 'Add a deployment environment to erx.config.json.'
  static override description = 'An environment says where an RPC server keeps its mappings. It never holds a password.'
  static override examples = [
    'erx environment add test --type folder --path ../eci/mappings',
    'erx environment add prod --type zosmf --url https://zos.example --dataset ENTIREX.SVM.KSDS --codepage IBM-1047',
  ]
  static override args = environmentArgs
  static override flags = {
    ...settingFlags,
    type: {...settingFlags.type, required: true},
    force: Flags.boolean({summary: 'Replace an environment of that name.'}),
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Add)
    const settings = await addEnvironment(this.workspace, args.name, settingsOf(flags, this.workspace), flags.force)
    return {json: {environments: [{name: args.name, ...settings}]}, text: () => [`Added environment ${args.name}.`]}
  }
}
