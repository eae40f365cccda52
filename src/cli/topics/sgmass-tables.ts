import {compareText} from '../../core/io/find-files'
import {DIRECTION_LABELS} from '../../core/model/interface'
import {counted} from '../../core/model/wording'
import {CONTROL_BLOCK_BYTES} from '../../core/stubs/measure'
import type {LibraryReport, ObjectRow} from '../../core/stubs/report'
import {table} from '../output/table'

/** The whole project, largest interface first. Those that could not be measured come last. */
export function summaryLines(libraries: readonly LibraryReport[]): string[] {
  const size = (row: ObjectRow): number => Math.max(row.sendLength ?? -1, row.receiveLength ?? -1)
  const all = libraries
    .flatMap(({library, objects}) => objects.map((row) => ({library, row})))
    .sort(
      (a, b) => size(b.row) - size(a.row) || compareText(a.library, b.library) || compareText(a.row.name, b.row.name),
    )
  const failed = all.filter(({row}) => row.failed).length
  return [
    ...table(
      ['Library', 'Object', 'Type', 'Send Length', 'Receive Length', 'Message'],
      all.map(({library, row}) => [library, row.name, row.type, row.sendLength, row.receiveLength, row.message]),
    ),
    '',
    `${counted(all.length, 'object')} in ${counted(libraries.length, 'library', 'libraries')}${failed > 0 ? `, ${failed} failed` : ''}.`,
  ]
}

export function shareLines({name, shares, compression, sendLength, receiveLength, variable}: ObjectRow): string[] {
  if (!shares) return []
  const rows = shares.map((share) => [
    `${'  '.repeat(share.level - 1)}${share.level} ${share.name}`,
    share.type,
    share.level === 1 ? DIRECTION_LABELS[share.direction] : '',
    share.entries,
    share.sendLength,
    share.receiveLength,
    share.variable ? 'at least' : '',
  ])
  return [
    '',
    ...table(
      [name, 'Type', 'Direction', 'Format buffer', 'Send', 'Receive', ''],
      [
        ['Control block', '', '', '', CONTROL_BLOCK_BYTES, CONTROL_BLOCK_BYTES],
        ...rows,
        ['End of format buffer', '', '', '.', 1, compression === 1 ? 0 : 1],
        ['Total', '', '', '', sendLength, receiveLength, variable ? 'at least' : ''],
      ],
    ),
  ]
}
