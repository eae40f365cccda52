import {ErxCommand} from '../../cli/base-command'
import {encodingFlag, formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {mappingTable} from '../../cli/topics/mapping-table'
import {MAPPING_FILE, checkMappingFile} from '../../core/formats/svm/mapping-file'
import {factsOf} from '../../core/formats/svm/record'

export default class Show extends ErxCommand {
  static override summary = 'List the records of server mapping files.'
  static override description =
    'Shows the key, creation time and RPC protocol version of each, and exits 1 on a damaged one.'
  static override examples = ['erx svm show idl/orders.svm']
  static override args = {
    file: argument({description: '.svm or .cvm files, or folders of them.', required: true, multiple: true}),
  }
  static override flags = {encoding: encodingFlag, format: formatFlag}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Show)
    const files = (await this.files(args.file, MAPPING_FILE, 'mapping file')).map((path) =>
      checkMappingFile(path, flags.encoding),
    )
    const mappings = files.flatMap(({path, records}) =>
      records.filter(({fault}) => !fault).map((record) => ({...factsOf(record), file: path, line: record.line})),
    )
    const diagnostics = files.flatMap((file) => file.diagnostics)
    return {json: {mappings}, text: () => mappingTable(mappings), diagnostics, failure: failureFrom(diagnostics)}
  }
}
