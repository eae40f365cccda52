import glob from 'fast-glob'
import {cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {dirname, join} from 'node:path'
import {onTestFinished} from 'vitest'

export const ROOT = join(import.meta.dirname, '../..')

export const fixture = (path) => join(ROOT, 'fixtures', path)

export function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), {recursive: true})
    writeFileSync(join(folder, path), content)
  }
  return folder
}

/** A temporary folder with these files, removed when the test ends. */
export function tree(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'erx-')))
  onTestFinished(() => rmSync(folder, {recursive: true, force: true}))
  return write(folder, files)
}

export function copyOfFixture(path, files = {}) {
  const folder = tree()
  cpSync(fixture(path), folder, {recursive: true})
  return write(folder, files)
}

export const read = (...path) => readFileSync(join(...path), 'utf8')

/** Every file below a folder, with its bytes as Latin-1 text. */
export function contents(folder) {
  const paths = glob.sync('**', {cwd: folder, dot: true}).sort()
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'latin1')]))
}
