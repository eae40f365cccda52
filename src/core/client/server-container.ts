import * as v from 'valibot'
import {parseRecord} from '../formats/svm/record'
import {Failure, UsageError} from '../io/failure'
import {Refusal} from '../io/refusal'
import {changeTextsSchema, fromTexts, toTexts} from '../mappings/change-texts'
import type {Change, Container} from '../mappings/container'
import {append} from '../model/lists'
import {FAULTS, checked} from '../rpc/protocol'
import type {Transport} from './transport'

const pageSchema = v.object({
  records: v.array(v.string()),
  more: v.boolean(),
  interrupted: v.optional(
    v.object({
      outcome: v.picklist(['finished', 'undone']),
      journal: v.string(),
      changes: changeTextsSchema,
      conflicts: v.array(v.string()),
    }),
  ),
})

/** With these, the server turns a change down before it touches its store. */
const REFUSALS: readonly string[] = [
  'changed-since',
  'mapping-name',
  'recovery-conflict',
  ...(['passwordRefused', 'notPermitted', 'tooLarge', 'mappingInvalid'] as const).map((kind) => FAULTS[kind][0]),
]

/** The deployment service of erx's server, as a container. The server itself makes each change all or nothing. */
export function serverContainer(transport: Transport): Container {
  let interrupted: v.InferOutput<typeof pageSchema>['interrupted']
  const apply = async (changes: readonly Change[]): Promise<void> => {
    await transport.request('apply', {changes: toTexts(changes)}).catch((error: unknown) => {
      throw error instanceof Failure && REFUSALS.includes(error.code)
        ? new Refusal(error.code, error.message, error.details)
        : error
    })
  }
  return {
    begin: () => Promise.resolve(),
    async read() {
      const all: string[] = []
      for (let more = true; more;) {
        const page = checked(pageSchema, await transport.request('list', {after: all.at(-1)}))
        if (all.length === 0) interrupted = page.interrupted
        append(all, page.records)
        more = page.more && page.records.length > 0
      }
      return all.map(parseRecord)
    },
    interrupted(_, choice) {
      if (choice && interrupted?.conflicts.length)
        throw new UsageError(
          `--on-conflict needs an environment with the folder of ${interrupted.journal}, not the server's address`,
        )
      // The server finishes it before any change, so an empty one will do.
      return Promise.resolve(
        interrupted && {...interrupted, changes: fromTexts(interrupted.changes), carryOut: () => apply([])},
      )
    },
    apply: (_, changes) => apply(changes),
    close: () => transport.close(),
  }
}
