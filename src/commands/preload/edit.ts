import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {
  PreloadCommand,
  folderFlags,
  listJson,
  listNameArgs,
  systemFileFlags,
  writingFlags,
} from '../../cli/topics/preload'
import {UsageError} from '../../core/io/failure'
import {counted} from '../../core/model/wording'
import {applyEdits, listToEdit, parseEntry, parseSpec} from '../../core/preload/edit'
import {editInEditor} from '../../core/preload/editor'
import {parseListName} from '../../core/preload/list-folder'
import {LOGICAL_DBID} from '../../core/preload/system-files'

const ENTRY = {helpValue: 'LIB/OBJECT[,DBID,FNR[,Y|N]]', multiple: true} as const

export default class Edit extends PreloadCommand {
  static override summary = 'Create or change a preload list.'
  static override description =
    'Removes, then sets, then adds. With no change given, on a terminal, it opens $EDITOR and checks the result.'
  static override examples = [
    "erx preload edit HOT --add SHOP/ORD-GET,10,32 --remove 'SYSLIB/*'",
    'erx preload edit HOT --set SHOP/ORD-GET,,,N --save-as COLD',
  ]
  static override args = listNameArgs
  static override flags = {
    add: Flags.string({summary: 'Add an entry, resident unless N is given.', ...ENTRY}),
    set: Flags.string({summary: 'Change the values that are given; asterisk notation.', ...ENTRY}),
    remove: Flags.string({summary: 'Remove entries; asterisk notation.', helpValue: 'LIB/OBJECT', multiple: true}),
    'save-as': Flags.string({summary: 'Save under this name, and leave the list as it is.', helpValue: 'NAME'}),
    ...writingFlags,
    ...systemFileFlags,
    ...folderFlags,
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Edit)
    const {add = [], set = [], remove = [], 'save-as': saveAs, force} = flags
    const edits = {add: add.map(parseEntry), set: set.map(parseSpec), remove: remove.map(parseSpec)}
    const destination = {
      name: parseListName(args.name),
      saveAs: saveAs && parseListName(saveAs),
      like: this.model(flags),
      force,
    }
    const [folder, files] = [this.folder(flags), this.systemFiles(flags)]

    if (add.length + set.length + remove.length === 0 && !(saveAs && !terminal.canPrompt)) {
      if (!terminal.canPrompt)
        throw new UsageError('give --add, --set or --remove, since there is no terminal for an editor')
      const json = listJson(await editInEditor(folder, destination, files), files)
      return {json, text: () => [`Saved ${json.file}: ${counted(json.entries.length, 'entry', 'entries')}.`]}
    }
    if (add.length === 0) folder.require(destination.name)
    const {list, tally} = await folder.locked(destination.saveAs ?? destination.name, () => {
      const result = applyEdits(listToEdit(folder, destination), edits, files)
      if (saveAs ?? Object.values(result.tally).some(Boolean)) folder.save(result.list)
      return result
    })
    const json = {...listJson(list, files), ...tally}
    return {
      json,
      text: () => [
        `${json.file}: ${tally.added} added, ${tally.changed} changed, ${tally.removed} removed; ${counted(json.entries.length, 'entry', 'entries')}.`,
      ],
      notices: edits.add.some(({dbid}) => dbid === LOGICAL_DBID)
        ? [`DBID ${LOGICAL_DBID} is reserved for logical files; check that you mean it.`]
        : [],
    }
  }
}
