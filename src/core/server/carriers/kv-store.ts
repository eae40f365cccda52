import type {KV} from '@nats-io/kv'
import type {NatsConnection} from '@nats-io/transport-node'
import {randomBytes} from 'node:crypto'
import * as v from 'valibot'
import {parseRecord} from '../../formats/svm/record'
import {Failure, entirexFailure} from '../../io/failure'
import type {Change, StoredRecord} from '../../mappings/container'
import {withChanges} from '../../mappings/plan'
import {brokerFailure, requireFit} from '../../rpc/nats/connection'
import {inBatches, isOvertaken, openBucket} from '../../rpc/nats/jetstream'
import {type ServiceName, serverKey} from '../../rpc/nats/subjects'
import {checked} from '../../rpc/protocol'
import {type MappingStore, indexOf, requireUnchanged} from '../services/mapping-store'

const BUCKET = 'erx-mappings'
/** For the replica that died between a deployment and its announcement. */
const REREAD_MS = 5000
const HEADER_BYTES = 100

const indexSchema = v.object({format: v.literal(1), records: v.array(v.string())})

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
  private fresh?: Promise<Snapshot>

  private constructor(
    private readonly connection: NatsConnection,
    private bucket: KV,
    private readonly prefix: string,
  ) {
    connection.subscribe(this.announcements, {callback: () => this.invalidate()})
    setInterval(() => void this.reread().catch(() => undefined), REREAD_MS).unref()
  }

  static async open(connection: NatsConnection, name: ServiceName): Promise<KvStore> {
    return new KvStore(connection, await openBucket(connection, BUCKET), serverKey(name))
  }

  /** The next call waits until the store has been read again. */
  invalidate(): void {
    this.fresh = undefined
  }

  async current(): Promise<ReadonlyMap<string, StoredRecord>> {
    this.fresh ??= this.read().catch((error: unknown) => {
      this.invalidate()
      throw brokerFailure(error)
    })
    return (await this.fresh).index
  }

  async records(): Promise<readonly StoredRecord[]> {
    return [...(await this.read().catch(rethrow)).records.values()]
  }

  async apply(changes: readonly Change[]): Promise<void> {
    const added = new Map(
      changes.flatMap(({after}) => after).map((record) => [record, randomBytes(9).toString('base64url')]),
    )
    await inBatches([...added], ([{text}, name]) => this.bucket.put(this.keyOf(name), text)).catch(rethrow)
    const unused = await this.switchIndex(changes, added).catch(async (error: unknown) => {
      // After any other error, the index may name them after all.
      if (error instanceof Failure) await this.discard([...added.values()])
      rethrow(error)
    })
    // The broker hands this to the other replicas before the deployer gets its answer.
    this.connection.publish(this.announcements)
    this.invalidate()
    await this.discard(unused)
  }

  /** Gives the names that the index no longer has. */
  private async switchIndex(changes: readonly Change[], added: ReadonlyMap<StoredRecord, string>): Promise<string[]> {
    for (;;) {
      const {revision, records} = await this.read()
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
      const entry = await this.bucket.get(`${this.prefix}.index`).catch(async () => {
        // The broker may have come back without its data.
        this.bucket = await openBucket(this.connection, BUCKET)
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

  private async reread(): Promise<void> {
    const [inUse, now] = await Promise.all([this.fresh, this.read()])
    if (inUse?.revision !== now.revision) this.invalidate()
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

function rethrow(error: unknown): never {
  throw brokerFailure(error)
}
