import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import {encodingFlag, formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {argument} from '../../cli/positional-argument'
import {checkIdl} from '../../core/check/check'
import {TARGETS} from '../../core/check/targets'
import {IDL_FILE} from '../../core/formats/idl/reader'
import {counted} from '../../core/model/wording'

export default class Check extends ErxCommand {
  static override summary = 'Check IDL files, and the mapping files beside them.'
  static override examples = ['erx idl check idl', 'erx idl check idl --target cics --format github']
  static override args = {
    path: argument({description: 'IDL files, or folders of them.', multiple: true, default: ['.']}),
  }
  static override flags = {
    target: Flags.option({options: TARGETS})({summary: 'Also check the limits of this target.', multiple: true}),
    encoding: encodingFlag,
    format: formatFlag,
  }

  protected async execute({progress}: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Check)
    const files = await this.files(args.path, IDL_FILE, 'IDL file')
    const {programs, diagnostics} = checkIdl({files, targets: flags.target ?? [], encoding: flags.encoding, progress})
    return {
      json: {programs, files: files.length},
      text: () => [`Checked ${counted(programs, 'program')} in ${counted(files.length, 'file')}.`],
      diagnostics,
      failure: failureFrom(diagnostics),
    }
  }
}
