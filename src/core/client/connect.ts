import {setTimeout as sleep} from 'node:timers/promises'
import {type ServerAddress, usesNats} from '../model/address'
import {isFault} from '../rpc/protocol'
import {connectByHttp} from './http-transport'
import type {ConnectOptions, Transport} from './transport'

/** Sends no credentials until the other side has shown itself to be erx. */
export async function connect(address: ServerAddress, options: ConnectOptions): Promise<Transport> {
  if (usesNats(address.broker)) return (await import('./nats-transport')).connectByNats(address, options)
  return connectByHttp(address, options)
}

export async function withTransport<T>(
  address: ServerAddress,
  options: ConnectOptions,
  work: (transport: Transport) => Promise<T>,
): Promise<T> {
  const transport = await connect(address, options)
  try {
    return await work(transport)
  } finally {
    await transport.close()
  }
}

/** Tries again, for so many seconds, while there is no broker or no server. */
export async function untilUp<T>(seconds: number, attempt: () => Promise<T>): Promise<T> {
  for (const deadline = Date.now() + seconds * 1000; ;) {
    try {
      return await attempt()
    } catch (error) {
      if (Date.now() >= deadline || !isFault(error, 'noBroker', 'notRegistered')) throw error
    }
    await sleep(100)
  }
}
