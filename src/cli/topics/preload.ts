import * as Flags from '@oclif/core/flags'
import {type ListFile, entriesOf} from '../../core/formats/preload/list-file'
import {Config} from '../../core/io/config'
import type {Encoding} from '../../core/io/encoding'
import {Failure} from '../../core/io/failure'
import {existing} from '../../core/io/path-arguments'
import {ListFolder, nameOf, readList} from '../../core/preload/list-folder'
import {type SystemFiles, configuredSystemFiles, parseSystemFile, withSystemFile} from '../../core/preload/system-files'
import {ErxCommand} from '../base-command'
import {encodingFlag, inGroup, parsedFlag} from '../flags'
import {argument} from '../positional-argument'

export const listNameArgs = {name: argument({description: 'The list’s name.', required: true})}

export const folderFlags = {
  dir: Flags.string({
    summary: 'Folder of the lists. By default the tree’s SYSBPM library, else ./SYSBPM.',
    helpValue: 'DIR',
  }),
  encoding: encodingFlag,
}

export const systemFileFlags = inGroup('SYSTEM FILE', {
  fnat: parsedFlag(parseSystemFile)({
    summary: 'For a blank DBID and FNR in a SYS* library other than SYSTEM.',
    helpValue: 'DBID,FNR',
  }),
  fuser: parsedFlag(parseSystemFile)({
    summary: 'For a blank DBID and FNR in any other library.',
    helpValue: 'DBID,FNR',
  }),
})

export const writingFlags = {
  like: Flags.string({
    summary: 'Write a new list in the layout of this one, exported from your system.',
    helpValue: 'FILE',
  }),
  force: Flags.boolean({summary: 'Replace an existing list.'}),
}

/** A command that works on the preload lists of a folder. */
export abstract class PreloadCommand extends ErxCommand {
  protected folder({dir, encoding}: {dir?: string; encoding?: Encoding}): ListFolder {
    return new ListFolder(dir && this.path(dir), encoding)
  }

  protected systemFiles({fnat, fuser}: SystemFiles): SystemFiles {
    const configured = configuredSystemFiles(Config.find(this.workspace))
    return {fnat: fnat ?? configured.fnat, fuser: fuser ?? configured.fuser}
  }

  protected model({like, encoding}: {like?: string; encoding?: Encoding}): ListFile | undefined {
    if (like === undefined) return undefined
    const list = readList(existing(this.path(like)), encoding)
    if (entriesOf(list).length === 0)
      throw new Failure('layout-unknown', `${like} has no entry line that erx can read, so its layout cannot be learnt`)
    return list
  }
}

export function listJson(
  list: ListFile,
  files: SystemFiles = {},
): {name: string; file: string; entries: ReturnType<typeof entriesOf>} {
  const {path} = list.source
  return {name: nameOf(path), file: path, entries: entriesOf(list).map((entry) => withSystemFile(entry, files))}
}
