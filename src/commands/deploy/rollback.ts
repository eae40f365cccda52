import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, changeFlags, changeReport, planLines, targetFlags} from '../../cli/topics/deploy'

export default class Rollback extends DeployCommand {
  static override summary = 'Undo the last deployment made from this workspace.'
  static override description =
    'Restores what it replaced or removed, and removes what it added. Each further rollback goes one deployment further back.'
  static override examples = ['erx deploy rollback --environment test']
  static override flags = {
    ...targetFlags,
    ...changeFlags,
    force: Flags.boolean({summary: 'Roll back a mapping that someone has changed since.'}),
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(Rollback)
    const {'dry-run': dryRun, force} = flags
    return this.withTarget(flags, terminal, async (target) => {
      const changes = await target.deployment.rollBack({
        dryRun,
        force,
        onPlan: (plan) => this.show(terminal, planLines(plan)),
      })
      return changeReport(target, changes, dryRun, 'Rolled back')
    })
  }
}
