import {randomBytes} from 'node:crypto'
import {hostname} from 'node:os'
import {Failure} from '../io/failure'
import {parseRequestBody} from '../rpc/exact-json'
import {DEPLOYMENT, EXTRACTOR, HELLO, type Request, fault} from '../rpc/protocol'
import type {Status} from '../rpc/status'
import {changeSettings, statusOf} from './administration'
import type {ServerParts, ServerState} from './server-state'
import {CallService} from './services/call-service'
import {deploymentService} from './services/deployment-service'
import {extractorService} from './services/extractor-service'
import {DEFAULT_LIBRARY_RULES} from './services/locator'
import type {Operations} from './services/operations'
import type {Right} from './users'
import {WorkerPool} from './workers/pool'

/** The services of one server, whatever carries their requests. */
export class RpcServer implements ServerState {
  readonly id = `${hostname().replace(/\W/g, '-')}-${process.pid}-${randomBytes(2).toString('hex')}`
  readonly calls: CallService
  /** Settles once the last call has been answered and the last worker has gone. */
  readonly stopped: Promise<Status>
  /** The broker ID in use, which the transport sets. */
  brokerLabel = ''
  /** What the transport does before the calls in hand are finished. */
  beforeStop?: () => Promise<void>
  readonly pool: WorkerPool
  state: ServerState['state'] = 'Running'
  private readonly services = new Map<string, {operations: Operations; right?: Right}>()
  private readonly inFlight = new Set<Promise<unknown>>()
  private beginStop = (): void => undefined

  constructor(readonly parts: ServerParts) {
    const {settings, limits, interfaces, log, stores, encoding, secrets} = parts
    const {
      path: folders = [settings.folder],
      library: rules = DEFAULT_LIBRARY_RULES,
      deployment,
      extractor,
      sources = folders,
    } = settings.values
    this.pool = new WorkerPool(limits, folders, (text) => log.trace('Support', () => text))
    this.calls = new CallService({interfaces, pool: this.pool, log, stores, rules, folders, encoding})
    this.services.set(settings.address.service, {
      operations: {call: (body) => this.calls.call(body), ping: () => ({id: this.id})},
    })
    if (deployment && stores[0])
      this.services.set(DEPLOYMENT, {operations: deploymentService(stores[0]), right: 'deployment'})
    if (extractor) this.services.set(EXTRACTOR, {operations: extractorService(sources, secrets), right: 'extractor'})
    this.stopped = new Promise<void>((resolve) => (this.beginStop = resolve)).then(() => this.shutDown())
  }

  get serviceNames(): string[] {
    return [...this.services.keys()]
  }

  get isRunning(): boolean {
    return this.state === 'Running'
  }

  get maxWorkers(): number {
    return this.pool.limits.maxworkers
  }

  readonly handle = async ({
    class: serverClass,
    server,
    service,
    operation,
    readBody,
    authorization,
  }: Request): Promise<object> => {
    const {settings, access, log} = this.parts
    const own = settings.address
    const found = serverClass === own.class && server === own.server ? this.services.get(service) : undefined
    if (!found)
      throw fault(
        'notRegistered',
        `no server here has the service ${serverClass}/${server}/${service}`,
        `This one has ${own.class}/${own.server}/${this.serviceNames.join(', ')}.`,
      )
    if (operation === 'hello') return {...HELLO, id: this.id}
    const isAdministration = Object.hasOwn(this.administration, operation)
    const run = isAdministration
      ? this.administration[operation]
      : Object.hasOwn(found.operations, operation)
        ? found.operations[operation]
        : undefined
    if (!run) throw new Failure('protocol-error', `the service ${service} has no operation ${operation}`)
    await access.require(authorization, isAdministration ? 'administration' : found.right)
    const body = parseRequestBody(await readBody())
    if (operation !== 'call') log.trace('Standard', () => `${service} ${operation}`)
    if (isAdministration) return run(body)
    if (!this.isRunning) throw fault('closing', 'the server is stopping, and takes no new requests')
    const answer = Promise.resolve(run(body))
    this.inFlight.add(answer)
    return answer.finally(() => this.inFlight.delete(answer))
  }

  stop(): Promise<Status> {
    if (this.isRunning) this.state = 'Stopping'
    this.beginStop()
    return this.stopped
  }

  /** Does not wait for the calls in hand: each gets its error. */
  abort(): void {
    void this.stop()
    this.pool.killAll()
  }

  private readonly administration: Operations = {
    status: () => statusOf(this),
    stop: () => this.stop(),
    set: (body) => changeSettings(this, body),
  }

  private async shutDown(): Promise<Status> {
    this.parts.log.message('10050068')
    await this.beforeStop?.()
    await Promise.allSettled(this.inFlight)
    await this.pool.stop()
    this.state = 'Stopped'
    return statusOf(this)
  }
}
