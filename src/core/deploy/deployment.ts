import type {Config} from '../io/config'
import {Failure} from '../io/failure'
import type {Change, ConflictChoice, Container, Recovery, StoredRecord} from '../mappings/container'
import {
  byRecordId,
  changeOf,
  differences,
  idOfChange,
  namesOf,
  notInState,
  planChanges,
  withChanges,
} from '../mappings/plan'
import {requireNoConflict} from '../mappings/recovery'
import {counted} from '../model/wording'
import {History, type HistoryEntry} from './history'
import {type Claims, Ownership} from './ownership'
import type {Workspace} from './workspace'

/** All that a run will change. */
export interface Plan {
  /** Comes first. */
  readonly recovery?: Recovery
  /** The container once it is recovered. */
  readonly current: readonly StoredRecord[]
  readonly changes: readonly Change[]
  readonly claims?: Claims
  /** A rollback that only settles an interrupted run, and goes no further back. */
  readonly settlesOnly?: boolean
}

export interface RunOptions {
  readonly dryRun: boolean
  readonly onConflict?: ConflictChoice
  /** Shown the plan before any of it is carried out. */
  readonly onPlan: (plan: Plan) => void
  readonly onRecovered?: (recovery: Recovery) => void
}

/** Compare, apply, read back and remember: the same for every kind of container. */
export class Deployment {
  private readonly history: History
  private readonly ownership: Ownership

  constructor(
    config: Config,
    private readonly container: Container,
  ) {
    this.history = new History(config, container.identity)
    this.ownership = new Ownership(config, this.history)
  }

  async deploy(workspace: Workspace, options: RunOptions & {readonly undeploy: boolean}): Promise<Plan> {
    const {current, recovery} = await this.survey(options)
    const claims = this.ownership.claims(workspace, current)
    const plan = {recovery, current, claims, changes: planChanges(current, workspace.records, claims.scope)}
    options.onPlan(plan)
    const removals = [...(recovery?.changes ?? []), ...plan.changes].filter(({action}) => action === 'remove')
    if (removals.length > 0 && !options.undeploy) {
      throw new Failure('undeploy-refused', `this would undeploy ${namesOf(removals)}; nothing was changed`, {
        hint: 'Restore the mapping file, or leave out --no-undeploy.',
      })
    }
    if (options.dryRun) return plan
    await this.prepare(plan, options)
    // Before the change, so that nothing which can fail stands between a deployment and its report.
    this.ownership.record(workspace)
    await this.carryOut(plan)
    return plan
  }

  /** Goes back one step. If the last run was interrupted, that run is the step. */
  async rollBack(options: RunOptions & {readonly force: boolean}): Promise<Plan> {
    const {current, recovery} = await this.survey(options)
    const unsettled = this.history.unsettled(current)
    const entry = this.entryToUndo(unsettled, recovery)
    const plan = {
      recovery,
      current,
      changes: entry ? reversalOf(entry, current, options.force) : [],
      settlesOnly: !entry,
    }
    options.onPlan(plan)
    if (options.dryRun) return plan
    await this.prepare(plan, options)
    if (entry) await this.carryOut(plan, entry.id)
    return plan
  }

  private entryToUndo(unsettled?: HistoryEntry, recovery?: Recovery): HistoryEntry | undefined {
    const wasDeployment = unsettled !== undefined && unsettled.undoes === undefined
    if (wasDeployment) return unsettled.changes.length > 0 ? unsettled : undefined
    if (unsettled ? unsettled.status === 'done' : recovery) return undefined
    const entry = this.history.lastStanding()
    if (entry) return entry
    throw new Failure('no-history', 'this workspace has no deployment to roll back there', {
      hint: 'The history is kept in .erx, beside the configuration.',
    })
  }

  /** Changes nothing. */
  private async survey({dryRun, onConflict}: RunOptions): Promise<Pick<Plan, 'current' | 'recovery'>> {
    if (!dryRun) await this.container.begin()
    const found = await this.container.read()
    const recovery = await this.container.interrupted(found, onConflict)
    if (!recovery) return {current: found}
    requireNoConflict(recovery)
    return {recovery, current: withChanges(found, recovery.changes)}
  }

  /** Refuses what cannot be done, and then clears up after an interrupted run. */
  private async prepare({recovery, current, changes}: Plan, {onRecovered}: RunOptions): Promise<void> {
    this.container.check?.(differences(changes))
    if (recovery) {
      await recovery.carryOut()
      if (recovery.changes.length > 0) await this.readBack(recovery.changes)
      onRecovered?.(recovery)
    }
    const unsettled = this.history.unsettled(current)
    if (unsettled) this.history.settle(unsettled)
  }

  private async carryOut(plan: Plan, undoes?: number): Promise<void> {
    const changes = differences(plan.changes)
    // A prediction knows the records, but not their order in a file.
    const current = plan.recovery?.outcome === 'finished' ? await this.container.read() : plan.current
    if (changes.length === 0) this.container.refresh?.(current)
    if (changes.length === 0 && undoes === undefined) return
    const entry = this.history.open(changes, undoes)
    if (changes.length > 0) await this.container.apply(current, changes)
    await this.readBack(changes)
    try {
      this.history.complete(entry)
    } catch (error) {
      // The change is made and its records are kept; the next run settles the entry.
      if (!(error instanceof Failure)) throw error
    }
  }

  private async readBack(changes: readonly Change[]): Promise<void> {
    const missed = notInState(await this.container.read(), changes, 'after')
    if (missed.length === 0) return
    const message = `${missed.length} of ${counted(changes.length, 'change')} did not read back as sent: ${namesOf(missed)}`
    throw new Failure('verify-failed', message, {
      hint: 'Check the code page of the environment. "erx deploy rollback --force" restores what was there.',
    })
  }
}

function reversalOf(entry: HistoryEntry, current: readonly StoredRecord[], force: boolean): Change[] {
  const overtaken = notInState(current, notInState(current, entry.changes, 'after'), 'before')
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
