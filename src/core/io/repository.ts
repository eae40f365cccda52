import {readFileSync, realpathSync} from 'node:fs'
import {basename, dirname, join, relative, resolve, sep} from 'node:path'
import {isWithin, statOf} from './find-files'

/** Where GitHub Actions and GitLab say that they have put the sources. */
const CHECKOUT_VARIABLES = ['GITHUB_WORKSPACE', 'CI_PROJECT_DIR']

/**
 * Gives a function that names a file from the root of the working directory's repository, with slashes, or by its
 * absolute path if it lies outside. It needs no git, which a CI image may lack.
 */
export function repositoryNames(): (file: string) => string {
  const cwd = realPath('.') ?? process.cwd()
  const ownRoot = rootOfWork(cwd)
  const nameOf = (file: string): string => {
    const places = placesOf(file)
    const [real = resolve(file)] = places
    const root = ownRoot ?? rootAbove(real) ?? cwd
    const inside = places.find((place) => isWithin(root, place))
    return inside ? relative(root, inside).replaceAll(sep, '/') || '.' : real
  }
  const names = new Map<string, string>()
  return (file) => {
    const name = names.get(file) ?? nameOf(file)
    names.set(file, name)
    return name
  }
}

/** A CI job reports to the repository that it checked out, even from a submodule, or if that came without `.git`. */
function rootOfWork(cwd: string): string | undefined {
  const checkout = CHECKOUT_VARIABLES.map((name) => process.env[name] && realPath(process.env[name])).find(
    (folder) => folder && isWithin(folder, cwd),
  )
  const root = rootAbove(cwd)
  if (!checkout || !root || root === checkout) return root ?? checkout
  return isSubmodule(root) ? (rootOfWork(dirname(root)) ?? root) : root
}

/** In a worktree or a submodule, `.git` is a file. */
function rootAbove(path: string): string | undefined {
  return statOf(join(path, '.git')) ? path : dirname(path) === path ? undefined : rootAbove(dirname(path))
}

function isSubmodule(root: string): boolean {
  try {
    return /^gitdir:.*\/modules\/(?!.*\/worktrees\/)/.test(readFileSync(join(root, '.git'), 'utf8'))
  } catch {
    return false
  }
}

/** The absolute paths of a file that need not exist: first with every link followed, then with ever fewer. */
function placesOf(path: string): string[] {
  const folder = dirname(path)
  const throughFolder = folder === path ? [] : placesOf(folder).map((place) => join(place, basename(path)))
  return [realPath(path) ?? [], throughFolder].flat()
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}
