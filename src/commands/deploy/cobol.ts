import * as Flags from '@oclif/core/flags'
import {encodingFlag, formatFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {DeployCommand, changeFlags, idlArgs, targetFlags} from '../../cli/topics/deploy'
import {changeReport, containerNotices, planLines} from '../../cli/topics/deploy-plan'
import {removalDiagnostics, removalWarnings} from '../../cli/topics/deploy-removals'
import {refuseErxRecords} from '../../core/deploy/workspace'

export default class DeployCobol extends DeployCommand {
  static override summary = 'Deploy the server mapping files (.svm) of IDL files.'
  static override description =
    'Checks every input, prints the plan, applies it and reads it back. An IDL file without its .svm is undeployed, and so is a program whose record is gone.'
  static override examples = [
    'erx deploy cobol idl/orders.idl --environment test',
    'erx deploy cobol idl --environment prod --rpcuser DEPLOY1 --dry-run',
    'erx -deploy:cobol /Shop/idl/orders.idl -environment zos.example:3980@RPC/SRV1/DEPLOYMENT',
  ]
  static override args = idlArgs
  static override flags = {
    ...targetFlags,
    ...changeFlags,
    'no-undeploy': Flags.boolean({summary: 'Fail, and change nothing, where a mapping would be removed.'}),
    force: Flags.boolean({summary: 'Replace the load.jcl of an export although someone has edited it.'}),
    encoding: encodingFlag,
    format: formatFlag,
  }

  protected override readonly runKind = 'deploy'

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(DeployCobol)
    return this.withTarget(flags, terminal, async (target) => {
      const workspace = await this.readWorkspace(args.idl, flags.encoding, terminal)
      if (!target.servesErx) refuseErxRecords(workspace, target.name)
      const done = await target.deployment.deploy(workspace, {
        ...this.runOptions(target, flags, terminal),
        undeploy: !flags['no-undeploy'],
        onPlan: (plan) => {
          this.show(terminal, planLines(plan))
          terminal.notices([...removalWarnings(plan, workspace), ...containerNotices(plan, workspace)])
        },
      })
      // As text, they came with the plan.
      const removals = flags.format === 'text' ? [] : removalDiagnostics(done, workspace)
      return {
        ...changeReport(target, done, flags['dry-run'], 'Deployed to'),
        diagnostics: [...workspace.warnings, ...removals],
      }
    })
  }
}
