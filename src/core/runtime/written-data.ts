import koffi from 'koffi'
import {IndexedFiles} from './indexed-files'
import {type Library, errorText, functionIn, libc, pointerAt} from './native'

const fflush = libc.func('int fflush(void *)')
const LOG_STREAMS = {linux: ['stdout', 'stderr'], darwin: ['__stdoutp', '__stderrp']}[process.platform as string] ?? []
const logStreams = LOG_STREAMS.map((name) => pointerAt(libc.symbol(name)))
let indexedFiles: IndexedFiles | undefined

/** Loads a module while no COBOL run time has been started, and sees to it that INDEXED files will be written out. */
export function loadWatchingFiles(file: string, onFatal: (message: string) => void): Library {
  indexedFiles = IndexedFiles.watch(file, onFatal)
  const library = koffi.load(file)
  // Slow, but every file handler knows it.
  if (!indexedFiles && functionIn(library, 'cob_init', 'void', [])) process.env.COB_SYNC ??= 'true'
  return library
}

/**
 * Hands all that programs wrote to the operating system, and gives the cause of a failure. Files stay open, with their
 * positions and locks. libcob writes LINE SEQUENTIAL files through stdio, and SEQUENTIAL and RELATIVE ones unbuffered.
 */
export function flushWrittenData(): string | undefined {
  // These come first, and alone, since a log that is full must not fail a call.
  for (const stream of logStreams) fflush(stream)
  const failure = fflush(null) === 0 ? undefined : errorText(koffi.errno())
  return indexedFiles?.flush() ?? failure
}
