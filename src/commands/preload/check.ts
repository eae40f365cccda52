import * as Flags from '@oclif/core/flags'
import {formatFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {PreloadCommand, folderFlags, listJson, systemFileFlags} from '../../cli/topics/preload'
import {Failure} from '../../core/io/failure'
import {expandArguments} from '../../core/io/path-arguments'
import {isNameRange, parseNamePattern} from '../../core/model/name-pattern'
import {counted} from '../../core/model/wording'
import {checkLists} from '../../core/preload/check'
import {parseListName} from '../../core/preload/list-folder'
import {openNaturalTree} from '../../core/sources/source-files'

export default class Check extends PreloadCommand {
  static override summary = 'Check preload lists for bad values, duplicates and objects that no longer exist.'
  static override examples = ['erx preload check --source Natural-Libraries']
  static override args = {name: argument({description: 'A list’s name, in asterisk notation.', default: '*'})}
  static override flags = {
    source: Flags.string({
      summary: 'The Natural sources that should hold the objects.',
      helpValue: 'PATH',
      multiple: true,
    }),
    ...systemFileFlags,
    ...folderFlags,
    format: formatFlag,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Check)
    const [folder, files] = [this.folder(flags), this.systemFiles(flags)]
    const found = isNameRange(args.name)
      ? folder.all(parseNamePattern(args.name))
      : {lists: [folder.require(parseListName(args.name))], diagnostics: []}
    if (found.lists.length + found.diagnostics.length === 0)
      throw new Failure('list-not-found', `no preload list in ${folder.path} matches ${args.name}`)
    const tree = flags.source && openNaturalTree(await expandArguments(flags.source, this.workspace), flags.encoding)
    const diagnostics = [...found.diagnostics, ...checkLists(found.lists, files, tree), ...(tree?.diagnostics ?? [])]
    const lists = found.lists.map((list) => listJson(list, files))
    const entries = lists.flatMap((list) => list.entries)
    return {
      json: {
        name: null,
        file: null,
        entries,
        ...(lists.length === 1 && lists[0]),
        lists: lists.map((list) => ({...list, entries: list.entries.length})),
      },
      text: () => [`Checked ${counted(entries.length, 'entry', 'entries')} in ${counted(lists.length, 'list')}.`],
      diagnostics,
      notices: tree ? [] : ['Without --source, it is not checked that the objects exist.'],
      failure: failureFrom(diagnostics),
    }
  }
}
