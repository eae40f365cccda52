import {KEY_LENGTH, parseRecord} from '../../formats/svm/record'
import type {EbcdicPage} from '../../io/code-pages'
import type {StoredRecord} from '../../mappings/container'
import type {Journal} from './journal'
import {inKeyOrder} from './key-order'

export const keyOf = (text: string): string => text.slice(0, KEY_LENGTH)

export interface Replay {
  /** The change has left a trace in the cluster. */
  readonly hasBegun: boolean
  /** Records to write, whose keys are as the change found them or as a broken load leaves them. */
  readonly owed: readonly StoredRecord[]
  /** Records of the journal whose keys are in any other state. */
  readonly disputed: readonly StoredRecord[]
}

/** Holds a journal against the cluster. Recovery never removes a record: that is left to the next plan. */
export function replayOf({written, kept, earlier}: Journal, found: readonly StoredRecord[], page: EbcdicPage): Replay {
  const byKey = (texts: readonly string[]): Map<string, string> => new Map(texts.map((text) => [keyOf(text), text]))
  const [now, before, wanted] = [byKey(found.map(({text}) => text)), byKey(earlier ?? []), byKey([...kept, ...written])]
  const removed = [...before.keys()].filter((key) => !wanted.has(key))
  const unwritten = written.filter((text) => now.get(keyOf(text)) !== text)
  const lost = kept.filter((text) => !now.has(keyOf(text)))

  // A reload empties the cluster, and then loads it in key order. If the last record is there, what is missing went later.
  const isReload = kept.length + removed.length > 0
  const last = inKeyOrder([...wanted.values()].map(parseRecord), page).at(-1)?.text
  const isBrokenReload =
    isReload &&
    earlier !== undefined &&
    last !== undefined &&
    !now.has(keyOf(last)) &&
    !removed.some((key) => now.get(key) === before.get(key))

  const mayRestore = isBrokenReload || !earlier
  const hasBegun =
    unwritten.length < written.length ||
    removed.some((key) => !now.has(key)) ||
    isBrokenReload ||
    (mayRestore && lost.length > 0)
  const stands = (text: string): boolean =>
    now.get(keyOf(text)) === before.get(keyOf(text)) || (mayRestore && !now.has(keyOf(text)))
  const owed = [...(mayRestore ? lost : []), ...unwritten.filter(stands)]
  const disputed = [...(hasBegun && !mayRestore ? lost : []), ...unwritten.filter((text) => !stands(text))]
  return {
    hasBegun,
    owed: hasBegun ? owed.map(parseRecord) : [],
    // Without earlier states, an old record looks like a newer one. So a change without a trace is dropped, which writes nothing.
    disputed: hasBegun || earlier ? disputed.map(parseRecord) : [],
  }
}
