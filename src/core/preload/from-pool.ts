import {type Entry, entryKey} from '../formats/preload/entry'
import type {PoolRow} from '../formats/preload/pool-row'
import {readSnapshot} from '../formats/preload/pool-snapshot'
import type {Encoding} from '../io/encoding'
import {UsageError} from '../io/failure'
import {readSource} from '../io/source-file'
import {type Diagnostic, InputFailure, failAt, forEachInput} from '../model/diagnostic'
import type {Progress} from '../model/progress'
import {counted, listed} from '../model/wording'

export interface Selection {
  readonly entries: readonly Entry[]
  /** The sum of the object sizes in bytes; null where they are not known. */
  readonly totalSize: number | null
  readonly notices: readonly string[]
  readonly diagnostics: readonly Diagnostic[]
}

export interface PoolRequest {
  readonly files: readonly string[]
  readonly selects: (library: string, object: string) => boolean
  readonly resident?: boolean
  readonly useCount?: number
  readonly totalUseCount?: number
  readonly maxSize?: number
  readonly keepPlaceholders?: boolean
  readonly encoding?: Encoding
  readonly progress?: Progress
}

/** The manual's placeholder has 90 bytes, and its smallest real object 292. */
const MAX_PLACEHOLDER_SIZE = 128

/** `10` and `>10` both mean ten or more, as on SYSBPM's screen. */
export function parseThreshold(text: string): number {
  const digits = /^ *(?:>=? *)?(\d+) *$/.exec(text)?.[1]
  if (digits === undefined) throw new UsageError(`"${text}" is not a count such as 10 or '>10'`)
  return Number(digits)
}

export function selectFromPool(request: PoolRequest): Selection {
  const {resident, useCount = 0, totalUseCount = 0, maxSize = Infinity} = request
  const wanted = mergedRows(request).filter(
    (row) =>
      (resident ?? row.resident) === row.resident &&
      (row.useCount ?? 0) >= useCount &&
      row.totalUseCount >= totalUseCount,
  )
  const isPlaceholder = ({size}: PoolRow): boolean => size <= MAX_PLACEHOLDER_SIZE && !request.keepPlaceholders
  const placeholders = wanted.filter(isPlaceholder).map(({library, object}) => `${library}/${object}`)
  const real = wanted.filter((row) => !isPlaceholder(row))
  const rows = mostUsefulWithin(real, maxSize)
  return {
    entries: rows.map(({library, object, dbid, fnr}) => ({library, object, dbid, fnr, resident: true})),
    totalSize: rows.reduce((sum, {size}) => sum + size, 0),
    notices: [
      ...(placeholders.length > 0
        ? [
            `Left out ${counted(placeholders.length, 'likely BP82 placeholder')}: ${listed(placeholders)}. --keep-placeholders keeps them.`,
          ]
        : []),
      ...(rows.length < real.length
        ? [`Left out ${counted(real.length - rows.length, 'object')} to stay within ${maxSize} bytes.`]
        : []),
    ],
    diagnostics: [],
  }
}

/** Pages overlap, and snapshots of one pool repeat its counts, so an object gets its highest figures, not their sum. */
function mergedRows({files, selects, useCount, encoding, progress}: PoolRequest): PoolRow[] {
  const rows = new Map<string, PoolRow>()
  const diagnostics = forEachInput(files, (path) => {
    const source = readSource(path, encoding)
    return readSnapshot(source, (row, offset) => {
      progress?.('Reading objects:', rows.size)
      if (!selects(row.library, row.object)) return
      if (useCount && row.useCount === null) {
        failAt(
          {source, offset},
          'pool-row',
          'this row does not show which number is its use count',
          'Write the work file with a delimiter such as a semicolon.',
        )
      }
      const key = entryKey(row)
      const known = rows.get(key)
      rows.set(key, known ? highestOf(known, row) : row)
    })
  })
  if (diagnostics.length > 0)
    throw new InputFailure(diagnostics, `the snapshot has ${counted(diagnostics.length, 'error')}; no list was written`)
  return [...rows.values()]
}

function highestOf(one: PoolRow, other: PoolRow): PoolRow {
  const highest = (key: 'useCount' | 'totalUseCount' | 'size'): number => Math.max(one[key] ?? 0, other[key] ?? 0)
  return {
    ...one,
    resident: one.resident || other.resident,
    useCount: highest('useCount'),
    totalUseCount: highest('totalUseCount'),
    size: highest('size'),
  }
}

/** Takes the objects in order of use per byte, each if it still fits. The result keeps the snapshot's order. */
function mostUsefulWithin(rows: readonly PoolRow[], maxSize: number): readonly PoolRow[] {
  if (maxSize === Infinity) return rows
  const kept = new Set<PoolRow>()
  let room = maxSize
  for (const row of rows.toSorted((a, b) => b.totalUseCount / b.size - a.totalUseCount / a.size)) {
    if (row.size > room) continue
    kept.add(row)
    room -= row.size
  }
  return rows.filter((row) => kept.has(row))
}
