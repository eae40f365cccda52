import {UsageError} from '../io/failure'
import {type ServerAddress, usesNats} from '../model/address'
import type {QueueClient} from './queue-client'
import type {ConnectOptions} from './transport'

/** Loads the NATS client, and gives `work` the queue of a service. No server need be running. */
export async function withQueue<T>(
  address: ServerAddress,
  options: ConnectOptions,
  work: (queue: QueueClient) => Promise<T>,
): Promise<T> {
  if (!usesNats(address.broker))
    throw new UsageError(
      'reliable RPC needs a NATS broker',
      'Give --server nats://host:4222@class/server/service, or set ERX_SERVER.',
    )
  return (await import('./queue-client')).QueueClient.use(address, options, work)
}
