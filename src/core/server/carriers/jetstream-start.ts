import type {NatsConnection} from '@nats-io/transport-node'
import {type Failure, entirexFailure} from '../../io/failure'
import {brokerFailure} from '../../rpc/nats/connection'
import {managerOf, patiently, requireJetStream, within} from '../../rpc/nats/jetstream'
import {type StreamPlan, settleReplicas} from '../../rpc/nats/streams'
import {clusterWarning} from '../../rpc/nats/versions'
import {isFault} from '../../rpc/protocol'
import {QUEUE_STREAMS, QueueStorage} from '../../rpc/reliable/storage'
import type {Settings} from '../config/settings'
import type {ServerLog} from '../log'
import {KvStore, MAPPING_STREAM} from './kv-store'
import {MAPPINGS_READ, MAPPINGS_UNREADABLE} from './mapping-copy'

/** After this, a server starts without waiting for JetStream any longer. */
const START_MS = 5000

/** Each is absent where the broker has no JetStream, or forbids its use. */
export interface JetStreamParts {
  readonly store?: KvStore
  readonly queue?: QueueStorage
}

/** Plain calls need no JetStream. If it is only away, the parts take it up when it is back. */
export async function openJetStream(
  connection: NatsConnection,
  {address, values: {deployment, replicas}}: Settings,
  log: ServerLog,
): Promise<JetStreamParts> {
  const notify = (text?: string): void => {
    if (text) log.notice(text)
  }
  const manager = await managerOf(connection)
  const store = await KvStore.at(connection, address, {replicas, notify})
  const queue = await QueueStorage.at(connection, address)
  /** Goes on after the start, for as long as JetStream is away. */
  const setUp = async (plans: readonly StreamPlan[]): Promise<void> => {
    await patiently(Infinity, () => requireJetStream(manager))
    for (const plan of plans) notify(await patiently(Infinity, () => settleReplicas(connection, plan, replicas)))
  }
  const mappingsRead = setUp([MAPPING_STREAM]).then(() => store.follow())
  const [forStore, forQueue] = await Promise.all([outcomeOf(mappingsRead), outcomeOf(setUp(QUEUE_STREAMS))])

  const [noStore, noQueue] = [refusalIn(forStore), refusalIn(forQueue)]
  if (noStore) store.unfollow()
  else if (forStore !== 'ready') {
    notify(
      'The mappings cannot be read yet. Until they can, a program whose IDL file calls for a mapping is refused, and the others run without one.',
    )
    mappingsRead
      .then(
        () => notify(MAPPINGS_READ),
        () => store.follow(),
      )
      .catch(() => undefined)
  }
  if (noStore && deployment)
    throw entirexFailure(
      MAPPINGS_UNREADABLE,
      `${noStore.message}, where deployment=yes keeps the mappings`,
      noStore.details.hint,
    )
  if (noStore) notify(`No mapping that is deployed in the broker is used: ${noStore.message}.`)
  if (noQueue) notify(`There is no reliable RPC: ${noQueue.message}.`)
  if (connection.info && !(noStore && noQueue)) notify(clusterWarning(connection.info))
  return {store: noStore ? undefined : store, queue: noQueue ? undefined : queue}
}

type Outcome = 'ready' | Failure | undefined

function outcomeOf(work: Promise<void>): Promise<Outcome> {
  return within(
    START_MS,
    work.then(() => 'ready' as const, brokerFailure),
  )
}

/** One that will not pass. */
function refusalIn(outcome: Outcome): Failure | undefined {
  return typeof outcome === 'object' && (outcome.code === 'jetstream-missing' || isFault(outcome, 'notPermitted'))
    ? outcome
    : undefined
}
