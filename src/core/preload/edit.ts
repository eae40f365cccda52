import {type Cells, type Entry, entryKey, entryOf, fileNumberFault} from '../formats/preload/entry'
import {type ListFile, type ListLine, emptyList, faultsOf, lineFor} from '../formats/preload/list-file'
import {Failure, UsageError} from '../io/failure'
import {SourceFile} from '../io/source-file'
import {InputFailure} from '../model/diagnostic'
import {isNameRange, parseNamePattern} from '../model/name-pattern'
import type {ListFolder} from './list-folder'
import {type SystemFiles, withSystemFile} from './system-files'

/** `LIB/OBJECT[,DBID,FNR[,Y|N]]`, as typed. */
export interface EntrySpec {
  readonly text: string
  /** Only the values that were given. */
  readonly cells: Cells
}

export interface Edits {
  readonly add: readonly Entry[]
  readonly set: readonly EntrySpec[]
  readonly remove: readonly EntrySpec[]
}

export interface EditTally {
  added: number
  changed: number
  removed: number
}

export function parseSpec(text: string): EntrySpec {
  const [name = '', ...values] = text
    .toUpperCase()
    .split(',')
    .map((part) => part.trim())
  const [, library, object] = /^([^/]+)\/(.+)$/.exec(name) ?? []
  const [dbid = '', fnr = '', resident = ''] =
    values.length === 1 && /^[YN]$/.test(values[0] ?? '') ? ['', '', values[0]] : values
  const fault =
    !library || values.length > 3
      ? 'write LIBRARY/OBJECT[,DBID,FNR[,Y|N]]'
      : (fileNumberFault(dbid, fnr) ?? (/^[YN]?$/.test(resident) ? undefined : 'the resident flag is Y or N'))
  if (fault) throw new UsageError(`${text}: ${fault}`)
  return {text, cells: {library, object, ...(dbid && {dbid, fnr}), ...(resident && {resident})}}
}

export function parseEntry(text: string): Entry {
  const entry = entryOf(parseSpec(text).cells)
  if (typeof entry === 'string') throw new UsageError(`${text}: ${entry}`)
  return entry
}

/** Removes, then sets, then adds. Throws unless the result is a list without faults. */
export function applyEdits(list: ListFile, edits: Edits, files: SystemFiles): {list: ListFile; tally: EditTally} {
  const tally = {added: 0, changed: 0, removed: 0}
  let body = [...list.body]
  const removed = new Set(edits.remove.flatMap((spec) => [...matching(list, body, spec, 'remove')]))
  body = body.filter((line) => !removed.has(line))
  tally.removed = removed.size

  for (const spec of edits.set) {
    const lines = matching(list, body, spec, 'set')
    body = body.map((line) => {
      const entry = lines.has(line)
        ? entryOf({...line.cells, ...spec.cells, library: line.cells?.library, object: line.cells?.object})
        : undefined
      if (typeof entry !== 'object' || JSON.stringify(withSystemFile(entry, files)) === JSON.stringify(line.entry))
        return line
      tally.changed++
      return {
        ...lineFor(list, withSystemFile(entry, files), line),
        cells: {...line.cells, ...spec.cells, library: entry.library, object: entry.object},
      }
    })
  }
  for (const entry of edits.add.map((each) => withSystemFile(each, files))) {
    if (isListed(entry, body, files)) continue
    const last = body.findLastIndex(({cells, entry: other}) => cells ?? other)
    body.splice(last < 0 ? body.length : last + 1, 0, lineFor(list, entry))
    tally.added++
  }

  const result = {...list, body}
  const faults = faultsOf(result)
  if (faults.length > 0)
    throw new InputFailure(faults, 'the list has faults that this edit does not mend; nothing was changed')
  return {list: result, tally}
}

function matching(
  list: ListFile,
  body: readonly ListLine[],
  {text, cells: wanted}: EntrySpec,
  action: 'set' | 'remove',
): Set<ListLine> {
  const [isLibrary, isObject] = [parseNamePattern(wanted.library ?? ''), parseNamePattern(wanted.object ?? '')]
  const named = body.filter(({cells}) => cells && isLibrary(cells.library ?? '') && isObject(cells.object ?? ''))
  const inFile = named.filter(({entry}) => entry?.dbid === Number(wanted.dbid) && entry.fnr === Number(wanted.fnr))
  const isOneName = !isNameRange(text)
  const lines = wanted.dbid && (action === 'remove' || (isOneName && named.length > 1)) ? inFile : named
  if (lines.length > 0) return new Set(lines)
  throw new Failure(
    'entry-not-found',
    `${list.source.path} has no entry ${text.toUpperCase()} to ${action}; nothing was changed`,
    {hint: action === 'set' ? '--add makes a new one.' : undefined},
  )
}

/** Adding what is there already is no fault, so that a script can run twice. */
function isListed(entry: Entry, body: readonly ListLine[], files: SystemFiles): boolean {
  const twin = body
    .flatMap((line) =>
      line.entry?.object === entry.object && line.entry.library === entry.library
        ? withSystemFile(line.entry, files)
        : [],
    )
    .find((other) => entryKey(other) === entryKey(entry) || other.dbid === null || entry.dbid === null)
  if (twin && (twin.resident !== entry.resident || (twin.dbid === null && entry.dbid !== null))) {
    throw new Failure(
      'entry-exists',
      `${entry.library}/${entry.object} is in the list with other values; nothing was changed`,
      {hint: '--set changes them.'},
    )
  }
  return twin !== undefined
}

export interface Destination {
  readonly name: string
  readonly saveAs?: string
  readonly like?: ListFile
  readonly force: boolean
}

/** The list to edit: the stored one or a new one, at the path where it will be saved. */
export function listToEdit(folder: ListFolder, {name, saveAs = name, like, force}: Destination): ListFile {
  const stored = folder.find(name)
  const replaced = saveAs === name ? undefined : folder.find(saveAs)
  if (replaced && !force) throw listExists(replaced)
  const list = stored ?? emptyList(folder.pathForNew(name), like)
  if (saveAs === name) return list
  const path = replaced?.source.path ?? folder.pathForNew(saveAs)
  return {
    ...list,
    head: list.head.filter(({text}) => !text.includes(':NatName')),
    source: new SourceFile(path, list.source.text, list.source.storage),
  }
}

export function listExists({source}: ListFile): Failure {
  return new Failure('list-exists', `${source.path} exists`, {hint: '--force replaces it.'})
}
