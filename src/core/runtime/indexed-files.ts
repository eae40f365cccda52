// Berkeley DB keeps the changes to an INDEXED file in the process until CLOSE. libcob has no call that writes them out:
// COMMIT only gives up locks, and COB_SYNC waits for the disk after every WRITE to any file. Nor does it list its open
// files. So the worker stands between the modules and cob_open, and asks Berkeley DB itself.
import koffi from 'koffi'
import {canInterpose, interpose, isLoaded, loadProviderOf} from './dynamic-loader'
import {type Library, type Native, callback, functionIn, pointerAt} from './native'
import {deferAbandoning, endIfAbandoned} from './signals'
import {PATIENCE_SECONDS, WriterLocks} from './writer-locks'

/** Offsets in cob_file, of GnuCOBOL 3's common.h. The handler's own state starts with its array of databases, one a key. */
const COB_FILE = {assignedName: 16, handlerState: 48, keyCount: 96, organization: 108, openMode: 111} as const
/** The offset of the data in a cob_field, which starts with its size. */
const FIELD_DATA = 8
const INDEXED = 3
const [OUTPUT, EXTEND] = [2, 4]
/** The offset of the method `sync` in Berkeley DB 5.3's DB. */
const DB_SYNC = 0x548
const SYNC_METHOD = koffi.proto('int', ['void *', 'uint'])

const OPENING_OR_CLOSING = {
  cob_open: ['void *', 'int', 'int', 'void *'],
  cob_close: ['void *', 'void *', 'int', 'int'],
} as const
const CHANGING = {
  cob_write: ['void *', 'void *', 'int', 'void *', 'uint'],
  cob_rewrite: ['void *', 'void *', 'int', 'void *'],
  cob_delete: ['void *', 'void *'],
} as const

/** The INDEXED files that programs have open for writing. */
export class IndexedFiles {
  private readonly files = new Set<bigint>()
  private readonly locks = new WriterLocks()
  private readonly releases = new Map<bigint, () => void>()
  private readonly skipFsync = callback(() => 0, 'int', ['int'])

  private constructor(
    private readonly replaceFsync: Native,
    private readonly errorText: Native,
  ) {}

  /** Must come before the first COBOL module is loaded. Gives nothing for a run time whose layout is not known here. */
  static watch(module: string, onFatal: (message: string) => void): IndexedFiles | undefined {
    const libcob = canInterpose ? loadProviderOf(module, 'cob_init') : undefined
    // A module that stayed loaded is bound to the real cob_open.
    if (!libcob || isLoaded(module) || !hasKnownLayout(libcob)) return undefined
    const replaceFsync = functionIn(libcob, 'db_env_set_func_fsync', 'int', ['void *'])
    if (!replaceFsync) return undefined
    const indexed = new IndexedFiles(replaceFsync, libcob.func('str db_strerror(int)') as Native)
    const watchers = Object.entries({...OPENING_OR_CLOSING, ...CHANGING}).map(
      ([name, parameters]): [string, bigint] => {
        const real = libcob.func(name, 'void', [...parameters])
        const isChange = name in CHANGING
        const watcher = (file: bigint, ...rest: unknown[]): void => {
          if (indexed.files.has(file) && isChange) endIfAbandoned(() => indexed.flush())
          const refusal = name === 'cob_open' ? indexed.lock(file, rest[0] as number) : undefined
          if (refusal) {
            onFatal(refusal)
            libcob.func('void cob_stop_run(int)')(1)
          }
          real(file, ...rest)
          if (!isChange) indexed.update(file)
        }
        return [name, callback(watcher, 'void', parameters)]
      },
    )
    return interpose(new Map(watchers)) ? indexed : undefined
  }

  /** Hands every change to the operating system, without waiting for the disk. Gives the cause of a failure. */
  flush(): string | undefined {
    if (this.files.size === 0) return undefined
    this.replaceFsync(this.skipFsync)
    const results = [...this.files]
      .filter(isIndexedAndWritable)
      .flatMap(databasesOf)
      .map((database) => koffi.call(pointerAt(database, DB_SYNC), SYNC_METHOD, database, 0) as number)
    this.replaceFsync(null)
    const failure = results.find((result) => result !== 0)
    return failure === undefined ? undefined : (this.errorText(failure) as string)
  }

  /** Without DB_HOME, each process has its own cache of the file, and two that write would overwrite each other's pages. */
  private lock(file: bigint, mode: number): string | undefined {
    if (!isIndexed(file) || !isWriting(mode) || this.releases.has(file) || process.env.DB_HOME) return undefined
    const name = assignedNameOf(file)
    const release = this.locks.take(name)
    if (!release)
      return `another worker has kept the INDEXED file ${name} open for writing for ${PATIENCE_SECONDS} s; close it in each call, or start the server with minworkers=1 endworkers=never`
    this.releases.set(file, release)
    return undefined
  }

  private update(file: bigint): void {
    const before = this.files.size
    if (isIndexedAndWritable(file)) this.files.add(file)
    else {
      this.files.delete(file)
      this.releases.get(file)?.()
      this.releases.delete(file)
    }
    if (this.files.size !== before) deferAbandoning(this.files.size > 0)
  }
}

function hasKnownLayout(libcob: Library): boolean {
  const cobol = functionIn(libcob, 'libcob_version', 'str', [])?.()
  const berkeley = functionIn(libcob, 'db_version', 'str', ['void *', 'void *', 'void *'])?.(null, null, null)
  return /^3\.[12]\b/.test(String(cobol)) && String(berkeley).includes(' 5.3.')
}

const isIndexed = (file: bigint): boolean => koffi.decode(file, COB_FILE.organization, 'uint8') === INDEXED
const isWriting = (mode: number): boolean => mode >= OUTPUT && mode <= EXTEND

function isIndexedAndWritable(file: bigint): boolean {
  return isIndexed(file) && isWriting(koffi.decode(file, COB_FILE.openMode, 'uint8') as number)
}

function assignedNameOf(file: bigint): string {
  const field = pointerAt(file, COB_FILE.assignedName)
  const data = field && pointerAt(field, FIELD_DATA)
  if (!data) return ''
  const bytes = koffi.decode(data, 'uint8', Number(koffi.decode(field, 'size_t'))) as Uint8Array
  return Buffer.from(bytes).toString().replaceAll('\0', ' ').trim()
}

function databasesOf(file: bigint): bigint[] {
  const state = pointerAt(file, COB_FILE.handlerState)
  if (!state) return []
  const length = Number(koffi.decode(file, COB_FILE.keyCount, 'size_t'))
  return Array.from({length}, (_, key) => pointerAt(pointerAt(state), 8 * key)).filter((database) => database !== null)
}
