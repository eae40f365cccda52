import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import {encodingFlag, formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {formatFiles} from '../../core/check/format'
import {IDL_FILE} from '../../core/formats/idl/reader'
import {counted} from '../../core/model/wording'

export default class Format extends ErxCommand {
  static override summary = 'Put IDL files into one layout, keeping every comment.'
  static override description = 'A file with a syntax error is left as it is.'
  static override examples = ['erx idl format idl', 'erx idl format --check']
  static override args = {
    path: argument({description: 'IDL files, or folders of them.', multiple: true, default: ['.']}),
  }
  static override flags = {
    check: Flags.boolean({summary: 'Write nothing; fail where a file is not formatted.'}),
    encoding: encodingFlag,
    format: formatFlag,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Format)
    const paths = await this.files(args.path, IDL_FILE, 'IDL file')
    const {files, diagnostics} = formatFiles(paths, flags.check, flags.encoding)
    return {
      json: {files},
      text: () => files,
      diagnostics,
      notices: [`${files.length} of ${counted(paths.length, 'file')} ${flags.check ? 'would change' : 'changed'}.`],
      failure: failureFrom(diagnostics),
    }
  }
}
