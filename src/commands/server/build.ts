import {ErxCommand} from '../../cli/base-command'
import {formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {argument} from '../../cli/positional-argument'
import {cobolFlags, outFlag} from '../../cli/topics/generators'
import {BUILDABLE, buildModule} from '../../core/compile/build-module'
import {expandArguments} from '../../core/io/path-arguments'
import {forEachInput} from '../../core/model/diagnostic'

export default class Build extends ErxCommand {
  static override summary = 'Compile COBOL or C programs for erx’s RPC server.'
  static override description =
    'COBOL goes through GnuCOBOL with -std=ibm -fodoslide, to a module named by its PROGRAM-ID. C goes through cc, to a library named by its file.'
  static override examples = ['erx server build cobol --out modules']
  static override args = {file: argument({description: 'Sources, or folders of them.', required: true, multiple: true})}
  static override flags = {out: outFlag, 'copy-path': cobolFlags['copy-path'], format: formatFlag}

  protected async execute({progress}: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Build)
    const paths = await this.files(args.file, BUILDABLE, 'COBOL or C source')
    const copyPath = await expandArguments(flags['copy-path'] ?? [], this.workspace)
    const files: string[] = []
    const diagnostics = forEachInput(paths, (path, index) => {
      progress('Compiling', index + 1, paths.length)
      const {file, warnings} = buildModule(path, this.path(flags.out), copyPath)
      files.push(file)
      return warnings
    })
    return {
      json: {files},
      text: () => files.map((file) => `written    ${file}`),
      diagnostics,
      failure: failureFrom(diagnostics),
    }
  }
}
