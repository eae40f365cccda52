import {UsageError} from '../io/failure'
import {type ServerAddress, usesNats} from '../model/address'
import type {ReliableQueue} from '../rpc/reliable/queue'
import type {ConnectOptions} from './transport'

/** Loads the NATS client, and gives `work` the queue of a service. No server need be running. */
export async function withQueue<T>(
  address: ServerAddress,
  options: ConnectOptions,
  work: (queue: ReliableQueue) => Promise<T>,
): Promise<T> {
  if (!usesNats(address.broker))
    throw new UsageError(
      'reliable RPC needs a NATS broker',
      'Give --server nats://host:4222@class/server/service, or set ERX_SERVER.',
    )
  const [{openClientConnection}, {brokerFailure}, {ReliableQueue}] = await Promise.all([
    import('./nats-transport'),
    import('../rpc/nats/connection'),
    import('../rpc/reliable/queue'),
  ])
  const connection = await openClientConnection(address, options)
  try {
    return await work(await ReliableQueue.open(connection, address))
  } catch (error) {
    throw brokerFailure(error)
  } finally {
    await connection.close()
  }
}
