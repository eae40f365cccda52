import {readdirSync} from 'node:fs'
import {dirname, join, resolve} from 'node:path'
import type {Encoding} from '../../io/encoding'
import {isFolder, statOf} from '../../io/find-files'
import {readSource} from '../../io/source-file'
import type {CopyOptions} from './preprocessor'

export const COBOL_FILE = /\.(cbl|cob|cobol|cpy|copy)$/i

const EXTENSIONS = ['.cpy', '.copy', '.dcl', '.inc', '', '.cbl', '.cob']

/** The file of a copybook among `names`, in any letter case. A program does not copy itself. */
export function copybookAmong(
  names: readonly string[],
  copybook: string,
  isUsable: (name: string) => boolean,
): string | undefined {
  return EXTENSIONS.flatMap((extension) =>
    names.filter((name) => name.toLowerCase() === `${copybook}${extension}`.toLowerCase()),
  ).find(isUsable)
}

/** Looks along the copy path, then beside the source. A name is matched against a folder's entries, so it cannot lead out of it. */
export function copybookFinder(copyPath: readonly string[], encoding?: Encoding): CopyOptions['findCopybook'] {
  const listings = new Map<string, string[]>()
  const list = (folder: string): string[] => {
    if (!listings.has(folder)) listings.set(folder, isFolder(folder) ? readdirSync(folder).sort() : [])
    return listings.get(folder) ?? []
  }
  return (name, library, from) => {
    const roots = [...copyPath, dirname(from.path)]
    const libraries = roots.flatMap((root) =>
      list(root).flatMap((entry) => (entry.toLowerCase() === library?.toLowerCase() ? join(root, entry) : [])),
    )
    for (const folder of [...libraries, ...roots]) {
      const isUsable = (entry: string): boolean =>
        statOf(join(folder, entry))?.isFile() === true &&
        !(/\.(cbl|cob)$/i.test(entry) && resolve(folder, entry) === resolve(from.path))
      const found = copybookAmong(list(folder), name, isUsable)
      if (found) return readSource(join(folder, found), encoding)
    }
    return undefined
  }
}
