import {ErxCommand} from '../cli/base-command'
import type {Outcome} from '../cli/output/outcome'
import type {Terminal} from '../cli/output/terminal'
import {sgmassArgs, sgmassFlags, sgmassOutcome} from '../cli/topics/sgmass'

export default class Csmass extends ErxCommand {
  static override summary = 'Calculate the RPC buffer sizes of subprograms, parameter data areas or IDL.'
  static override description =
    'Selects and measures as sgmass does, prints the SYSRPC CSMASS report, and writes nothing.'
  static override examples = [
    'erx csmass --source Natural-Libraries',
    'erx csmass ORD-GET --source Natural-Libraries --explain',
  ]
  static override strict = false
  static override args = sgmassArgs
  static override flags = sgmassFlags

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(Csmass)
    return sgmassOutcome({flags, words: this.operands, isGiven: this.isGiven, workspace: this.workspace}, terminal)
  }
}
