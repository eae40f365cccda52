import type {ServerAddress} from '../model/address'
import {brokerFailure} from '../rpc/nats/connection'
import {inBatches} from '../rpc/nats/jetstream'
import {ReliableQueue} from '../rpc/reliable/queue'
import {discard, retry} from '../rpc/reliable/repairs'
import {claimId, store} from '../rpc/reliable/sending'
import {QueueStorage} from '../rpc/reliable/storage'
import type {State, Unit, UnitStatus} from '../rpc/reliable/unit-of-work'
import {openClientConnection} from './nats-transport'
import type {ConnectOptions} from './transport'

const RECONNECT_UNTIL_CLOSED = -1

export interface UnitContent extends UnitStatus {
  /** Null once the stream no longer has them, and for a malformed message. */
  readonly calls: readonly unknown[] | null
  /** The bytes of a malformed message, in Base64. */
  readonly content?: string
}

/** What the commands do with a queue. Each request outlasts the loss of a node, for as long as the time-out allows. */
export class QueueClient extends ReliableQueue {
  static async use<T>(
    address: ServerAddress,
    options: ConnectOptions,
    work: (queue: QueueClient) => Promise<T>,
  ): Promise<T> {
    const connection = await openClientConnection(address, options, RECONNECT_UNTIL_CLOSED)
    try {
      const storage = await QueueStorage.at(connection, address, options.timeoutSeconds)
      await storage.prepare()
      return await work(new QueueClient(storage))
    } catch (error) {
      throw brokerFailure(error)
    } finally {
      await connection.close()
    }
  }

  claimId(id: string, units: readonly Unit[]): Promise<void> {
    return claimId(this, id, units)
  }

  store(unit: Unit): Promise<boolean> {
    return store(this, unit)
  }

  retry(ids?: readonly string[], timeout?: number): Promise<UnitStatus[]> {
    return retry(this, ids, timeout)
  }

  discard(ids: readonly string[] | undefined, states: readonly State[]): Promise<UnitStatus[]> {
    return discard(this, ids, states)
  }

  contents(units: readonly UnitStatus[]): Promise<UnitContent[]> {
    return inBatches(units, async (unit) => {
      const {waiting, parked, status = unit} = await this.traces(unit.id)
      const copy = status.state === 'PARKED' ? parked : waiting
      if (copy?.isMalformed) return {...status, calls: null, content: Buffer.from(copy.bytes).toString('base64')}
      return {...status, calls: copy?.calls ?? null}
    })
  }
}
