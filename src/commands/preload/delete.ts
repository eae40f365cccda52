import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {PreloadCommand, folderFlags, listJson, listNameArgs} from '../../cli/topics/preload'
import {Failure, UsageError} from '../../core/io/failure'
import {parseListName} from '../../core/preload/list-folder'

export default class Delete extends PreloadCommand {
  static override summary = 'Delete a preload list, once its name is confirmed.'
  static override examples = ['erx preload delete HOT', 'erx preload delete HOT --confirm HOT']
  static override args = listNameArgs
  static override flags = {
    confirm: Flags.string({summary: 'The name again, in place of typing it.', helpValue: 'NAME'}),
    ...folderFlags,
  }

  protected async execute(terminal: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Delete)
    const name = parseListName(args.name)
    const folder = this.folder(flags)
    const {path} = folder.require(name).source
    if (flags.confirm === undefined && !terminal.canPrompt)
      throw new UsageError(`there is no terminal to ask at; add --confirm ${name}`)
    const answer = flags.confirm ?? (await terminal.ask(`Type ${name} to delete ${path}: `))
    if (answer.trim().toUpperCase() !== name)
      throw new Failure('not-confirmed', `"${answer}" is not ${name}; nothing was deleted`)
    const list = await folder.locked(name, () => {
      const current = folder.require(name)
      folder.remove(current)
      return current
    })
    return {json: listJson(list), text: () => [`Deleted ${path}.`]}
  }
}
