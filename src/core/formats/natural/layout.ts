import {basename, dirname, join, relative, sep} from 'node:path'
import {isFolder, safeFileName, statOf} from '../../io/find-files'
import {readSource} from '../../io/source-file'

/** The library that a folder's files belong to. Paths are absolute. */
export interface Placement {
  readonly name: string
  readonly folder: string
  /** The NaturalONE project around it. */
  readonly project?: string
  /** Nothing marks it as a library: the folder lends its name. */
  readonly loose: boolean
}

export const LIBRARY_ROOT = 'Natural-Libraries'

const SOURCE_FOLDER =
  /^(SRC|Subprograms|(Parameter|Local|Global) Data Areas|Copycodes|Programs|Subroutines|Functions|Helproutines|Maps|Texts|DDMs)$/

const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false

/** The nearest folder, from `folder` upward, that is the root of a NaturalONE project. */
export function projectAround(folder: string): string | undefined {
  if (basename(folder).toLowerCase() === LIBRARY_ROOT.toLowerCase()) return dirname(folder)
  if (isFile(join(folder, '.natural')) || isFile(join(folder, '.paths'))) return folder
  return dirname(folder) === folder ? undefined : projectAround(dirname(folder))
}

/** docs/natural-sources.md lists the layouts in the order in which they are tried here. */
export function placementOf(folder: string): Placement {
  const project = projectAround(folder)
  const placed = (path: string, loose = false, name = basename(path)): Placement => ({
    name: safeFileName(name.toUpperCase()),
    folder: path,
    project,
    loose,
  })

  const parts = project ? relative(project, folder).split(sep).filter(Boolean) : []
  const [first, second] = parts
  if (project && first) {
    const inRoot = first.toLowerCase() === LIBRARY_ROOT.toLowerCase()
    const declared = declaredLibrary(project, inRoot ? parts.slice(1) : parts)
    if (declared) return placed(join(project, inRoot ? first : '', declared), false, declared)
    if (second && (inRoot || first === 'include')) return placed(join(project, first, second))
    if (!inRoot && !SOURCE_FOLDER.test(first) && !isFolder(join(project, LIBRARY_ROOT)))
      return placed(join(project, first))
  }
  let library: string | undefined
  for (let path = folder; dirname(path) !== path && path !== project; path = dirname(path)) {
    const name = basename(path)
    if (name === 'SRC') return placed(dirname(path))
    if (SOURCE_FOLDER.test(name)) library ??= dirname(path)
  }
  return library ? placed(library) : placed(folder, true)
}

/** `.paths` holds lines such as `/LIB/SRC/Sub=LIB`. */
function declaredLibrary(project: string, parts: readonly string[]): string | undefined {
  const file = join(project, '.paths')
  if (!isFile(file)) return undefined
  const path = `/${parts.join('/')}/`
  return [...readSource(file).text.matchAll(/^(?:\/Natural-Libraries)?(\/.+)=([\w#$@-]{1,8}) *$/gm)]
    .map(([, folder = '', library]) => ({folder: folder.replaceAll('\\ ', ' '), library}))
    .filter(({folder}) => path.startsWith(`${folder}/`))
    .sort((a, b) => b.folder.length - a.folder.length)[0]?.library
}
