import {existsSync} from 'node:fs'
import {dirname, join} from 'node:path'

/** The folder that erx is installed in, from the sources and from the bundle alike. */
export function packageRoot(folder: string = __dirname): string {
  return existsSync(join(folder, 'package.json')) || dirname(folder) === folder ? folder : packageRoot(dirname(folder))
}
