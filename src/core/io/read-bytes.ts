import {closeSync, fstatSync, openSync, readSync} from 'node:fs'
import {Failure, fileFailure, systemCode} from './failure'
import {MAX_SOURCE_BYTES} from './limits'

let scratch: Buffer | undefined

/** Reads a file, a pipe or stdin (`-`), and never more than a source may hold. */
export function readBytes(path: string): Buffer {
  const bytes = borrowBytes(path)
  return bytes.buffer === scratch?.buffer ? Buffer.from(bytes) : bytes
}

/** Up to `length` bytes from the start of a file. */
export function readStart(path: string, length: number): Buffer {
  let descriptor: number | undefined
  try {
    descriptor = openSync(path, 'r')
    const buffer = Buffer.allocUnsafe(length)
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, 0))
  } catch (error) {
    throw fileFailure('read', path, error)
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

/** The bytes are valid until the next read. A buffer for each of many small files keeps the collector busy. */
export function borrowBytes(path: string): Buffer {
  try {
    return readInScratch(path)
  } catch (error) {
    throw fileFailure('read', path, error)
  }
}

export function borrowIfPresent(path: string): Buffer | undefined {
  try {
    return readInScratch(path)
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined
    throw fileFailure('read', path, error)
  }
}

function readInScratch(path: string): Buffer {
  let descriptor: number | undefined
  try {
    descriptor = path === '-' ? 0 : openSync(path, 'r')
    let buffer = (scratch ??= Buffer.allocUnsafeSlow(256 * 1024))
    for (let total = 0; ;) {
      const count = readSync(descriptor, buffer, total, buffer.length - total, null)
      if (count === 0) return buffer.subarray(0, total)
      total += count
      if (total < buffer.length) continue
      const size = Math.max(total, fstatSync(descriptor).size)
      if (size > MAX_SOURCE_BYTES)
        throw new Failure('file-too-large', `the file is larger than ${MAX_SOURCE_BYTES / 2 ** 20} MB`, {file: path})
      buffer = Buffer.concat([buffer], Math.min(Math.max(size, total * 2), MAX_SOURCE_BYTES) + 1)
    }
  } finally {
    if (descriptor) closeSync(descriptor)
  }
}
