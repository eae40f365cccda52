import {KEY_LENGTH, parseRecord} from '../../formats/svm/record'
import {Failure} from '../../io/failure'
import {acquireLock} from '../../io/lock'
import type {Change, Container, ContainerOptions, StoredRecord} from '../../mappings/container'
import {namesOf, textsOf, withChanges} from '../../mappings/plan'
import {digestOf} from '../history'
import {Cluster, type ClusterSettings, sizeOf} from './cluster'
import {ConnectionFailure, type ZosHost} from './host'
import {notReusable} from './idcams'
import {type Journal, journalLines, parseJournal} from './journal'
import {MAX_RECORD_LENGTH, toEbcdic} from './key-order'

const keyOf = (text: string): string => text.slice(0, KEY_LENGTH)

/** REPRO cannot delete, so a key that vanishes, if only by a change of case, takes a reload. */
const dropsKey = ({before, after}: Change): boolean =>
  before.some((old) => !after.some(({text}) => keyOf(text) === keyOf(old.text)))

/** The VSAM container of a z/OS RPC server, by whichever route. */
export class VsamContainer implements Container {
  private readonly cluster: Cluster
  private readonly journalName: string
  private release?: () => void

  constructor(
    readonly identity: string,
    private readonly host: ZosHost,
    private readonly settings: ClusterSettings & {readonly lockPath: string},
    private readonly options: ContainerOptions,
  ) {
    this.cluster = new Cluster(host, settings)
    this.journalName = `${settings.workPrefix}.J${digestOf(settings.dataset).slice(0, 7).toUpperCase()}`
  }

  async begin(): Promise<void> {
    this.release = await acquireLock(this.settings.lockPath, this.options.timeoutSeconds)
    const lines = await this.host.read(this.journalName)
    if (!lines) return
    const journal = parseJournal(lines)
    const owed = journal && owedRecords(journal, await this.read())
    if (owed?.length) await this.cluster.merge(owed.map(parseRecord))
    await this.host.remove(this.journalName)
    this.options.notify(`An interrupted deployment was ${owed ? 'finished' : 'undone'}.`)
  }

  read(): Promise<readonly StoredRecord[]> {
    this.options.progress?.(`Unloading ${this.settings.dataset}`)
    return this.cluster.unload()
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

  async apply(current: readonly StoredRecord[], changes: readonly Change[]): Promise<void> {
    this.options.progress?.(`Loading ${this.settings.dataset}`)
    const written = changes.flatMap(({after}) => after)
    const reloads = changes.some(dropsKey)
    const target = withChanges(current, changes)
    const lines = journalLines({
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
      const state = untouched
        ? 'nothing was changed'
        : 'the change may be half done, and the next deployment finishes it'
      throw new Failure(error.code, `${error.message}; ${state}`, error.details)
    }
    await this.host.remove(this.journalName)
  }

  close(): Promise<void> {
    this.host.close()
    this.release?.()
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

/** The records that finish a journal's change, or nothing if it left no trace. A removal is left to the next plan. */
function owedRecords({written, kept}: Journal, current: readonly StoredRecord[]): string[] | undefined {
  const present = new Set(textsOf(current))
  const keys = new Set(textsOf(current).map(keyOf))
  const lost = kept.filter((text) => !keys.has(keyOf(text)))
  const unwritten = written.filter((text) => !present.has(text))
  const began = lost.length > 0 || unwritten.length < written.length || current.length === 0
  return began ? [...lost, ...unwritten] : undefined
}
