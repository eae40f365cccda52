import {readdirSync, rmSync} from 'node:fs'
import {basename, dirname, join, resolve} from 'node:path'
import {LIBRARY_ROOT, projectAround} from '../formats/natural/layout'
import {objectNameFault} from '../formats/preload/entry'
import {type ListFile, listKind, listText, parseList} from '../formats/preload/list-file'
import {writeAtomic} from '../io/atomic-write'
import type {Encoding} from '../io/encoding'
import {Failure, UsageError, fileFailure} from '../io/failure'
import {SKIPPED_FOLDER, displayPath, filesBelow, isFolder, statOf} from '../io/find-files'
import {lockOf, withLock} from '../io/lock'
import {encodeSource, readSource} from '../io/source-file'
import {type Diagnostic, diagnosticsOf, warningAt} from '../model/diagnostic'
import {append} from '../model/lists'
import type {NameTest} from '../model/name-pattern'
import {listed} from '../model/wording'

const LIBRARY = 'SYSBPM'
const SEARCH_DEPTH = 4

export const nameOf = (path: string): string => basename(path).slice(0, -4).toUpperCase()

export function parseListName(text: string): string {
  const name = text.toUpperCase().replace(/\.NST$/, '')
  // Natural allows a slash in a name, but no file can have one.
  const fault = objectNameFault(name) ?? (name.includes('/') ? `"${name}" cannot be the name of a file` : undefined)
  if (fault) throw new UsageError(fault)
  return name
}

/** Reads a Text object that must be a preload list. */
export function readList(path: string, encoding?: Encoding): ListFile {
  const source = readSource(path, encoding)
  const kind = listKind(source)
  if (kind === 'MPL')
    throw new Failure('message-pool-list', `${path} is a message pool list (**MPL**), which erx does not handle`)
  if (!kind)
    throw new Failure(
      'not-a-preload-list',
      `${path} is a Text object without **BPL** in its first line, so erx leaves it alone`,
    )
  return parseList(source)
}

/** The folder that holds the preload lists, among other Text objects. */
export class ListFolder {
  readonly path: string

  constructor(
    given: string | undefined,
    private readonly encoding?: Encoding,
  ) {
    this.path = given ?? libraryFolder()
    if (statOf(this.path)?.isDirectory() === false) throw new UsageError(`${this.path} is not a folder`)
  }

  find(name: string): ListFile | undefined {
    const [path, rival] = this.texts().filter((each) => nameOf(each) === name)
    if (rival)
      throw new Failure('duplicate-object', `${name} is both ${path ?? ''} and ${rival}`, {
        hint: 'Remove one, or name its folder with --dir.',
      })
    return path === undefined ? undefined : readList(path, this.encoding)
  }

  require(name: string): ListFile {
    const list = this.find(name)
    if (list) return list
    const names = this.all(() => true).lists.map(({source}) => nameOf(source.path))
    throw new Failure('list-not-found', `there is no preload list ${name} in ${this.path}`, {
      hint: names.length > 0 ? `It holds ${listed(names)}.` : undefined,
    })
  }

  all(selects: NameTest): {lists: ListFile[]; diagnostics: Diagnostic[]} {
    const diagnostics: Diagnostic[] = []
    const lists = this.texts()
      .filter((path) => selects(nameOf(path)))
      .flatMap((path) => {
        try {
          return readList(path, this.encoding)
        } catch (error) {
          const code = error instanceof Failure && error.code
          if (code === 'message-pool-list')
            diagnostics.push(
              warningAt(path, code, `${nameOf(path)} is a message pool list (**MPL**), which erx does not handle`),
            )
          else if (code !== 'not-a-preload-list') append(diagnostics, diagnosticsOf(error, path))
          return []
        }
      })
    return {lists, diagnostics}
  }

  /** Beside the other Text objects, or in the folder that the library's layout has for them. */
  pathForNew(name: string): string {
    const folders = [...new Set(this.texts().map(dirname))]
    const usual = ['Texts', 'SRC'].map((each) => join(this.path, each)).find(isFolder)
    return join(usual ?? (folders.length === 1 ? folders[0] : undefined) ?? this.path, `${name}.NST`)
  }

  /** Runs `work` while no other run changes the list of that name. */
  locked<T>(name: string, work: () => T): Promise<T> {
    return withLock(lockOf(join(this.path, name)), work)
  }

  save(list: ListFile): void {
    const {path, storage} = list.source
    writeAtomic(path, encodeSource(path, listText(list), storage))
  }

  remove({source}: ListFile): void {
    try {
      rmSync(source.path)
    } catch (error) {
      throw fileFailure('write', source.path, error)
    }
  }

  private texts(): string[] {
    return statOf(this.path) ? filesBelow(this.path, /\.NST$/i) : []
  }
}

/** The SYSBPM library at, below or in the project around the working directory; failing that, ./SYSBPM. */
function libraryFolder(): string {
  const here = resolve('.')
  const inside = /^.*[\\/]SYSBPM(?=$|[\\/])/i.exec(here)?.[0]
  const project = projectAround(here)
  const around = project ? [join(project, LIBRARY_ROOT, LIBRARY), join(project, LIBRARY)].filter(isFolder) : []
  const found = (inside ? [inside] : around.length > 0 ? around : librariesBelow(here, SEARCH_DEPTH)).map(displayPath)
  if (found.length > 1)
    throw new UsageError(`there are several ${LIBRARY} libraries: ${listed(found)}`, 'Choose one with --dir.')
  return found[0] ?? LIBRARY
}

function librariesBelow(folder: string, depth: number): string[] {
  try {
    const names = readdirSync(folder, {withFileTypes: true}).flatMap((entry) =>
      entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name) ? entry.name : [],
    )
    return names.flatMap((name) =>
      name.toUpperCase() === LIBRARY
        ? join(folder, name)
        : depth > 1
          ? librariesBelow(join(folder, name), depth - 1)
          : [],
    )
  } catch {
    return []
  }
}
