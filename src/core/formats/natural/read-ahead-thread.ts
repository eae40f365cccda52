// The second thread of a large run: reads and decodes the heads of sources, a little ahead of the main thread.
import {workerData} from 'node:worker_threads'
import type {Storage} from '../../io/source-file'
import {readHead} from './object-file'
import {BATCH_FILES, type Batch, type ReadAheadJob} from './read-ahead-protocol'

/** Bounds the memory that waits. */
const MAX_LEAD = 64

const {encoding, port, position} = workerData as ReadAheadJob

function batchOf(paths: readonly string[], number: number): Batch {
  const storages: (Storage | null)[] = []
  let last = ''
  const texts = paths.slice(number * BATCH_FILES, (number + 1) * BATCH_FILES).map((path) => {
    try {
      const {text, storage} = readHead(path, encoding)
      const key = storage.encoding + storage.lineEnd + String(storage.byteOrderMark) + String(storage.rivals)
      storages.push(key === last ? null : storage)
      last = key
      return text
    } catch {
      storages.push(null)
      return null
    }
  })
  return {number, texts, storages}
}

port.once('message', (joined: string) => {
  const paths = joined.split('\0')
  for (let number = 0; number * BATCH_FILES < paths.length;) {
    const reached = Atomics.load(position, 0)
    // What the main thread is at, or about to reach, it reads itself.
    if (number <= reached) number = reached + 2
    else if (number > reached + MAX_LEAD) Atomics.wait(position, 0, reached)
    else port.postMessage(batchOf(paths, number++))
  }
})
