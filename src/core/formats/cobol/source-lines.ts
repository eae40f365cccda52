import type {SourceFile} from '../../io/source-file'
import {failAt} from '../../model/diagnostic'

export type SourceFormat = 'fixed' | 'free'

/** The program text of one line. */
export interface CodeLine {
  readonly text: string
  /** Where `text` starts in the file; close to it where the line holds tabs. */
  readonly offset: number
  readonly continues: boolean
}

const INDICATOR = 6
const LAST_COLUMN = 72
const DIRECTIVE =
  /^.{0,7}?\s*(?:>>\s*SOURCE(?:\s+FORMAT)?(?:\s+IS)?\s+|\$\s*SET.*SOURCEFORMAT\W+)(FREE|FIXED|VARIABLE)/i
const INCLUDE = /^(?:-INC|.{0,7}\s*\+\+INCLUDE) +([\w#$@-]+)/

function withoutTabs(line: string): string {
  if (!line.includes('\t')) return line
  return line.split('\t').reduce((result, part) => result + ' '.repeat(8 - (result.length % 8)) + part)
}

/** Free format shows in code that stands where the sequence area and the indicator would. */
function formatOf(lines: readonly string[]): SourceFormat {
  let lead = 0
  for (const line of lines) {
    if (line.trim() === '' || INCLUDE.test(line)) continue
    if (/^\d{6}|^.{6}[*/](?!>)/.test(line)) lead--
    else if (
      /^ {0,5}(\*>|\d\d? +(?!\d\d? )[\w:(]|[A-Z]+ (DIVISION|SECTION))/i.test(line) ||
      /^.{6}[^ *\-/dD$]/.test(line)
    )
      lead += 2
  }
  return lead > 0 ? 'free' : 'fixed'
}

/** Drops sequence areas and comment lines. `-INC` and `++INCLUDE` come out as COPY statements. */
export function codeLines(source: SourceFile, chosen?: SourceFormat): CodeLine[] {
  const raw = source.text.split('\n')
  const lines = raw.map(withoutTabs)
  let format: string = chosen ?? formatOf(lines)
  // An identification area ends at column 80, so code that runs past it belongs to a file without a right margin.
  if (!chosen && format === 'fixed' && lines.some((line) => /^.{6} (?!.*\*>).{64}\S{2}.{7,}\S/.test(line)))
    format = 'variable'

  const result: CodeLine[] = []
  let offset = 0
  for (const [index, line] of lines.entries()) {
    const start = offset
    const length = raw[index]?.length ?? 0
    offset += length + 1
    const directive = DIRECTIVE.exec(line)?.[1]
    const included = INCLUDE.exec(line)?.[1]
    if (directive) format = directive.toLowerCase()
    else if (included) result.push({text: `COPY ${included}.`, offset: start, continues: false})
    else if (format === 'free') {
      if (!/^\s*(\*|>>|\$SET)/i.test(line)) result.push({text: line, offset: start, continues: false})
    } else if (/^.{6}[ -]/.test(line)) {
      // Editors differ on the width of a tab, so a line with one has no margin that can be trusted.
      const hasMargin =
        format === 'fixed' && (line.length === length || /\s\w{0,7}\d$/.test(line.slice(LAST_COLUMN - 1)))
      const text = line.slice(INDICATOR + 1, hasMargin ? LAST_COLUMN : undefined)
      if (!/^\s*(>>|\*(?![*\s]*\w+\s*$)|\*\s|(CBL|PROCESS) )/i.test(text))
        result.push({text, offset: start + Math.min(INDICATOR + 1, length), continues: line[INDICATOR] === '-'})
    } else if (/^ {6}01 /.test(line)) result.push({text: line.slice(0, LAST_COLUMN), offset: start, continues: false})
    else if (/^.{6}[^*/dD$]/.test(line) && !/^\s*(CBL|PROCESS) /i.test(line)) {
      failAt(
        {source, offset: start},
        'cobol-format',
        `column 7 holds "${line.charAt(INDICATOR)}", which is no indicator`,
        'If the source is in free format, add --source-format free.',
      )
    }
  }
  return result
}

export function isFreeFormat({text}: SourceFile): boolean {
  return formatOf(text.split('\n').map(withoutTabs)) === 'free'
}
