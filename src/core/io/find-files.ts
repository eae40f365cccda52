import glob from 'fast-glob'
import {type Stats, existsSync, realpathSync, statSync} from 'node:fs'
import {isAbsolute, join, relative, resolve, sep} from 'node:path'
import {Failure, UsageError, fileFailure} from './failure'

const SKIPPED_FOLDERS = ['**/node_modules/**', '**/.*/**']

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path)
  } catch {
    return undefined
  }
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}

/** Relative to the working directory where it lies below that, else absolute. */
export function displayPath(path: string): string {
  const prefix = join(process.cwd(), sep)
  const absolute = isAbsolute(path) ? path : resolve(path)
  return absolute.startsWith(prefix) ? absolute.slice(prefix.length) : `${absolute}${sep}` === prefix ? '.' : absolute
}

export function compareText(left: string, right: string): number {
  return left < right ? -1 : left > right ? 1 : 0
}

/** The files below `folder` whose name matches, sorted. Each linked folder is entered once, so a loop does no harm. */
export function filesBelow(folder: string, name: RegExp, entered: Set<string> = new Set()): string[] {
  const files: string[] = []
  try {
    const real = realpathSync(folder)
    if ([...entered].some((earlier) => isWithin(earlier, real) || isWithin(real, earlier))) return []
    entered.add(real)
    const options = {
      cwd: folder,
      ignore: SKIPPED_FOLDERS,
      objectMode: true,
      onlyFiles: false,
      followSymbolicLinks: false,
    } as const
    const prefix = folder === '.' ? '' : join(folder, sep)
    for (const entry of glob.sync('**', options)) {
      const path = prefix + (sep === '/' ? entry.path : entry.path.replaceAll('/', sep))
      const isLink = entry.dirent.isSymbolicLink()
      if (isLink && isFolder(path)) for (const file of filesBelow(path, name, entered)) files.push(file)
      else if ((isLink || entry.dirent.isFile()) && name.test(entry.name)) files.push(path)
    }
  } catch (error) {
    throw fileFailure('read', (error as NodeJS.ErrnoException).path ?? folder, error)
  }
  return files.sort(compareText)
}

/** `/Project/x.idl` means a file of the workspace, unless that absolute path exists. */
export function inWorkspace(path: string, workspace: string): string {
  const project = /^\/([^/]+)/.exec(path)?.[1]
  if (!project || existsSync(path)) return path
  return existsSync(join(workspace, path)) || isFolder(join(workspace, project))
    ? displayPath(join(workspace, path))
    : path
}

/** Expands `*` and `**`, for shells and pipelines that do not. An argument that names nothing is a usage error. */
export function expandArguments(patterns: readonly string[], workspace: string): string[] {
  const paths = patterns.flatMap((given) => {
    if (given === '-') return [given]
    const found = [given, ...(given.startsWith('/') ? [displayPath(join(workspace, given))] : [])].map(matchesOf).find((list) => list.length > 0)
    if (!found) throw new UsageError(`${given}: no such file or folder`, undefined, 'path-not-found')
    return found
  })
  return [...new Map(paths.map((path) => [resolve(path), path])).values()]
}

function matchesOf(pattern: string): string[] {
  if (existsSync(pattern)) return [pattern]
  if (!pattern.includes('*')) return []
  const escaped = pattern.replaceAll(sep, '/').replace(/[^*]+/g, (part) => glob.escapePath(part))
  return glob.sync(escaped, {onlyFiles: false, caseSensitiveMatch: false, suppressErrors: true}).sort(compareText)
}

/** Files stand for themselves, whatever their name; folders for the matching files below them. */
export function collectFiles(paths: readonly string[], name: RegExp, kind: string): string[] {
  const files = paths.flatMap((path) => (isFolder(path) ? filesBelow(path, name) : [path]))
  if (files.length === 0) throw new Failure('no-input', `no ${kind} in ${paths.join(', ')}`)
  return [...new Map(files.map((file) => [resolve(file), file])).values()]
}

/** A name from a file's content, made safe as one part of a path on every system. */
export function safeFileName(name: string): string {
  const safe = name.replace(/[^\p{L}\p{N}#@$&+_-]/gu, '_').slice(0, 128) || '_'
  return /^(con|prn|aux|nul|(com|lpt)\d)$/i.test(safe) && process.platform === 'win32' ? `${safe}_` : safe
}
