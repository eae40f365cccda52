import {basename} from 'node:path'
import {mappingFileBytes, parseMappingFile} from '../formats/svm/mapping-file'
import {recordId} from '../formats/svm/record'
import {type FileStep, type UnfinishedChange, finishChange, unfinishedChange} from '../io/file-transaction'
import {borrowBytes} from '../io/read-bytes'
import type {ConflictChoice, Recovery, StoredRecord} from './container'
import type {Layout} from './layouts'
import {changesBetween, namesOf} from './plan'
import {decided} from './recovery'

/** A step, with the records that it leaves in its file. */
interface RecordStep extends FileStep {
  readonly records: readonly StoredRecord[]
}

/** `file` is the name that it has, or will have, in the container. */
export function recordsIn(path: string, file: string): StoredRecord[] {
  const {records, lineEnd} = parseMappingFile(path, borrowBytes(path))
  return records.map(({text, library, program, fault}) => ({text, library, program, fault, file, lineEnd}))
}

/** What an interrupted run left to do in a folder that holds `found`. Changes nothing. */
export function recoveryIn(
  folder: string,
  layout: Layout,
  found: readonly StoredRecord[],
  choice?: ConflictChoice,
): Recovery | undefined {
  const change = unfinishedChange(folder)
  if (!change) return undefined
  const all = change.steps.map((step): RecordStep => ({
    ...step,
    records: step.staged && layout.isRecordFile(basename(step.path)) ? recordsIn(step.staged, step.path) : [],
  }))
  const sparing = sparingOvertaken(all, found, change)
  const steps = choice === 'overwrite' ? all : sparing
  const conflicts = all
    .filter(({isOvertaken}) => isOvertaken && !choice)
    .map((step) => [namesOf(changesBetween(found, afterSteps(found, [step]))), step.path].filter(Boolean).join(' in '))
  return {
    outcome: change.isCommitted ? 'finished' : 'undone',
    journal: change.stage,
    run: change.run,
    changes: changesBetween(found, afterSteps(found, steps)),
    conflicts,
    ...decided(changesBetween(afterSteps(found, sparing), afterSteps(found, all)), choice),
    carryOut: () => Promise.resolve().then(() => finishChange(folder, steps)),
  }
}

function afterSteps(found: readonly StoredRecord[], steps: readonly RecordStep[]): StoredRecord[] {
  const touched = new Set(steps.map(({path}) => path))
  return [...found.filter(({file = ''}) => !touched.has(file)), ...steps.flatMap(({records}) => records)]
}

/** The steps that leave every overtaken file alone. A record on its way to or from such a file does not move. */
function sparingOvertaken(
  all: readonly RecordStep[],
  found: readonly StoredRecord[],
  {moves}: UnfinishedChange,
): RecordStep[] {
  const overtaken = all.filter(({isOvertaken}) => isOvertaken)
  const steps = new Map(all.filter(({isOvertaken}) => !isOvertaken).map((step) => [step.path, step]))
  if (overtaken.length === 0) return [...steps.values()]
  const spared = new Set(overtaken.map(({path}) => path))
  const amend = (path: string, edit: (records: readonly StoredRecord[]) => StoredRecord[]): void => {
    const records = edit(steps.get(path)?.records ?? found.filter(({file}) => file === path))
    const content = records.length > 0 ? mappingFileBytes(records, records[0]?.lineEnd) : undefined
    steps.set(path, {path, isOvertaken: false, records, content})
  }

  const staying = new Set(found.filter(({library, file = ''}) => library && spared.has(file)).map(recordId))
  const placeOf = (record: StoredRecord): string => `${record.file ?? ''}\n${recordId(record)}`
  const places = new Set(found.map(placeOf))
  const isDouble = (record: StoredRecord): boolean => staying.has(recordId(record)) && !places.has(placeOf(record))
  for (const {path, records} of [...steps.values()])
    if (records.some(isDouble)) amend(path, () => records.filter((record) => !isDouble(record)))

  const present = new Set(afterSteps(found, [...steps.values()]).map(recordId))
  const held = new Map(found.map((record) => [recordId(record), record]))
  const origins = new Map(moves.map(({key, from}) => [key, from]))
  for (const staged of overtaken.flatMap(({records}) => records)) {
    const key = recordId(staged)
    // If its old file has already been replaced, the staged record is the only one left.
    const record = held.get(key) ?? {...staged, file: origins.get(key)}
    if (!present.has(key) && record.file !== undefined && !spared.has(record.file))
      amend(record.file, (records) => [...records, record])
  }
  return [...steps.values()]
}
