import * as v from 'valibot'
import {parseRecord} from '../formats/svm/record'
import type {Container} from '../mappings/container'
import {textsOf} from '../mappings/plan'
import {checked} from '../rpc/protocol'
import type {Transport} from './transport'

const pageSchema = v.object({records: v.array(v.string()), more: v.boolean()})

/** The deployment service of erx's server, as a container. The server itself makes each change all or nothing. */
export function serverContainer(identity: string, transport: Transport): Container {
  return {
    identity,
    begin: () => Promise.resolve(),
    async read() {
      const all: string[] = []
      for (let more = true; more;) {
        const page = checked(pageSchema, await transport.request('list', {after: all.at(-1)}))
        all.push(...page.records)
        more = page.more && page.records.length > 0
      }
      return all.map(parseRecord)
    },
    async apply(_, changes) {
      await transport.request('apply', {
        changes: changes.map(({before, after}) => ({before: textsOf(before), after: textsOf(after)})),
      })
    },
    close: () => transport.close(),
  }
}
