import type {RecordFacts} from '../../core/formats/svm/record'
import {table} from '../output/table'

export function mappingTable(mappings: readonly RecordFacts[]): string[] {
  const rows = mappings.map((each) => [
    each.library,
    each.program,
    each.type,
    each.created?.replace('T', ' '),
    each.protocol,
    each.length,
    each.writer,
  ])
  return rows.length > 0
    ? table(['Library', 'Program', 'Type', 'Created', 'Protocol', 'Bytes', 'Written by'], rows)
    : []
}
