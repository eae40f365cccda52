import * as Flags from '@oclif/core/flags'
import {basename} from 'node:path'
import {DeployCommand, changeFlags, changeReport, idlArgs, planLines, targetFlags} from '../../cli/deploy-command'
import {encodingFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/outcome'
import type {Line, Terminal} from '../../cli/terminal'
import type {Change, StoredRecord} from '../../core/deploy/container'
import type {Workspace} from '../../core/deploy/workspace'
import {programId} from '../../core/formats/svm/record'

export default class DeployCobol extends DeployCommand {
  static override summary = 'Deploy the server mapping files (.svm) of IDL files.'
  static override description =
    'Checks every input, prints the plan, applies it and reads it back. An IDL file without its .svm is undeployed, and so is a program whose record is gone.'
  static override examples = [
    'erx deploy cobol fixtures/mappings/orders.idl --environment test',
    'erx deploy cobol idl --environment prod --rpcuser DEPLOY1 --dry-run',
    'erx -deploy:cobol /Shop/idl/orders.idl -environment zos.example:3980@RPC/SRV1/DEPLOYMENT',
  ]
  static override args = idlArgs
  static override flags = {
    ...targetFlags,
    ...changeFlags,
    'no-undeploy': Flags.boolean({summary: 'Fail, and change nothing, where a mapping would be removed.'}),
    encoding: encodingFlag,
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(DeployCobol)
    return this.withTarget(flags, terminal, async (target) => {
      const workspace = await this.readWorkspace(args.idl, flags.encoding, terminal)
      const changes = await target.deployment.deploy(workspace, {
        dryRun: flags['dry-run'],
        undeploy: !flags['no-undeploy'],
        onPlan: (plan, current) => {
          this.show(terminal, planLines(plan))
          terminal.notices([...undeployWarnings(plan, workspace), ...leftoverNotices(plan, current, workspace)])
        },
      })
      return {...changeReport(target, changes, flags['dry-run'], 'Deployed to'), diagnostics: workspace.warnings}
    })
  }
}

function undeployWarnings(plan: readonly Change[], {units}: Workspace): Line[] {
  return plan
    .filter(({action}) => action === 'remove')
    .map(({library, program}) => {
      const unit = units.find(({programs}) => programs.has(programId(library, program)))
      const cause = !unit
        ? 'its IDL file no longer has the program'
        : unit.mappingPath
          ? `${unit.mappingPath} no longer has its record`
          : `${unit.path} has no .svm file`
      return {text: `WARNING: the plan UNDEPLOYS ${library}/${program}, because ${cause}.`, tone: 'red'}
    })
}

/** Records in a server file of an IDL file's name, for programs that the IDL lacks. They may be another's. */
function leftoverNotices(plan: readonly Change[], current: readonly StoredRecord[], {units}: Workspace): Line[] {
  const planned = new Set(plan.flatMap(({before}) => before))
  const files = new Set(
    units.map(({path}) =>
      basename(path)
        .replace(/\.\w+$/, '.svm')
        .toLowerCase(),
    ),
  )
  return current
    .filter((record) => record.library && !planned.has(record) && files.has(record.file?.toLowerCase() ?? ''))
    .map(
      ({library, program, file = ''}) =>
        `${library}/${program} stays in the server's ${file}: none of these IDL files has that program.`,
    )
}
