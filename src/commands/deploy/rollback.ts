import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, changeFlags, targetFlags} from '../../cli/topics/deploy'
import {changeReport, planLines} from '../../cli/topics/deploy-plan'

export default class Rollback extends DeployCommand {
  static override summary = 'Undo the last deployment made from this workspace.'
  static override description =
    'Restores what it replaced or removed, and removes what it added. Each further rollback goes one deployment further back. After an interrupted run, it undoes that run and no more.'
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
      const done = await target.deployment.rollBack({
        ...this.runOptions(flags, terminal),
        force,
        onPlan: (plan) => this.show(terminal, planLines(plan)),
      })
      const report = changeReport(target, done, dryRun, done.settlesOnly ? 'Recovered' : 'Rolled back')
      const stop = 'The last run was interrupted, so this rollback only settles that. The next one goes further back.'
      return {...report, notices: done.settlesOnly ? [stop] : []}
    })
  }
}
