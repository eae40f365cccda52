import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {environmentArgs} from '../../cli/topics/environment'
import {removeEnvironment} from '../../core/deploy/environments'

export default class Remove extends ErxCommand {
  static override summary = 'Remove a deployment environment from erx.config.json.'
  static override description = 'What is deployed there, and its history, stay.'
  static override examples = ['erx environment remove test']
  static override args = environmentArgs

  protected async execute(): Promise<Outcome> {
    const {name} = (await this.parse(Remove)).args
    await removeEnvironment(this.workspace, name)
    return {json: {removed: name}, text: () => [`Removed environment ${name}.`]}
  }
}
