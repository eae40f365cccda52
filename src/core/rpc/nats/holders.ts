import {type NatsConnection, errors, headers} from '@nats-io/transport-node'
import * as v from 'valibot'
import type {Sign} from '../call'
import {readAnswer} from '../protocol'
import {type ServiceName, WORK_HEADER, requestSubject} from './subjects'

const ANSWER_MS = 1000

const answerSchema = v.object({holds: v.boolean()})

/** Whether a replica has this work in hand. An older server does not say, and the broker may forbid the question. */
export async function askWhoHolds(
  connection: NatsConnection,
  name: ServiceName,
  replica: string,
  work: string,
): Promise<Sign> {
  const sent = headers()
  sent.set(WORK_HEADER, work)
  let sign: Sign = 'gone'
  try {
    const subject = requestSubject(name, 'hello', replica)
    const options = {strategy: 'timer', maxWait: ANSWER_MS, headers: sent} as const
    for await (const message of await connection.requestMany(subject, '{}', options)) {
      const answer = readAnswer(message.string())
      if (!v.is(answerSchema, answer)) sign = 'unknown'
      else if (answer.holds) return 'working'
    }
  } catch (error) {
    if (!(error instanceof errors.NoRespondersError)) return 'unknown'
  }
  return sign
}
