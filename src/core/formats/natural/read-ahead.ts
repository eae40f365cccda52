import {availableParallelism} from 'node:os'
import {join} from 'node:path'
import type {Encoding} from '../../io/encoding'
import {packageRoot} from '../../io/package-root'
import {PLAIN_STORAGE, SourceFile} from '../../io/source-file'
import type {NaturalObject} from './object'
import {ObjectFile} from './object-file'
import {BATCH_FILES, type Batch, type ReadAheadJob} from './read-ahead-protocol'

/**
 * Loads heads with the help of a second core. It never waits for that thread: what has not arrived is read here. So the
 * result is the same with one core, or if the thread fails.
 */
export class ReadAhead {
  private files: readonly NaturalObject[] = []
  private next = 0
  private readonly position = new Int32Array(new SharedArrayBuffer(4))
  private readonly send?: (paths: string) => void
  private readonly receive?: () => Batch | undefined
  private batch?: Batch
  private storage = PLAIN_STORAGE

  /** The thread starts at once, since that takes as long as reading a thousand files. */
  constructor(isLarge: boolean, encoding?: Encoding) {
    if (!isLarge || availableParallelism() < 2) return
    const {MessageChannel, Worker, receiveMessageOnPort} = process.getBuiltinModule('node:worker_threads')
    const {port1, port2: port} = new MessageChannel()
    const workerData: ReadAheadJob = {encoding, port, position: this.position}
    new Worker(join(packageRoot(), 'dist', 'read-ahead.js'), {
      workerData,
      transferList: [port],
      execArgv: [],
      env: {},
      trackUnmanagedFds: false,
      stdout: true,
      stderr: true,
      resourceLimits: {maxYoungGenerationSizeMb: 2},
    })
      .on('error', () => undefined)
      .unref()
    this.send = (paths) => port1.postMessage(paths)
    this.receive = () => receiveMessageOnPort(port1)?.message as Batch | undefined
  }

  /** `objects` are in the order in which they will be asked for. */
  expect(objects: readonly NaturalObject[]): void {
    if (!this.send) return
    this.files = objects.filter((object) => object instanceof ObjectFile)
    this.send(this.files.map(({path}) => path).join('\0'))
  }

  loadHead(object: NaturalObject): SourceFile {
    if (object !== this.files[this.next]) return object.loadHead()
    const [number, index] = [Math.floor(this.next / BATCH_FILES), this.next++ % BATCH_FILES]
    if (index === 0) this.reach(number)
    if (this.batch?.number !== number) return object.loadHead()
    this.storage = this.batch.storages[index] ?? this.storage
    const text = this.batch.texts[index]
    return typeof text === 'string' ? new SourceFile(object.path, text, this.storage) : object.loadHead()
  }

  private reach(number: number): void {
    Atomics.store(this.position, 0, number)
    Atomics.notify(this.position, 0)
    while ((this.batch?.number ?? -1) < number) {
      const batch = this.receive?.()
      if (!batch) return
      this.batch = batch
    }
  }
}
