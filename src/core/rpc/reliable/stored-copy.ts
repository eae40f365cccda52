import {causeOf} from '../../io/failure'
import {nameOfToken} from '../nats/subjects'
import {checked} from '../protocol'
import {type Unit, unitSchema} from './unit-of-work'

export const MALFORMED = 'message-malformed'

const CAUSE_LENGTH = 200

/** One message of the stream. */
export interface StoredCopy extends Unit {
  readonly sequence: number
  readonly subject: string
  readonly bytes: Uint8Array
  /** It is no unit of work. Its other fields then only describe it, so that it can be listed, shown and discarded. */
  readonly isMalformed: boolean
}

interface StreamMessage {
  readonly subject: string
  readonly seq: number
  readonly data: Uint8Array
  readonly time: Date
}

/** For a malformed message whose subject gives no id that is free. No user's id and no part's id looks like it. */
export function spareId(sequence: number): string {
  return `malformed:at-${sequence}`
}

/** Anyone with the right to publish can put anything into the stream. */
export function readCopy({subject, seq: sequence, data: bytes, time}: StreamMessage): StoredCopy {
  const id = nameOfToken(subject.slice(subject.lastIndexOf('.') + 1))
  try {
    return {...unitIn(bytes, id), sequence, subject, bytes, isMalformed: false}
  } catch (error) {
    return {
      format: 1,
      id: id ?? spareId(sequence),
      program: '',
      stored: time.toISOString(),
      digest: '',
      messages: 1,
      done: 0,
      attempts: 0,
      error: {code: MALFORMED, message: causeOf(error).slice(0, CAUSE_LENGTH)},
      calls: [],
      sequence,
      subject,
      bytes,
      isMalformed: true,
    }
  }
}

function unitIn(bytes: Uint8Array, id?: string): Unit {
  let document: unknown
  try {
    document = JSON.parse(Buffer.from(bytes).toString())
  } catch {
    throw new Error('it is not JSON')
  }
  const unit = checked(unitSchema, document)
  if (unit.id !== id) throw new Error('its id is not the one in its subject')
  if (unit.messages !== unit.calls.length || unit.done >= unit.messages)
    throw new Error('its counts do not fit its calls')
  return unit
}
