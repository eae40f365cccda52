import type {Entry} from '../formats/preload/entry'
import {type ListFile, emptyList, lineFor} from '../formats/preload/list-file'
import {parseNamePattern} from '../model/name-pattern'
import {type Destination, listExists} from './edit'
import type {ListFolder} from './list-folder'
import {type SystemFiles, withSystemFile} from './system-files'

/** SYSBPM's own objects are in a pool only because someone was looking at it. */
export function objectFilter(libraries: string, objects: string): (library: string, object: string) => boolean {
  const [isLibrary, isObject] = [parseNamePattern(libraries), parseNamePattern(objects)]
  return (library, object) => library !== 'SYSBPM' && isLibrary(library) && isObject(object)
}

/** A list that replaces another keeps that one's header and layout. */
export function saveGenerated(
  folder: ListFolder,
  {name, like, force}: Destination,
  entries: readonly Entry[],
  files: SystemFiles,
): Promise<ListFile> {
  return folder.locked(name, () => {
    const replaced = folder.find(name)
    if (replaced && !force) throw listExists(replaced)
    const empty = emptyList(replaced?.source.path ?? folder.pathForNew(name), like ?? replaced)
    const list = {...empty, body: entries.map((entry) => lineFor(empty, withSystemFile(entry, files)))}
    folder.save(list)
    return list
  })
}
