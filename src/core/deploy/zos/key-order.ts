import {KEY_LENGTH} from '../../formats/svm/record'
import {type EbcdicPage, encodePage} from '../../io/code-pages'
import {Failure} from '../../io/failure'
import type {StoredRecord} from '../../mappings/container'

/** The largest record of a variable-length data set. */
export const MAX_RECORD_LENGTH = 32_752

export function toEbcdic(text: string, page: EbcdicPage): Buffer {
  const bytes = encodePage(text, page)
  if ('missing' in bytes) throw new Failure('text-encoding', `a mapping holds "${bytes.missing}", which ${page} lacks`)
  return bytes
}

/** VSAM wants keys to ascend in EBCDIC, where letters come before digits: CALCA before CALC1. */
export function inKeyOrder(records: readonly StoredRecord[], page: EbcdicPage): StoredRecord[] {
  return records
    .map((record) => ({record, key: toEbcdic(record.text, page).subarray(0, KEY_LENGTH)}))
    .sort((a, b) => a.key.compare(b.key))
    .map(({record}) => record)
}
