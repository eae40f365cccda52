import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {PreloadCommand, folderFlags, listJson, listNameArgs, systemFileFlags} from '../../cli/topics/preload'
import {faultsOf} from '../../core/formats/preload/list-file'
import {parseListName} from '../../core/preload/list-folder'

export default class Show extends PreloadCommand {
  static override summary = 'Show the entries of a preload list.'
  static override examples = ['erx preload show HOT']
  static override args = listNameArgs
  static override flags = {...systemFileFlags, ...folderFlags}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Show)
    const list = this.folder(flags).require(parseListName(args.name))
    const json = listJson(list, this.systemFiles(flags))
    const rows = json.entries.map(({library, object, dbid, fnr, resident}) => [
      library,
      object,
      dbid,
      fnr,
      resident ? 'Y' : 'N',
    ])
    const diagnostics = faultsOf(list)
    return {
      json,
      text: () => table(['Library', 'Object', 'DBID', 'FNR', 'R'], rows),
      diagnostics,
      failure: failureFrom(diagnostics),
    }
  }
}
