import type {SourceFile} from '../../io/source-file'
import {type Diagnostic, errorAt} from '../../model/diagnostic'
import {type Splitter, byBlanks, byDelimiter, byPosition, delimiterOf} from './pool-columns'
import {type PoolRow, rowOf} from './pool-row'

const MAX_ERRORS = 100
/** Cutting by position pads each row to the width of the heading. */
const WIDEST_SCREEN = 1000

const HEADING = /\bDBID\W+FNR\b|\bFNR\W+DBID\b/
const FOOTER = /\b(TOP|END|BOTTOM) OF (LIST|DATA)\b|COMMAND *=+>|ENTER-PF|^\W*MORE\W*$/
const FURNITURE =
  /\*{3}.*\*{3}|\bBPNAME\b|\bBPPROP\b|_{4}|^[\W_01]*$|^.?\s*PAGE +\d+\b(?! +\d+ +[BC] )|^SEP=.$|^.?\s*NAT\d{4} [A-Z]+ [A-Z]/
const ROW_LIKE = /^.?\s*__ \S|\d\W+\d+\W+[BC]\b/

/**
 * Reads SYSBPM's List Objects: screens, the work file, or that file saved by a spreadsheet. Between a heading and the
 * foot of its page every line is a row, and in a file without headings every line is; one that cannot be read is an error.
 */
export function readSnapshot(source: SourceFile, onRow: (row: PoolRow, offset: number) => void): Diagnostic[] {
  const {text} = source
  const diagnostics: Diagnostic[] = []
  let inTable = !new RegExp(HEADING, 'i').test(text.slice(0, 20_000))
  let heading: string | undefined
  let splitters: readonly Splitter[] | undefined
  let rows = 0

  for (let offset = 0, end: number; offset < text.length && diagnostics.length < MAX_ERRORS; offset = end + 1) {
    end = text.indexOf('\n', offset)
    if (end < 0) end = text.length
    const line = unquoted(text.slice(offset, end).toUpperCase())
    if (HEADING.test(line)) {
      if (line !== heading) splitters = splittersFor(line, (heading = line))
      inTable = true
    } else if (FOOTER.test(line)) inTable = heading === undefined
    else if (ROW_LIKE.test(line) ? !/\*{3}|_{8} /.test(line) : inTable && !FURNITURE.test(line)) {
      const row = readRow(line, splitters ?? splittersFor(line))
      if (typeof row === 'string')
        diagnostics.push(errorAt({source, offset}, 'pool-row', `this row cannot be read: ${row}`))
      else {
        splitters ??= splittersFor(line)
        rows++
        onRow(row, offset)
      }
    }
  }
  if (rows === 0 && diagnostics.length === 0) {
    diagnostics.push(
      errorAt(source.path, 'pool-empty', 'the file lists no object', {
        hint: "It should hold SYSBPM's List Objects screens, or its work file.",
      }),
    )
  }
  return diagnostics
}

/** A spreadsheet quotes a line that it kept in one cell. */
function unquoted(line: string): string {
  const plain = line.includes('\f') || line.includes('\xa0') ? line.replaceAll('\f', '').replaceAll('\xa0', ' ') : line
  return plain.startsWith('"') ? plain.replace(/^"([^"]{30,})"[,;\t]*$/, '$1') : plain
}

function splittersFor(line: string, heading?: string): Splitter[] {
  const delimiter = delimiterOf(line)
  if (delimiter) return [byDelimiter(delimiter, heading)]
  return heading?.includes('LIBRARY') && heading.trimEnd().length <= WIDEST_SCREEN
    ? [byPosition(heading), byBlanks]
    : [byBlanks]
}

function readRow(line: string, splitters: readonly Splitter[]): PoolRow | string {
  let fault: string | undefined
  for (const split of splitters) {
    const cells = split(line)
    const row = cells && rowOf(cells)
    if (typeof row === 'object') return row
    fault ??= row
  }
  return fault ?? 'its cells do not fit the columns of List Objects'
}
