import {dirname, join, resolve} from 'node:path'
import {displayPath, statOf} from './find-files'
import {JsonFile} from './json-file'
import {SourceFile, readSource} from './source-file'

export const CONFIG_NAME = 'erx.config.json'

/** `erx.config.json`. Each job checks the section that it reads, and leaves the others alone. */
export class Config extends JsonFile {
  /** The nearest one from `folder` upward, or an empty one in `folder`. */
  static find(folder = '.'): Config {
    for (let current = resolve(folder); ; current = dirname(current)) {
      const path = join(current, CONFIG_NAME)
      if (statOf(path)) return new Config(readSource(displayPath(path)), 'config-invalid')
      if (dirname(current) === current)
        return new Config(new SourceFile(displayPath(join(folder, CONFIG_NAME)), '{}\n'), 'config-invalid')
    }
  }

  /** A path that the file holds, which is relative to it. */
  pathTo(path: string): string {
    return displayPath(resolve(dirname(this.source.path), path))
  }
}
