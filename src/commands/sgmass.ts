import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../cli/base-command'
import type {Outcome} from '../cli/output/outcome'
import type {Terminal} from '../cli/output/terminal'
import {destinationFlags} from '../cli/topics/destination'
import {sgmassArgs, sgmassFlags, sgmassOutcome} from '../cli/topics/sgmass'

export default class Sgmass extends ErxCommand {
  static override summary = 'Generate Natural RPC stubs from subprograms, parameter data areas or IDL.'
  static override description = `Writes OUT/LIBRARY/NAME.NSN for each selected object and prints the SYSRPC SGMASS report. The input is never changed. A folder gives its Natural sources, or its IDL files where it has none.`
  static override examples = [
    'erx sgmass --source Natural-Libraries',
    "erx sgmass 'RPC*' 1 --source fuser --library SAGTEST",
    'erx sgmass --source idl/orders.idl --out client',
    'erx sgmass --library SHOP --list remote.txt --target-library SHOPCLT --layout project --out .',
    'erx sgmass --check --max-length 32000',
  ]
  static override strict = false
  static override args = sgmassArgs
  static override flags = {
    ...sgmassFlags,
    ...destinationFlags,
    check: Flags.boolean({summary: 'Write nothing; fail where a stub is missing or stale.', exclusive: ['force']}),
    force: Flags.boolean({
      summary: 'Replace stubs that a person wrote or edited, and write into a library that holds their servers.',
    }),
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(Sgmass)
    const stubs = {
      folder: flags.out,
      layout: flags.layout,
      targetLibrary: flags['target-library'],
      check: flags.check,
      force: flags.force,
    }
    return sgmassOutcome(
      {flags, words: this.operands, isGiven: this.isGiven, workspace: this.workspace, stubs},
      terminal,
    )
  }
}
