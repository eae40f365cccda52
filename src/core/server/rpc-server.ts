import {randomBytes} from 'node:crypto'
import {hostname} from 'node:os'
import * as v from 'valibot'
import {Failure} from '../io/failure'
import {isError} from '../model/diagnostic'
import {parseRequestBody} from '../rpc/exact-json'
import {DEPLOYMENT, EXTRACTOR, HELLO, type Request, checked, fault} from '../rpc/protocol'
import type {Status} from '../rpc/status'
import type {TextEncoding} from '../rpc/values/storage-codec'
import {DEFAULT_RESTART_CYCLES, SETTABLE, parametersNamed} from './config/parameters'
import {Settings, type WorkerLimits} from './config/settings'
import type {ServerLog} from './log'
import {CallService} from './services/call-service'
import {deploymentService} from './services/deployment-service'
import {extractorService} from './services/extractor-service'
import type {Interfaces} from './services/interfaces'
import {DEFAULT_LIBRARY_RULES} from './services/locator'
import type {MappingStore} from './services/mapping-store'
import type {Operations} from './services/operations'
import type {Access, Right} from './users'
import {WorkerPool} from './workers/pool'

export interface ServerParts {
  readonly settings: Settings
  readonly limits: WorkerLimits
  readonly interfaces: Interfaces
  readonly log: ServerLog
  readonly access: Access
  /** Deployments go to the first. */
  readonly stores: readonly MappingStore[]
  readonly encoding: TextEncoding
  /** Files that the extractor must never hand out. */
  readonly secrets: readonly string[]
}

/** The services of one server, whatever carries their requests. */
export class RpcServer {
  readonly id = `${hostname().replace(/\W/g, '-')}-${process.pid}-${randomBytes(2).toString('hex')}`
  readonly calls: CallService
  /** Settles once the last call has been answered and the last worker has gone. */
  readonly stopped: Promise<Status>
  /** The broker ID in use, which the transport sets. */
  brokerLabel = ''
  /** What the transport does before the calls in hand are finished. */
  beforeStop?: () => Promise<void>
  private readonly pool: WorkerPool
  private readonly services = new Map<string, {operations: Operations; right?: Right}>()
  private readonly inFlight = new Set<Promise<unknown>>()
  private state: 'Running' | 'Stopping' | 'Stopped' = 'Running'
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

  status(): Status {
    const {settings, log, interfaces, encoding} = this.parts
    const {
      userid = 'ERX-SRV',
      password,
      tracedestination = null,
      deployment = false,
      extractor = false,
      restartcycles = DEFAULT_RESTART_CYCLES,
      svm = null,
    } = settings.values
    const {class: serverClass, server: servername, service} = settings.address
    const {timeout, ...limits} = this.pool.limits
    const {pids: workerPids, ...load} = this.pool.status
    const [workers, calls] = [this.pool.counts, this.calls.counts]
    return {
      id: this.id,
      broker: {
        brokerid: this.brokerLabel,
        class: serverClass,
        servername,
        service,
        userid,
        codepage: encoding,
        logon: password !== undefined,
        timeout,
      },
      server: {
        ...limits,
        tracelevel: log.level,
        tracedest: tracedestination,
        deployment,
        extractor,
        restartcycles,
        svm,
        programs: interfaces.size,
      },
      control: {
        status: this.state,
        pid: process.pid,
        ...load,
        maxBusy: workers.mostBusy,
        active: calls.active,
        maxActive: calls.mostActive,
        workerPids,
        memory: process.memoryUsage.rss(),
      },
      statistics: {
        successful: calls.successful,
        aborted: calls.aborted,
        workersSuccessful: workers.ended,
        workersFailed: workers.failed,
        workersMaxActive: workers.mostActive,
        workersFailedToStart: workers.failedToStart,
      },
    }
  }

  private readonly administration: Operations = {
    status: () => this.status(),
    stop: () => this.stop(),
    set: (body) => this.set(body),
  }

  /** Checked as a configuration is, and then taken whole or not at all. */
  private set(body: unknown): Status {
    const changed = new Settings()
    Object.assign(changed.values, this.pool.limits, {tracelevel: this.parts.log.level})
    for (const [key, value] of Object.entries(checked(v.record(v.string(), v.union([v.string(), v.number()])), body))) {
      if (!parametersNamed(key).some((name) => SETTABLE.includes(name)))
        throw new Failure('10050002', `${key} cannot be set while the server runs; ${SETTABLE.join(', ')} can`)
      changed.set(key, String(value))
    }
    const limits = changed.finish()
    const problem = changed.diagnostics.find(isError)
    if (problem)
      throw new Failure(problem.code, `${problem.message.replace(/; a server takes.*/, '')}; nothing was changed`, {
        entirexCode: problem.entirexCode,
      })
    this.pool.setLimits(limits)
    this.parts.log.level = changed.values.tracelevel ?? 'None'
    return this.status()
  }

  private async shutDown(): Promise<Status> {
    this.parts.log.message('10050068')
    await this.beforeStop?.()
    await Promise.allSettled(this.inFlight)
    await this.pool.stop()
    this.state = 'Stopped'
    return this.status()
  }
}
