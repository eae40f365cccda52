import {createHash} from 'node:crypto'
import {readdirSync, rmSync} from 'node:fs'
import {dirname, join} from 'node:path'
import * as v from 'valibot'
import {parseRecord} from '../formats/svm/record'
import {readIfPresent, writeAtomic} from '../io/atomic-write'
import {timestamp} from '../io/clock'
import type {Config} from '../io/config'
import {Failure} from '../io/failure'
import {isFolder, statOf} from '../io/find-files'
import {JsonFile} from '../io/json-file'
import {SourceFile} from '../io/source-file'
import type {Change, StoredRecord} from '../mappings/container'
import {changeOf, notInState} from '../mappings/plan'

/** docs/stored-formats.md describes the format. A new version must go on reading this one. */
const VERSION = 1

const recordsSchema = v.array(
  v.object({text: v.string(), file: v.optional(v.string()), lineEnd: v.optional(v.string())}),
)
const entrySchema = v.object({
  time: v.string(),
  status: v.picklist(['pending', 'done']),
  undoes: v.optional(v.number()),
  changes: v.array(v.object({before: recordsSchema, after: recordsSchema})),
})
const ownerSchema = v.object({idl: v.string(), digest: v.string()})
const ownersSchema = v.object({
  owners: v.record(v.string(), v.object({...ownerSchema.entries, earlier: v.optional(v.array(ownerSchema))})),
})

export type Owners = v.InferOutput<typeof ownersSchema>['owners']

export interface HistoryEntry {
  readonly id: number
  readonly time: string
  /** `pending` from before a change until it has been read back. */
  readonly status: 'pending' | 'done'
  /** Of a rollback: the entry that it reversed. */
  readonly undoes?: number
  readonly changes: readonly Change[]
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text, 'latin1').digest('hex').slice(0, 16)
}

/** What this workspace has changed in one container, with every record that it replaced or removed. */
export class History {
  readonly folder: string

  constructor(config: Config, identity: string) {
    this.folder = config.pathTo(join('.erx', 'deploy', digestOf(identity)))
  }

  /** Newest first. */
  *entries(): Generator<HistoryEntry> {
    for (const id of this.ids()) {
      const entry = this.read(`${id}.json`, entrySchema)
      const restored = (records: v.InferOutput<typeof recordsSchema>): StoredRecord[] =>
        records.map((record) => ({...record, ...parseRecord(record.text)}))
      if (entry)
        yield {
          ...entry,
          id,
          changes: entry.changes.map(({before, after}) => changeOf(restored(before), restored(after))),
        }
    }
  }

  /** The newest deployment that has not been rolled back. An interrupted one counts for nothing until it is settled. */
  lastStanding(): HistoryEntry | undefined {
    const undone = new Set<number>()
    for (const entry of this.entries()) {
      if (entry.status !== 'done') continue
      if (entry.undoes !== undefined) undone.add(entry.undoes)
      else if (!undone.has(entry.id)) return entry
    }
    return undefined
  }

  open(changes: readonly Change[], undoes?: number): HistoryEntry {
    const entry = {id: (this.ids()[0] ?? 0) + 1, time: timestamp(), status: 'pending', undoes, changes} as const
    this.save(entry)
    return entry
  }

  complete(entry: HistoryEntry): void {
    this.save({...entry, status: 'done'})
  }

  /** The last run, if it never reported its end, with those of its changes that `current` shows. */
  unsettled(current: readonly StoredRecord[]): HistoryEntry | undefined {
    const [entry] = this.entries()
    if (entry?.status !== 'pending') return undefined
    const made = notInState(current, entry.changes, 'before')
    // A rollback that was made in part stays open, so that the next one goes on with it.
    const isOpen = entry.undoes !== undefined && notInState(current, entry.changes, 'after').length > 0
    return {...entry, changes: made, status: isOpen ? 'pending' : 'done'}
  }

  /** Makes the entry say what became of its run. */
  settle(entry: HistoryEntry): void {
    const isRolledBack = entry.undoes !== undefined && entry.status === 'done'
    if (entry.changes.length > 0 || isRolledBack) this.save(entry)
    else rmSync(join(this.folder, `${entry.id}.json`))
  }

  /** Which IDL file last deployed each record. */
  owners(): Owners {
    return this.read('owners.json', ownersSchema)?.owners ?? {}
  }

  saveOwners(owners: Owners): void {
    if (JSON.stringify(owners) !== JSON.stringify(this.owners())) this.write('owners.json', {owners})
  }

  private ids(): number[] {
    const names = isFolder(this.folder) ? readdirSync(this.folder) : []
    return names.flatMap((name) => (/^\d+\.json$/.test(name) ? parseInt(name) : [])).sort((a, b) => b - a)
  }

  private save({id, time, status, undoes, changes}: HistoryEntry): void {
    const kept = (records: readonly StoredRecord[]): object[] =>
      records.map(({text, file, lineEnd}) => ({text, file, lineEnd}))
    this.write(`${id}.json`, {
      time,
      status,
      undoes,
      changes: changes.map(({before, after}) => ({before: kept(before), after: kept(after)})),
    })
  }

  private write(name: string, content: object): void {
    const ignore = join(dirname(dirname(this.folder)), '.gitignore')
    if (!statOf(ignore)) writeAtomic(ignore, '*\n')
    writeAtomic(join(this.folder, name), `${JSON.stringify({version: VERSION, ...content}, null, 1)}\n`)
  }

  private read<Schema extends v.GenericSchema>(name: string, schema: Schema): v.InferOutput<Schema> | undefined {
    const path = join(this.folder, name)
    const text = readIfPresent(path)?.toString()
    if (text === undefined) return undefined
    const file = new JsonFile(new SourceFile(path, text), 'history-invalid')
    if (file.read(['version'], v.number()) > VERSION)
      throw new Failure('history-invalid', 'a later release of erx wrote this history', {
        file: path,
        hint: 'Upgrade erx.',
      })
    return file.read([], schema)
  }
}
