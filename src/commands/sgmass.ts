import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../cli/base-command'
import type {Outcome} from '../cli/output/outcome'
import type {Terminal} from '../cli/output/terminal'
import {sgmassArgs, sgmassFlags, sgmassOutcome} from '../cli/topics/sgmass'

export default class Sgmass extends ErxCommand {
  static override summary = 'Generate Natural RPC stubs from subprograms, parameter data areas or IDL.'
  static override description = `Writes OUT/LIBRARY/NAME.NSN for each selected object and prints the SYSRPC SGMASS report. The input is never changed. A folder gives its Natural sources, or its IDL files where it has none.`
  static override examples = [
    'erx sgmass --source Natural-Libraries',
    "erx sgmass 'RPC*' 1 --source fuser --library SAGTEST",
    'erx sgmass --source idl/orders.idl --out client',
    'erx sgmass --check --max-length 32000',
  ]
  static override args = sgmassArgs
  static override flags = {
    ...sgmassFlags,
    check: Flags.boolean({summary: 'Write nothing; fail where a stub is missing or stale.', exclusive: ['force']}),
    force: Flags.boolean({summary: 'Replace stubs that a person wrote or edited.'}),
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Sgmass)
    const stubs = {folder: flags.out, check: flags.check, force: flags.force}
    return sgmassOutcome({args, flags, workspace: this.workspace, stubs}, terminal)
  }
}
