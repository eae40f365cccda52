import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import {directionsFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {naturalArgs, selectedBy} from '../../cli/topics/extract-natural'
import {generatorFlags, generatorOutcome, outFlag} from '../../cli/topics/generators'
import {selectionFlags} from '../../cli/topics/natural-selection'
import {extractNatural} from '../../core/extract/natural'
import {OutputFiles} from '../../core/sources/output-files'

export default class ExtractNatural extends ErxCommand {
  static override summary = 'Extract IDL from Natural subprograms on disk.'
  static override description = 'Writes LIBRARY.idl for each library.'
  static override examples = [
    'erx extract natural Natural-Libraries --out idl',
    "erx extract natural . --library SHOP --object 'ORD*' --out idl",
  ]
  static override args = naturalArgs
  static override flags = {
    directions: directionsFlag,
    redefines: Flags.string({
      summary: 'Extract the REDEFINE that has this field, in place of what it redefines.',
      helpValue: 'FIELD',
      multiple: true,
    }),
    out: outFlag,
    ...generatorFlags,
    ...selectionFlags,
  }

  protected async execute({progress}: Terminal): Promise<Outcome> {
    const {flags} = await this.parse(ExtractNatural)
    const selected = await selectedBy(
      this.operands,
      {flags, workspace: this.workspace, isGiven: this.isGiven},
      progress,
    )
    const output = new OutputFiles(flags.force)
    const extraction = {folder: this.path(flags.out), redefines: flags.redefines ?? [], progress}
    return generatorOutcome(output, extractNatural(selected, extraction, output))
  }
}
