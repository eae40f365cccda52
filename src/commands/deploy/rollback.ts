import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, changeFlags, targetFlags} from '../../cli/topics/deploy'
import {changeReport, planLines} from '../../cli/topics/deploy-plan'
import {removalWarnings} from '../../cli/topics/deploy-removals'

export default class Rollback extends DeployCommand {
  static override summary = 'Undo the last deployment made from this workspace.'
  static override description =
    'Restores what it replaced or removed, and removes what it added. Each further rollback goes one deployment further back. After an interrupted deployment from this workspace, it undoes that one and no more. A refused deployment is no step.'
  static override examples = ['erx deploy rollback --environment test']
  static override flags = {
    ...targetFlags,
    ...changeFlags,
    force: Flags.boolean({
      summary:
        'Roll back a mapping that someone has, or may have, changed since. Finish another workspace’s interrupted deployment. Replace an edited load.jcl.',
    }),
  }

  protected override readonly runKind = 'rollback'

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(Rollback)
    const {'dry-run': dryRun, force} = flags
    return this.withTarget(flags, terminal, async (target) => {
      const done = await target.deployment.rollBack({
        ...this.runOptions(target, flags, terminal),
        force,
        onPlan: (plan) => {
          this.show(terminal, planLines(plan))
          terminal.notices(removalWarnings(plan))
        },
      })
      const report = changeReport(target, done, dryRun, done.settlesOnly ? 'Recovered' : 'Rolled back')
      const notices = done.settlesOnly
        ? ['A run was interrupted, so this rollback only settles that. The next one goes further back.']
        : done.givesUp
          ? ['The mappings of the interrupted deployment stay as they are. The next rollback goes further back.']
          : []
      return {...report, notices}
    })
  }
}
