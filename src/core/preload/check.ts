import {ObjectLookup} from '../formats/natural/lookup'
import type {NaturalTree} from '../formats/natural/tree'
import {entryKey} from '../formats/preload/entry'
import {type ListFile, faultsOf} from '../formats/preload/list-file'
import {type Diagnostic, errorAt, warningAt} from '../model/diagnostic'
import {type SystemFiles, isSystemLibrary, withSystemFile} from './system-files'

/** Copycodes, texts and DDMs are never loaded into a pool. */
export const CATALOGED_TYPES = 'NPSH7MGLA48'

export function duplicatesIn({source, body}: ListFile, files: SystemFiles): Diagnostic[] {
  const firstOffsets = new Map<string, number>()
  return body.flatMap(({entry, offset}) => {
    if (!entry) return []
    const key = entryKey(withSystemFile(entry, files))
    const first = firstOffsets.get(key) ?? offset
    firstOffsets.set(key, first)
    return first === offset
      ? []
      : errorAt(
          {source, offset},
          'preload-duplicate',
          `${entry.library}/${entry.object} is already listed at line ${source.locate(first).line}`,
        )
  })
}

export function checkLists(lists: readonly ListFile[], files: SystemFiles, tree?: NaturalTree): Diagnostic[] {
  return lists.flatMap((list) => [
    ...faultsOf(list),
    ...duplicatesIn(list, files),
    ...(tree ? missingObjects(list, tree) : []),
  ])
}

function missingObjects({source, body}: ListFile, tree: NaturalTree): Diagnostic[] {
  const lookup = new ObjectLookup(tree)
  const {libraries} = tree
  const unchecked = new Set<string>()
  return body.flatMap(({entry, offset}) => {
    if (!entry || unchecked.has(entry.library)) return []
    const at = {source, offset}
    const namesakes = libraries.filter(({name}) => name === entry.library)
    if (namesakes.some((library) => lookup.holds(library, entry.object, CATALOGED_TYPES))) return []
    if (namesakes.length === 0 && isSystemLibrary(entry.library)) {
      unchecked.add(entry.library)
      return warningAt(
        at,
        'preload-unchecked',
        `system library ${entry.library} is not among the sources, so its entries were not checked`,
      )
    }
    const cause =
      namesakes.length > 0
        ? `${entry.library} has no object ${entry.object} that can be loaded`
        : `the sources have no library ${entry.library}, and so no ${entry.object}`
    return errorAt(at, 'preload-missing-object', cause, {
      hint: `Take it out with --remove ${entry.library}/${entry.object}.`,
    })
  })
}
