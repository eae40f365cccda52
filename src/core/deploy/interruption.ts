import type {Recovery, StoredRecord} from '../mappings/container'
import {idOfChange, notInState} from '../mappings/plan'
import {type HistoryEntry, isMark} from './history'

/** The last runs of a workspace, if they never reported their end. */
export interface Interruption {
  /** Of those that came to no change. */
  readonly marks: readonly HistoryEntry[]
  /** The one that came to a change, as it stands in the history. */
  readonly entry?: HistoryEntry
  /** That entry as it is to be settled: with those of its changes that the container shows. */
  readonly outcome?: HistoryEntry
  /** The journal in the container is that entry's. */
  readonly ownsJournal: boolean
}

/** `entries` come newest first, and `current` is the container once it is recovered. */
export function interruptionIn(
  entries: Iterable<HistoryEntry>,
  current: readonly StoredRecord[],
  recovery?: Recovery,
): Interruption | undefined {
  const marks: HistoryEntry[] = []
  for (const entry of entries) {
    if (entry.status === 'done') break
    if (isMark(entry)) {
      marks.push(entry)
      continue
    }
    const ownsJournal = recovery !== undefined && wroteJournal(entry, recovery)
    const kept = new Set(ownsJournal ? recovery.kept?.map(idOfChange) : [])
    const changes = entry.changes.filter((change) => !kept.has(idOfChange(change)))
    // A rollback that was made in part stays open, so that the next one goes on with it.
    const isOpen = entry.undoes !== undefined && notInState(current, changes, 'after').length > 0
    const outcome: HistoryEntry = {
      ...entry,
      status: isOpen ? 'pending' : 'done',
      // Matching records prove nothing: another workspace may have deployed the same.
      committed: entry.committed || (ownsJournal && recovery.outcome === 'finished'),
      changes: notInState(current, changes, 'before'),
    }
    return {marks, entry, outcome, ownsJournal}
  }
  return marks.length > 0 ? {marks, ownsJournal: false} : undefined
}

/** The interruption is a step of its own, at which a rollback stops. */
export function leavesNothingToUndo({marks, outcome}: Interruption): boolean {
  if (!outcome) return true
  return outcome.undoes === undefined ? outcome.changes.length === 0 : outcome.status === 'done' || marks.length > 0
}

function wroteJournal(entry: HistoryEntry, {run, changes}: Recovery): boolean {
  if (run !== undefined) return run === entry.run
  // A journal that names no run has only what it leaves to do to go by.
  const planned = new Set(entry.changes.map(idOfChange))
  const written = entry.changes.flatMap(({after}) => after)
  return (
    changes.length > 0 &&
    changes.every((change) => planned.has(idOfChange(change))) &&
    notInState(written, changes, 'after').length === 0
  )
}
