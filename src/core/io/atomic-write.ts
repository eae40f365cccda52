import {
  closeSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import {basename, dirname, join} from 'node:path'
import {fileFailure, systemCode} from './failure'
import {statOf} from './find-files'

export interface WriteOptions {
  /** Off for output that a second run makes again, where waiting for the disk buys nothing. */
  readonly durable?: boolean
}

/** Readers see the old content or the new, never a part. A link is written through, and the file's mode is kept. */
export function writeAtomic(path: string, content: string | Uint8Array, {durable = true}: WriteOptions = {}): void {
  const existing = statOf(path)
  const target = existing ? realpathSync(path) : path
  const temporary = join(
    dirname(target),
    `.${basename(target)}.${process.pid}-${Math.random().toString(36).slice(2)}.erx-tmp`,
  )
  try {
    mkdirSync(dirname(target), {recursive: true})
    const descriptor = openSync(temporary, 'wx')
    try {
      if (existing) fchmodSync(descriptor, existing.mode)
      writeFileSync(descriptor, content)
      if (durable) fsyncSync(descriptor)
    } finally {
      closeSync(descriptor)
    }
    renameSync(temporary, target)
  } catch (error) {
    if (statOf(temporary)) rmSync(temporary)
    throw fileFailure('write', path, error)
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw fileFailure('read', path, error)
  }
}
