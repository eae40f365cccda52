import {chmodSync, closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, rmdirSync} from 'node:fs'
import {dirname, join, resolve} from 'node:path'
import {readIfPresent, writeAtomic} from './atomic-write'
import {Failure, fileFailure} from './failure'
import {isWithin, statOf} from './find-files'

const STAGE = '.erx-transaction'
const JOURNAL = 'commit.json'

interface Journal {
  readonly version: 1
  /** The staged file of each entry is named by its index. */
  readonly files: readonly {readonly path: string; readonly remove: boolean}[]
}

/**
 * Changes several files of a folder as one; null removes a file. The caller holds the folder's lock. All that can run
 * out of space happens before the journal is written, and all after it can be done again by `recoverFiles`.
 */
export function changeFiles(folder: string, changes: ReadonlyMap<string, Uint8Array | null>): void {
  const stage = join(folder, STAGE)
  const files = [...changes].map(([path, content]) => ({path, remove: content === null}))
  try {
    for (const [index, [path, content]] of [...changes].entries()) {
      const existing = statOf(join(folder, path))
      if (existing?.isDirectory())
        throw new Failure('file-unwritable', `cannot write ${join(folder, path)}: it is a folder`)
      if (content === null) continue
      mkdirSync(dirname(join(folder, path)), {recursive: true})
      writeAtomic(join(stage, String(index)), content)
      if (existing) chmodSync(join(stage, String(index)), existing.mode)
    }
    writeAtomic(join(stage, JOURNAL), JSON.stringify({version: 1, files} satisfies Journal))
    syncFolder(stage)
  } catch (error) {
    rmSync(stage, {recursive: true, force: true})
    const {code, message} = fileFailure('write', folder, error)
    throw new Failure(code, `${message.replace(/[\\/]\.erx-transaction[\\/][\w.]+/, '')}; nothing was changed`)
  }
  recoverFiles(folder)
}

export function hasUnfinishedChange(folder: string): boolean {
  return statOf(join(folder, STAGE, JOURNAL)) !== undefined
}

/** Finishes a change that reached its journal, and drops one that did not. */
export function recoverFiles(folder: string): 'finished' | 'undone' | undefined {
  const stage = join(folder, STAGE)
  if (!statOf(stage)) return undefined
  const text = readIfPresent(join(stage, JOURNAL))?.toString()
  const {files = []} = text ? (JSON.parse(text) as Journal) : {}
  const paths = files.map(({path}) => resolve(folder, path))
  if (!paths.every((path) => isWithin(folder, path)))
    throw new Failure('journal-invalid', `${join(stage, JOURNAL)} names a file outside its folder`)
  try {
    // New files first, so that a record on its way from one file to another is never absent.
    for (const [index, path] of paths.entries()) {
      if (statOf(join(stage, String(index)))) renameSync(join(stage, String(index)), path)
    }
    for (const path of paths.filter((_, index) => files[index]?.remove)) rmSync(path, {force: true})
    for (const parent of new Set(paths.map(dirname))) {
      if (!statOf(parent)) continue
      if (readdirSync(parent).length === 0) rmdirSync(parent)
      else syncFolder(parent)
    }
    rmSync(stage, {recursive: true})
  } catch (error) {
    const {code, message} = fileFailure('write', folder, error)
    throw new Failure(code, message, {hint: 'The change is half done. Mend the cause, and the next run finishes it.'})
  }
  return text ? 'finished' : 'undone'
}

function syncFolder(folder: string): void {
  if (process.platform === 'win32') return
  const descriptor = openSync(folder, 'r')
  try {
    fsyncSync(descriptor)
  } finally {
    closeSync(descriptor)
  }
}
