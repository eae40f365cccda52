import {spawnSync} from 'node:child_process'
import {rmSync} from 'node:fs'
import {type ListFile, faultsOf, listKind, listText, parseList} from '../formats/preload/list-file'
import {readIfPresent, writeAtomic} from '../io/atomic-write'
import {Failure} from '../io/failure'
import {statOf} from '../io/find-files'
import {SourceFile, readSource} from '../io/source-file'
import {InputFailure, errorAt, isError} from '../model/diagnostic'
import {duplicatesIn} from './check'
import {type Destination, listToEdit} from './edit'
import type {ListFolder} from './list-folder'
import type {SystemFiles} from './system-files'

/** Edits a draft beside the list. A draft that is wrong stays there, and the next edit goes on with it. */
export async function editInEditor(
  folder: ListFolder,
  destination: Destination,
  files: SystemFiles,
): Promise<ListFile> {
  const original = listToEdit(folder, destination)
  const draft = `${original.source.path}.draft`
  const base = `${draft}.base`
  if (!statOf(draft)) {
    writeAtomic(base, original.source.text)
    writeAtomic(draft, listText(original))
  } else if (statOf(base) && readIfPresent(base)?.toString() !== original.source.text) {
    throw new Failure(
      'changed-since',
      `the list has changed since ${draft} was begun, and saving that would undo the change`,
      {
        hint: 'Take from the draft what you need, delete it, and edit again.',
      },
    )
  }
  const kept = `the list is unchanged, and your text is kept in ${draft} for the next edit`
  runEditor(draft, kept)

  const source = readSource(draft)
  const edited = parseList(source)
  const faults =
    listKind(source) === 'BPL'
      ? [...faultsOf(edited), ...duplicatesIn(edited, files)]
      : [errorAt(draft, 'not-a-preload-list', 'the first line must hold **BPL**')]
  if (faults.some(isError)) throw new InputFailure(faults, kept)

  const list = {...edited, source: new SourceFile(original.source.path, source.text, original.source.storage)}
  await folder.locked(destination.saveAs ?? destination.name, () => {
    if (listToEdit(folder, destination).source.text !== original.source.text)
      throw new Failure('changed-since', `someone changed the list meanwhile; your text is kept in ${draft}`)
    folder.save(list)
  })
  for (const path of [draft, base]) rmSync(path, {force: true})
  return list
}

function runEditor(path: string, kept: string): void {
  const isWindows = process.platform === 'win32'
  const editor = [process.env.VISUAL, process.env.EDITOR].find(Boolean) ?? (isWindows ? 'notepad' : 'vi')
  // The setting may hold options, so a shell splits it. The path travels apart from it.
  const env = {...process.env, ERX_DRAFT: path}
  const {status} = spawnSync(`${editor} ${isWindows ? '"%ERX_DRAFT%"' : '"$ERX_DRAFT"'}`, {
    shell: true,
    stdio: [0, 2, 2],
    env,
  })
  if (status !== 0) throw new Failure('editor-failed', `${editor} ended with status ${status ?? 'unknown'}; ${kept}`)
}
