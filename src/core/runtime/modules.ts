import {readdirSync, statSync} from 'node:fs'
import {resolve} from 'node:path'

const SHARED_LIBRARY = /^(.+)\.(?:so|sl|dylib|dll)$/i

export function modulesIn(folders: readonly string[]): {file: string; stem: string}[] {
  return folders
    .filter((folder) => statSync(folder, {throwIfNoEntry: false})?.isDirectory())
    .flatMap((folder) =>
      readdirSync(folder)
        .sort()
        .flatMap((entry) => {
          const stem = SHARED_LIBRARY.exec(entry)?.[1]
          return stem ? {file: resolve(folder, entry), stem} : []
        }),
    )
}
