import {encodingFlag, formatFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, changesJson, containerNotices, idlArgs, planLines, targetFlags} from '../../cli/topics/deploy'
import {differences, namesOf} from '../../core/mappings/plan'
import {counted} from '../../core/model/wording'

export default class Verify extends DeployCommand {
  static override summary = 'Check that a server holds the mappings of the workspace.'
  static override description = 'Lists what a deployment would change, and exits 1 if there is anything.'
  static override examples = ['erx deploy verify idl --environment prod']
  static override args = idlArgs
  static override flags = {...targetFlags, encoding: encodingFlag, format: formatFlag}

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Verify)
    return this.withTarget(flags, terminal, async ({name, deployment}) => {
      const workspace = await this.readWorkspace(args.idl, flags.encoding, terminal)
      const changes = await deployment.deploy(workspace, {
        dryRun: true,
        undeploy: true,
        onPlan: (plan, current) => terminal.notices(containerNotices(plan, current, workspace)),
      })
      const differing = differences(changes)
      return {
        json: {environment: name, changes: changesJson(changes)},
        text: () =>
          differing.length > 0
            ? planLines(differing)
            : [`${name} matches the workspace: ${counted(changes.length, 'mapping')}.`],
        diagnostics: workspace.warnings,
        failure:
          differing.length > 0
            ? {code: 'deployment-differs', message: `${name} differs from the workspace in ${namesOf(differing)}`}
            : undefined,
      }
    })
  }
}
