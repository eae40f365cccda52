import {type Node, getNodePath, parseTree} from 'jsonc-parser'
import {dirname, isAbsolute, join, relative, resolve, sep} from 'node:path'
import {UsageError} from './failure'
import {displayPath, statOf} from './find-files'
import {JsonFile} from './json-file'
import {SourceFile, readSource} from './source-file'

export const CONFIG_NAME = 'erx.config.json'

const DRIVE = /^[a-z]:/i
const UNC = /^[\\/]{2}[^\\/]/

/** `erx.config.json`. Each job checks the section that it reads, and leaves the others alone. */
export class Config extends JsonFile {
  /** The nearest one from the workspace upward, else from the working directory; else an empty one there. */
  static find(workspace = '.'): Config {
    const path = nearest(resolve(workspace)) ?? nearest(process.cwd())
    return new Config(path ? readSource(displayPath(path)) : new SourceFile(CONFIG_NAME, '{}\n'), 'config-invalid')
  }

  /** A path that is relative to the file. */
  pathTo(path: string): string {
    return displayPath(resolve(dirname(this.source.path), this.forThisSystem(path)))
  }

  /** How the file must spell a path typed in the working directory. One with a `pathFault` stays, to be refused. */
  spellingOf(typed: string): string {
    if (pathFault(typed)) return typed
    const path = withSlashes(typed)
    if (isAbsolute(path)) return sep === '/' ? path : typed
    const way = relative(dirname(this.source.path), path).replaceAll(sep, '/') || '.'
    if (way.includes('\\'))
      throw new UsageError(`${CONFIG_NAME} cannot name ${way}, since it takes a backslash for a separator`)
    return DRIVE.test(way) && !isAbsolute(way) ? `./${way}` : way
  }

  /** Only what a person wrote in the file is translated. erx's own state spells names exactly as the disk does. */
  private forThisSystem(path: string): string {
    const fault = pathFault(path)
    const written = fault || path.includes('\\') ? nodeHolding(path, parseTree(this.source.text)) : undefined
    if (!written) return path
    return fault ? this.fail(getNodePath(written), fault) : withSlashes(path)
  }
}

/** Windows and Linux share one configuration, so a backslash separates on both. */
export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/')
}

/** Why a path of the configuration cannot be followed. Linux would take each of these for the name of a new folder. */
export function pathFault(path: string, platform: NodeJS.Platform = process.platform): string | undefined {
  if (/[\b\f\n\r\t]/.test(path))
    return 'the path holds a control character, which is how JSON reads \\b, \\f, \\n, \\r and \\t; separate folders with /'
  const kind = DRIVE.test(path) ? 'a path with a drive letter' : UNC.test(path) ? 'a UNC path' : undefined
  return kind && platform !== 'win32' ? `${kind} works only on Windows; write a relative path` : undefined
}

function nodeHolding(text: string, node?: Node): Node | undefined {
  if (node?.value === text) return node
  return node?.children?.map((child) => nodeHolding(text, child)).find(Boolean)
}

function nearest(folder: string): string | undefined {
  const path = join(folder, CONFIG_NAME)
  return statOf(path) ? path : dirname(folder) === folder ? undefined : nearest(dirname(folder))
}
