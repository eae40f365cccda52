import {DiscardPolicy, RetentionPolicy, type StreamInfo} from '@nats-io/jetstream'
import {Kvm} from '@nats-io/kv'
import type {NatsConnection} from '@nats-io/transport-node'
import {setTimeout as sleep} from 'node:timers/promises'
import {counted} from '../../model/wording'
import {brokerFailure} from './connection'
import {hasCode, managerOf} from './jetstream'

const DEFAULT_REPLICAS = 3
/** The broker's codes for too few nodes, too little room on them, and no cluster at all. */
const NO_ROOM_CODES = [10_005, 10_023, 10_074]
const NAME_IN_USE_CODE = 10_058
/** A cluster that has just formed does not know all its nodes yet. */
const PLACEMENT_TRIES = 8
const PLACEMENT_PAUSE_MS = 500

/** A stream of erx's. A bucket is a stream too. */
export interface StreamPlan {
  readonly name: string
  readonly create: (connection: NatsConnection, replicas: number) => Promise<unknown>
}

export function workQueuePlan(name: string): StreamPlan {
  const config = {name, subjects: [`${name}.>`], retention: RetentionPolicy.Workqueue, discard: DiscardPolicy.New}
  return {
    name,
    create: async (connection, replicas) =>
      (await managerOf(connection)).streams.add({...config, num_replicas: replicas}),
  }
}

export function bucketPlan(name: string, ttl?: number): StreamPlan {
  return {
    name: `KV_${name}`,
    create: (connection, replicas) =>
      new Kvm(connection).create(name, {history: 1, allow_direct: false, ttl, replicas}),
  }
}

/** Creates it where it is missing: with `replicas` if the broker has room for them, else with one. */
export async function ensureStream(
  connection: NatsConnection,
  plan: StreamPlan,
  replicas = DEFAULT_REPLICAS,
): Promise<StreamInfo> {
  const {streams} = await managerOf(connection)
  try {
    return await streams.info(plan.name)
  } catch (error) {
    if ((error as Error).name !== 'StreamNotFoundError') throw error
  }
  await create(connection, plan, replicas).catch((error: unknown) => {
    if (!hasCode(error, [NAME_IN_USE_CODE])) throw error
  })
  return streams.info(plan.name)
}

async function create(connection: NatsConnection, plan: StreamPlan, replicas: number): Promise<unknown> {
  const hasEnoughNodes = (connection.info?.connect_urls?.length ?? 1) >= replicas
  for (let tries = 1; ; tries++) {
    try {
      return await plan.create(connection, replicas)
    } catch (error) {
      if (!hasCode(error, NO_ROOM_CODES)) throw error
      if (!hasEnoughNodes || tries === PLACEMENT_TRIES) return plan.create(connection, 1)
    }
    await sleep(PLACEMENT_PAUSE_MS)
  }
}

/** Raises the number of replicas to the setting, and never lowers it. Gives what an operator should know. */
export async function settleReplicas(
  connection: NatsConnection,
  plan: StreamPlan,
  setting?: number,
): Promise<string | undefined> {
  const {config} = await ensureStream(connection, plan, setting)
  const state = `The stream ${plan.name} has ${counted(config.num_replicas, 'replica')}`
  if (setting === undefined)
    return connection.info?.cluster && config.num_replicas < DEFAULT_REPLICAS
      ? `${state}, so it does not outlast the loss of a node. On a cluster of three nodes, replicas=3 copies it.`
      : undefined
  if (config.num_replicas === setting) return undefined
  if (config.num_replicas > setting) return `${state}. erx does not lower that to replicas=${setting}.`
  // A single broker would accept the number, and still keep one copy.
  if (!connection.info?.cluster) return `${state}, not ${setting}: the broker is not a cluster.`
  try {
    await (await managerOf(connection)).streams.update(plan.name, {num_replicas: setting})
    return `The stream ${plan.name} is being copied to ${setting} nodes. Keep all nodes up until that is done.`
  } catch (error) {
    return `${state}, not ${setting}: ${brokerFailure(error).message}.`
  }
}
