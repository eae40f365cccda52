import {Failure} from '../io/failure'
import type {Change, ConflictChoice, Recovery, StoredRecord} from '../mappings/container'
import {byRecordId, changeOf, idOfChange, namesOf, netChanges, notInState} from '../mappings/plan'
import type {HistoryEntry} from './history'
import {type Interruption, leavesNothingToUndo} from './interruption'

export interface RollbackChoices {
  readonly force: boolean
  readonly onConflict?: ConflictChoice
}

/** The deployment that a rollback undoes. Without one, it only settles an interrupted run. */
export function deploymentToUndo(
  entries: Iterable<HistoryEntry>,
  interruption?: Interruption,
  recovery?: Recovery,
): HistoryEntry | undefined {
  if (interruption ? leavesNothingToUndo(interruption) : recovery) return undefined
  const standing = lastStanding(entries, interruption?.outcome)
  if (standing) return standing
  throw new Failure('no-history', 'this workspace has no deployment to roll back there', {
    hint: 'The history is kept in .erx, beside the configuration.',
  })
}

/** Only the workspace that made a change has the history to undo it, and finishing it is not what a rollback is asked for. */
export function refuseForeignJournal({changes, journal}: Recovery, {force, onConflict}: RollbackChoices): void {
  if (changes.length === 0 || force || onConflict) return
  throw new Failure(
    'recovery-foreign',
    `a deployment of ${namesOf(changes)} was interrupted, and this workspace has no record of it; nothing was changed`,
    {
      hint: `Its journal is ${journal}. To undo it, roll back in the workspace that made it. To finish it, deploy, or roll back with --force.`,
    },
  )
}

export function reversalOf(
  entry: HistoryEntry,
  current: readonly StoredRecord[],
  {force, onConflict}: RollbackChoices,
): Change[] {
  const standing = notInState(current, entry.changes, 'before')
  if (!entry.committed && standing.length > 0 && !force) {
    if (onConflict === 'keep') return []
    throw new Failure(
      'rollback-unproven',
      `the deployment of ${entry.time} was interrupted, and erx cannot tell whether it or another changed ${namesOf(standing)}; nothing was changed`,
      {
        hint: '--force rolls back all the same. --on-conflict keep leaves the mappings as they are, and lets the next rollback go further back.',
      },
    )
  }
  const overtaken = notInState(current, standing, 'after')
  if (overtaken.length > 0 && !force) {
    throw new Failure('changed-since', `${namesOf(overtaken)} changed after the deployment of ${entry.time}`, {
      hint: '--force rolls back all the same.',
    })
  }
  const records = byRecordId(current)
  return entry.changes
    .map((change) => changeOf(records.get(idOfChange(change)) ?? [], change.before))
    .filter(({library}) => library)
}

/** The newest deployment that has not been rolled back, once `settled` has taken the place of its entry. */
function lastStanding(entries: Iterable<HistoryEntry>, settled?: HistoryEntry): HistoryEntry | undefined {
  const undone = new Set<number | string>()
  let last: HistoryEntry | undefined
  for (const stored of entries) {
    const entry = stored.id === settled?.id ? settled : stored
    // What a run overwrote in recovery has an entry before that of its own changes. The two are one step.
    if (last) return entry.run === last.run ? {...last, changes: netChanges([...entry.changes, ...last.changes])} : last
    if (entry.status !== 'done') continue
    if (entry.undoes !== undefined) undone.add(entry.undoes)
    else if (undone.has(entry.id)) undone.add(entry.run ?? entry.id)
    else if (entry.run === undefined) return entry
    else if (!undone.has(entry.run)) last = entry
  }
  return last
}
