import {Failure} from '../../io/failure'
import type {Author} from '../../io/file-transaction'
import {Refusal} from '../../io/refusal'
import type {
  Change,
  ConflictChoice,
  Container,
  ContainerOptions,
  Recovery,
  StoredRecord,
} from '../../mappings/container'
import {changesBetween, nameOf, namesOf, textsOf, withChanges} from '../../mappings/plan'
import {decided} from '../../mappings/recovery'
import {digestOf} from '../history'
import {Cluster, type ClusterSettings, sizeOf} from './cluster'
import {ConnectionFailure, type ZosHost} from './host'
import {notReusable} from './idcams'
import {journalLines, parseJournal} from './journal'
import {MAX_RECORD_LENGTH, toEbcdic} from './key-order'
import {keyOf, replayOf} from './replay'

/** REPRO cannot delete, so a key that vanishes, if only by a change of case, takes a reload. */
const dropsKey = ({before, after}: Change): boolean =>
  before.some((old) => !after.some(({text}) => keyOf(text) === keyOf(old.text)))

function merged(found: readonly StoredRecord[], records: readonly StoredRecord[]): StoredRecord[] {
  const keys = new Set(textsOf(records).map(keyOf))
  return [...found.filter(({text}) => !keys.has(keyOf(text))), ...records]
}

function withState({code, message, details}: Failure, isUntouched: boolean): Failure {
  return isUntouched
    ? new Refusal(code, `${message}; nothing was changed`, details)
    : new Failure(code, `${message}; the change may be half done, and the next deployment finishes it`, details)
}

/** The VSAM container of a z/OS RPC server, by whichever route. */
export class VsamContainer implements Container {
  private readonly cluster: Cluster
  private readonly journalName: string

  constructor(
    private readonly host: ZosHost,
    private readonly settings: ClusterSettings,
    private readonly options: ContainerOptions,
  ) {
    this.cluster = new Cluster(host, settings)
    this.journalName = `${settings.workPrefix}.J${digestOf(settings.dataset).slice(0, 7).toUpperCase()}`
  }

  begin(): Promise<void> {
    return Promise.resolve()
  }

  read(): Promise<readonly StoredRecord[]> {
    this.options.progress?.(`Unloading ${this.settings.dataset}`)
    return this.cluster.unload()
  }

  async interrupted(found: readonly StoredRecord[], choice?: ConflictChoice): Promise<Recovery | undefined> {
    const lines = await this.host.read(this.journalName)
    if (!lines) return undefined
    const journal = parseJournal(lines, this.journalName) ?? {written: [], kept: []}
    const {hasBegun, owed, disputed} = replayOf(journal, found, this.settings.codepage)
    const records = choice === 'overwrite' ? [...owed, ...disputed] : owed
    return {
      outcome: hasBegun || records.length > 0 ? 'finished' : 'undone',
      journal: this.journalName,
      run: journal.run,
      changes: changesBetween(found, merged(found, records)),
      conflicts: choice ? [] : disputed.map(nameOf),
      ...decided(changesBetween(merged(found, owed), merged(found, [...owed, ...disputed])), choice),
      carryOut: async () => {
        try {
          if (records.length > 0) await this.cluster.merge(records)
        } catch (error) {
          if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error
          throw withState(error, await this.isUntouched(found))
        }
        await this.host.remove(this.journalName)
      },
    }
  }

  check(changes: readonly Change[]): void {
    const {dataset, codepage} = this.settings
    // The journal puts a mark before each record.
    const limit = Math.min(this.cluster.maxRecordLength ?? Infinity, MAX_RECORD_LENGTH - 1)
    for (const {text, library, program} of changes.flatMap(({after}) => after)) {
      toEbcdic(text, codepage)
      if (text.length > limit)
        throw new Failure(
          'record-too-long',
          `the record of ${library}/${program} has ${text.length} bytes, and ${dataset} takes ${limit}; nothing was changed`,
        )
    }
    const removals = changes.filter(dropsKey)
    if (removals.length > 0 && !this.options.allowReload) {
      const hint = 'With --allow-reload, erx does that after a verified backup.'
      throw new Failure(
        'reload-needed',
        `removing ${namesOf(removals)} takes a reload of ${dataset}; nothing was changed`,
        {hint},
      )
    }
    if (removals.length > 0 && !this.cluster.reusable) throw notReusable(dataset)
  }

  async apply(current: readonly StoredRecord[], changes: readonly Change[], author?: Author): Promise<void> {
    this.options.progress?.(`Loading ${this.settings.dataset}`)
    const written = changes.flatMap(({after}) => after)
    const reloads = changes.some(dropsKey)
    const target = withChanges(current, changes)
    const lines = journalLines({
      run: author?.id,
      earlier: textsOf(changes.flatMap(({before}) => before)),
      written: textsOf(written),
      kept: reloads ? textsOf(target.slice(0, target.length - written.length)) : [],
    })
    const progress = {begun: false}
    const begin = async (): Promise<void> => {
      await this.host.create(this.journalName, lines, sizeOf(lines))
      progress.begun = true
    }
    try {
      if (reloads) await this.reload(current, target, begin)
      else await this.cluster.merge(written, begin)
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error
      const untouched = !progress.begun || (await this.isUntouched(current))
      if (untouched && progress.begun) await this.host.remove(this.journalName)
      throw withState(error, untouched)
    }
    author?.noteCommit()
    await this.host.remove(this.journalName)
  }

  close(): Promise<void> {
    this.host.close()
    return Promise.resolve()
  }

  private async reload(
    current: readonly StoredRecord[],
    target: readonly StoredRecord[],
    begin: () => Promise<void>,
  ): Promise<void> {
    this.options.notify(`The container is backed up in ${await this.cluster.backUp(current)}. erx never deletes that.`)
    const known = new Set(textsOf(current))
    const meanwhile = (await this.cluster.reload(target, begin)).filter(({text}) => !known.has(text))
    // Another run wrote these between the comparison and the reload.
    if (meanwhile.length > 0) await this.cluster.merge(meanwhile)
  }

  private async isUntouched(before: readonly StoredRecord[]): Promise<boolean> {
    try {
      return textsOf(await this.cluster.unload()).join('\n') === textsOf(before).join('\n')
    } catch (error) {
      if (error instanceof ConnectionFailure || !(error instanceof Failure)) throw error
      return false
    }
  }
}
