import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {argument} from '../../cli/positional-argument'
import {PreloadCommand, folderFlags, listJson} from '../../cli/topics/preload'
import {compareText} from '../../core/io/find-files'
import {parseNamePattern} from '../../core/model/name-pattern'

export default class List extends PreloadCommand {
  static override summary = 'List the preload lists.'
  static override examples = ['erx preload list', "erx preload list 'ON*'"]
  static override args = {pattern: argument({description: 'A name, in asterisk notation.', default: '*'})}
  static override flags = folderFlags

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(List)
    const folder = this.folder(flags)
    const {lists: found, diagnostics} = folder.all(parseNamePattern(args.pattern))
    const lists = found
      .map((list) => listJson(list))
      .map(({name, file, entries}) => ({name, file, entries: entries.length}))
      .sort((a, b) => compareText(a.name, b.name))
    return {
      json: {lists},
      text: () =>
        lists.length > 0
          ? table(
              ['Name', 'Entries', 'File'],
              lists.map(({name, file, entries}) => [name, entries, file]),
            )
          : [],
      diagnostics,
      notices: lists.length > 0 ? [] : [`No preload list in ${folder.path} matches ${args.pattern}.`],
      failure: failureFrom(diagnostics),
    }
  }
}
