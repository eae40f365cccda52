import {dirname, join, resolve} from 'node:path'
import {displayPath, statOf} from './find-files'
import {JsonFile} from './json-file'
import {SourceFile, readSource} from './source-file'

export const CONFIG_NAME = 'erx.config.json'

/** `erx.config.json`. Each job checks the section that it reads, and leaves the others alone. */
export class Config extends JsonFile {
  /** The nearest one from the workspace upward, else from the working directory; else an empty one there. */
  static find(workspace = '.'): Config {
    const path = nearest(resolve(workspace)) ?? nearest(process.cwd())
    return new Config(path ? readSource(displayPath(path)) : new SourceFile(CONFIG_NAME, '{}\n'), 'config-invalid')
  }

  /** A path that the file holds, which is relative to it. */
  pathTo(path: string): string {
    return displayPath(resolve(dirname(this.source.path), path))
  }
}

function nearest(folder: string): string | undefined {
  const path = join(folder, CONFIG_NAME)
  return statOf(path) ? path : dirname(folder) === folder ? undefined : nearest(dirname(folder))
}
