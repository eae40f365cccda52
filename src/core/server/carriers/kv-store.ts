import type {KV} from '@nats-io/kv'
import type {Msg, NatsConnection, Subscription} from '@nats-io/transport-node'
import {randomBytes} from 'node:crypto'
import * as v from 'valibot'
import {parseRecord, programId} from '../../formats/svm/record'
import {Failure, entirexFailure} from '../../io/failure'
import type {Change, StoredRecord} from '../../mappings/container'
import {withChanges} from '../../mappings/plan'
import {brokerFailure, requireFit} from '../../rpc/nats/connection'
import {bucketOf, inBatches, isOvertaken, patiently} from '../../rpc/nats/jetstream'
import {bucketPlan, ensureStream} from '../../rpc/nats/streams'
import {type ServiceName, serverKey} from '../../rpc/nats/subjects'
import {checked} from '../../rpc/protocol'
import {type MappingStore, type MappingUser, indexOf, requireUnchanged} from '../services/mapping-store'
import {MappingCopy} from './mapping-copy'

const BUCKET = 'erx-mappings'
const HEADER_BYTES = 100
/** A deployment waits this long for a new leader. */
const PATIENCE_SECONDS = 20

export const MAPPING_STREAM = bucketPlan(BUCKET)

const indexSchema = v.object({format: v.literal(1), records: v.array(v.string())})

interface KvOptions {
  readonly replicas?: number
  readonly notify: (text: string) => void
}

interface Snapshot {
  readonly revision: number
  /** By the name in their key. */
  readonly records: ReadonlyMap<string, StoredRecord>
  readonly index: ReadonlyMap<string, StoredRecord>
}

/**
 * The mappings that the replicas of one server share. A record is written once under a name of its own, and counts only
 * while the index names it, so one compare-and-set on the index makes a whole deployment.
 */
export class KvStore implements MappingStore {
  private known?: Snapshot
  private subscription?: Subscription
  private readonly copy: MappingCopy

  private constructor(
    private readonly connection: NatsConnection,
    private readonly bucket: KV,
    private readonly prefix: string,
    private readonly options: KvOptions,
  ) {
    this.copy = new MappingCopy(async () => (await patiently(0, () => this.read())).index, options.notify)
  }

  /** Asks the broker nothing yet. */
  static async at(connection: NatsConnection, name: ServiceName, options: KvOptions): Promise<KvStore> {
    return new KvStore(connection, await bucketOf(connection, BUCKET), serverKey(name), options)
  }

  /** Reads the mappings, and from then on follows their changes. Throws where they cannot be read now. */
  async follow(): Promise<void> {
    this.subscription ??= this.connection.subscribe(this.announcements, {
      callback: (error, message) => {
        if (error) this.options.notify(`A deployment takes some seconds to arrive: ${brokerFailure(error).message}.`)
        else this.copy.changed(programsIn(message))
      },
    })
    await this.copy.follow()
  }

  unfollow(): void {
    this.copy.unfollow()
  }

  reconnected(): void {
    this.copy.mayHaveChanged()
  }

  current(program: MappingUser): Promise<ReadonlyMap<string, StoredRecord>> {
    return this.copy.current(program)
  }

  async records(): Promise<readonly StoredRecord[]> {
    return [...(await patiently(PATIENCE_SECONDS, () => this.read()).catch(rethrow)).records.values()]
  }

  async apply(changes: readonly Change[]): Promise<void> {
    const added = new Map(
      changes.flatMap(({after}) => after).map((record) => [record, randomBytes(9).toString('base64url')]),
    )
    await inBatches([...added], ([{text}, name]) =>
      patiently(PATIENCE_SECONDS, () => this.bucket.put(this.keyOf(name), text)),
    ).catch(rethrow)
    const unused = await this.switchIndex(changes, added).catch(async (error: unknown) => {
      // After any other error, the index may name them after all.
      if (error instanceof Failure) await this.discard([...added.values()])
      rethrow(error)
    })
    this.announce(changes)
    await this.discard(unused)
  }

  /** The broker hands this to the other replicas before the deployer gets its answer. */
  private announce(changes: readonly Change[]): void {
    const records = changes.flatMap(({before, after}) => [...before, ...after])
    const programs = [...new Set(records.map(({library, program}) => programId(library, program)))]
    const payload = Buffer.from(JSON.stringify(programs))
    this.connection.publish(
      this.announcements,
      payload.length <= (this.connection.info?.max_payload ?? 0) ? payload : '',
    )
    this.copy.changed(programs)
  }

  /** Gives the names that the index no longer has. */
  private async switchIndex(changes: readonly Change[], added: ReadonlyMap<StoredRecord, string>): Promise<string[]> {
    for (;;) {
      const {revision, records} = await patiently(PATIENCE_SECONDS, () => this.read())
      requireUnchanged([...records.values()], changes)
      const names = new Map([...[...records].map(([name, record]) => [record, name] as const), ...added])
      const kept = new Set(withChanges([...records.values()], changes).map((record) => names.get(record)))
      const index = Buffer.from(JSON.stringify({format: 1, records: [...kept]}))
      requireFit(this.connection, 'the index of the mappings', index, HEADER_BYTES)
      try {
        await this.bucket.put(`${this.prefix}.index`, index, {previousSeq: revision})
        return [...records.keys()].filter((name) => !kept.has(name))
      } catch (error) {
        if (!isOvertaken(error)) throw error
      }
    }
  }

  private async read(): Promise<Snapshot> {
    for (let tried: number | undefined; ;) {
      const entry = await this.bucket.get(`${this.prefix}.index`).catch(async (error: unknown) => {
        if ((error as Error).name !== 'StreamNotFoundError') throw error
        // The broker is new, or has come back without its data.
        await ensureStream(this.connection, MAPPING_STREAM, this.options.replicas)
        return this.bucket.get(`${this.prefix}.index`)
      })
      const revision = entry?.revision ?? 0
      const names = entry?.length ? checked(indexSchema, entry.json()).records : []
      const found = await inBatches(names, async (name) => {
        const record = this.known?.records.get(name) ?? (await this.readRecord(name))
        return record ? [[name, record] as const] : []
      })
      const records = new Map(found.flat())
      if (records.size === names.length)
        return (this.known = {revision, records, index: indexOf([...records.values()])})
      // A deployment has replaced them meanwhile, unless the index is still the same.
      if (tried === revision)
        throw entirexFailure('10050104', `the bucket ${BUCKET} lacks records that its index names`)
      tried = revision
    }
  }

  private async readRecord(name: string): Promise<StoredRecord | undefined> {
    const entry = await this.bucket.get(this.keyOf(name))
    return entry?.length ? parseRecord(entry.string()) : undefined
  }

  /** One that stays behind only takes room. */
  private async discard(names: readonly string[]): Promise<void> {
    await inBatches(names, (name) => this.bucket.purge(this.keyOf(name))).catch(() => undefined)
  }

  private keyOf(name: string): string {
    return `${this.prefix}.record.${name}`
  }

  private get announcements(): string {
    return `erx-deployed.${this.prefix}`
  }
}

/** An announcement that names no programs concerns them all. */
function programsIn(message: Msg): string[] | undefined {
  try {
    return v.parse(v.array(v.string()), message.json())
  } catch {
    return undefined
  }
}

function rethrow(error: unknown): never {
  throw brokerFailure(error)
}
