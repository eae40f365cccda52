import {createHash} from 'node:crypto'
import * as v from 'valibot'
import type {Call} from '../call'

export type State = 'ACCEPTED' | 'DELIVERED' | 'PROCESSED' | 'PARKED'

/** How far a unit has come. It is stored in users' brokers, so fields may only be added. */
export const progressSchema = v.object({
  format: v.literal(1),
  id: v.string(),
  program: v.string(),
  stored: v.string(),
  /** Of the calls, to tell a repeated id from a reused one. */
  digest: v.string(),
  messages: v.number(),
  done: v.number(),
  /** The failures of the message that is next. */
  attempts: v.number(),
  error: v.optional(v.object({code: v.string(), message: v.string()})),
  /** The place in the stream of the copy that a server took. A retry is a new copy. */
  sequence: v.optional(v.number()),
})

export const unitSchema = v.object({...progressSchema.entries, calls: v.array(v.unknown())})

export type Progress = v.InferOutput<typeof progressSchema>
export type Unit = v.InferOutput<typeof unitSchema>

export interface UnitStatus extends Pick<Progress, 'id' | 'program' | 'stored' | 'messages' | 'done' | 'attempts'> {
  readonly state: State
  readonly error: Progress['error'] | null
}

/** The id of one of several messages that were committed one by one. An id of the user's has no colon. */
export function partId(id: string, number: number): string {
  return `${id}:${number}`
}

export function newUnit(id: string, calls: readonly Call[]): Unit {
  const content = JSON.stringify(calls.map(({library, program, parameters}) => [library, program, parameters]))
  return {
    format: 1,
    id,
    program: `${calls[0]?.library ?? ''}/${calls[0]?.program ?? ''}`,
    stored: new Date().toISOString(),
    digest: createHash('sha256').update(content).digest('base64url'),
    messages: calls.length,
    done: 0,
    attempts: 0,
    calls: [...calls],
  }
}

export function progressOf(unit: Unit): Progress {
  return v.parse(progressSchema, unit)
}

/** What the three places say of one id. A unit moves between them, and for a moment is in two. */
export interface Traces {
  readonly waiting?: Progress
  readonly parked?: Progress
  readonly record?: Progress
}

export function statusOf({waiting, parked, record}: Traces): UnitStatus | undefined {
  const shown = (state: State, {id, program, stored, messages, done, attempts, error}: Progress): UnitStatus => ({
    id,
    state,
    program,
    stored,
    messages,
    done,
    attempts,
    error: error ?? null,
  })
  if (record && record.done === record.messages) return shown('PROCESSED', record)
  // A broker that was killed can bring back a copy that has since been parked.
  if (parked && (parked.sequence ?? 0) > (waiting?.sequence ?? 0)) return shown('PARKED', parked)
  if (waiting)
    return record && record.sequence === waiting.sequence ? shown('DELIVERED', record) : shown('ACCEPTED', waiting)
  return record && shown('DELIVERED', record)
}
