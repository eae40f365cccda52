import * as v from 'valibot'
import {INVALID_MAPPING} from '../../formats/svm/mapping-file'
import {recordId} from '../../formats/svm/record'
import {entirexFailure} from '../../io/failure'
import {changeTextsSchema, fromTexts, toTexts} from '../../mappings/change-texts'
import {checked} from '../../rpc/protocol'
import type {MappingStore} from './mapping-store'
import type {Operations} from './operations'

/** Keeps an answer under a broker's usual limit of 1 MB. */
const PAGE_BYTES = 400_000

const listSchema = v.object({after: v.optional(v.string())})
const applySchema = v.object({changes: changeTextsSchema})

export function deploymentService(store: MappingStore): Operations {
  return {
    async list(body) {
      const {after = ''} = checked(listSchema, body)
      const rest = (await store.records())
        .filter(({library, text}) => library && text > after)
        .map(({text}) => text)
        .sort()
      let bytes = 0
      const records = rest.filter((text, index) => (bytes += text.length) <= PAGE_BYTES || index === 0)
      const recovery = after === '' ? await store.interrupted?.() : undefined
      return {
        records,
        more: records.length < rest.length,
        interrupted: recovery && {
          outcome: recovery.outcome,
          journal: recovery.journal,
          changes: toTexts(recovery.changes),
          conflicts: recovery.conflicts,
        },
      }
    },
    async apply(body) {
      const changes = fromTexts(checked(applySchema, body).changes)
      for (const {before, after} of changes) {
        const fault = after
          .map(
            (record) =>
              record.fault ?? (/[\r\n\u0100-\uffff]/.test(record.text) ? 'a record is one line of bytes' : undefined),
          )
          .find(Boolean)
        const cause =
          fault ??
          (new Set([...before, ...after].map(recordId)).size === 1 ? undefined : 'a change must concern one key')
        if (cause) throw entirexFailure(INVALID_MAPPING, `${cause}; nothing was changed`)
      }
      await store.apply(changes)
      return {applied: changes.length}
    },
  }
}
