import {ErxCommand} from '../../cli/base-command'
import {directionsFlag, steplibFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/output/outcome'
import {generatorFlags, generatorOutcome, naturalArgs, naturalFlags, outFlag} from '../../cli/topics/generators'
import {extractNatural} from '../../core/extract/natural'
import {expandArguments} from '../../core/io/path-arguments'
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
    ...naturalFlags,
    steplib: steplibFlag,
    directions: directionsFlag,
    out: outFlag,
    ...generatorFlags,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(ExtractNatural)
    const {library, steplib: steplibs, directions, encoding} = flags
    const sources = {paths: await expandArguments(args.path, this.workspace), library, steplibs, directions, encoding}
    const output = new OutputFiles(flags.force)
    return generatorOutcome(output, extractNatural({sources, objects: flags.object}, this.path(flags.out), output))
  }
}
