import {dirname, relative, sep} from 'node:path'
import {readIdlFile} from '../formats/idl/reader'
import {programId, recordId} from '../formats/svm/record'
import type {Config} from '../io/config'
import {Failure} from '../io/failure'
import type {Change, Container, StoredRecord} from '../mappings/container'
import {byRecordId, changeOf, differences, idOfChange, namesOf, notInState, planChanges} from '../mappings/plan'
import {counted} from '../model/wording'
import {programIdsOf} from '../sources/mappings'
import {History, type Owners, digestOf} from './history'
import type {Workspace} from './workspace'

export interface RunOptions {
  readonly dryRun: boolean
  /** Shown the plan before any of it is carried out. */
  readonly onPlan: (changes: readonly Change[], current: readonly StoredRecord[]) => void
}

/** Compare, apply, read back and remember: the same for every kind of container. */
export class Deployment {
  readonly history: History

  constructor(
    private readonly config: Config,
    private readonly container: Container,
  ) {
    this.history = new History(config, container.identity)
  }

  async deploy(workspace: Workspace, options: RunOptions & {readonly undeploy: boolean}): Promise<Change[]> {
    const current = await this.current(options)
    const changes = planChanges(current, workspace.records, this.scope(workspace, current))
    options.onPlan(changes, current)
    const removals = changes.filter(({action}) => action === 'remove')
    if (removals.length > 0 && !options.undeploy) {
      throw new Failure('undeploy-refused', `this would undeploy ${namesOf(removals)}; nothing was changed`, {
        hint: 'Restore the mapping file, or leave out --no-undeploy.',
      })
    }
    if (options.dryRun) return changes
    // Before the change, so that nothing which can fail stands between a deployment and its report.
    this.history.saveOwners({...this.history.owners(), ...this.ownersIn(workspace)})
    await this.carryOut(current, changes)
    return changes
  }

  async rollBack(options: RunOptions & {readonly force: boolean}): Promise<Change[]> {
    const current = await this.current(options)
    const entry = this.history.lastStanding()
    if (!entry)
      throw new Failure('no-history', 'this workspace has no deployment to roll back there', {
        hint: 'The history is kept in .erx, beside the configuration.',
      })
    const records = byRecordId(current)
    const changes = entry.changes.map((change) => changeOf(records.get(idOfChange(change)) ?? [], change.before))
    const overtaken = notInState(current, notInState(current, entry.changes, 'after'), 'before')
    if (overtaken.length > 0 && !options.force) {
      throw new Failure('changed-since', `${namesOf(overtaken)} changed after the deployment of ${entry.time}`, {
        hint: '--force rolls back all the same.',
      })
    }
    const named = changes.filter(({library}) => library)
    options.onPlan(named, current)
    if (!options.dryRun) await this.carryOut(current, named, entry.id)
    return named
  }

  private async current({dryRun}: RunOptions): Promise<readonly StoredRecord[]> {
    if (!dryRun) await this.container.begin()
    const current = await this.container.read()
    if (!dryRun) this.history.settle(current)
    return current
  }

  private async carryOut(current: readonly StoredRecord[], plan: readonly Change[], undoes?: number): Promise<void> {
    const changes = differences(plan)
    if (changes.length === 0) this.container.refresh?.(current)
    if (changes.length === 0 && undoes === undefined) return
    this.container.check?.(changes)
    const entry = this.history.open(changes, undoes)
    if (changes.length > 0) await this.container.apply(current, changes)
    const missed = notInState(await this.container.read(), changes, 'after')
    if (missed.length > 0) {
      const message = `${missed.length} of ${counted(changes.length, 'change')} did not read back as sent: ${namesOf(missed)}`
      throw new Failure('verify-failed', message, {
        hint: 'Check the code page of the environment. "erx deploy rollback" restores what was there.',
      })
    }
    try {
      this.history.complete(entry)
    } catch (error) {
      // The change is made and its records are kept; the next run settles the entry.
      if (!(error instanceof Failure)) throw error
    }
  }

  /** The programs of the IDL files. For a record that the workspace lacks, the history has the last word on whose it is. */
  private scope({units, records}: Workspace, current: readonly StoredRecord[]): Set<string> {
    const scope = new Set(units.flatMap(({programs}) => [...programs]))
    const wanted = new Set(records.map(({library, program}) => programId(library, program)))
    const others = current.filter(({library, program}) => !wanted.has(programId(library, program)))
    if (others.length === 0) return scope
    const owners = this.history.owners()
    const paths = new Set(units.map(({path}) => this.storedPath(path)))
    for (const record of others) {
      const [id, owner] = [programId(record.library, record.program), owners[recordId(record)]]
      if (owner?.digest !== digestOf(record.text)) continue
      if (paths.has(owner.idl)) scope.add(id)
      else if (scope.has(id) && this.stillHas(owner.idl, id)) scope.delete(id)
    }
    return scope
  }

  private stillHas(storedPath: string, id: string): boolean {
    return programIdsOf(readIdlFile(this.config.pathTo(storedPath))).has(id)
  }

  private ownersIn({units}: Workspace): Owners {
    return Object.fromEntries(
      units.flatMap(({path, records}) =>
        records.map((record) => [recordId(record), {idl: this.storedPath(path), digest: digestOf(record.text)}]),
      ),
    )
  }

  private storedPath(path: string): string {
    return relative(dirname(this.config.source.path), path).replaceAll(sep, '/')
  }
}
