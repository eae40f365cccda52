import {repositoryNames} from '../../core/io/repository'
import {type Diagnostic, type Severity, isError} from '../../core/model/diagnostic'
import type {Problem} from './outcome'
import {redact} from './secrets'

/** Such as `<command line>`. */
const NOT_A_FILE = /^(-|<[^/]*>)$/

export type RunFailure = Problem & {readonly file?: string}

/** A diagnostic or the run's failure, as every CI format needs it. */
export interface Finding {
  readonly severity: Severity
  readonly code: string
  readonly entirexCode?: string
  /** The message with its advice, and without secrets. */
  readonly text: string
  /** From the repository's root. */
  readonly file?: string
  /** A failure of the run has none. */
  readonly position?: Pick<Diagnostic, 'line' | 'column' | 'excerpt'>
}

/** `failure` is reported too where no diagnostic accounts for it, so that a failed run never looks clean. */
export function findingsOf(diagnostics: readonly Diagnostic[], failure?: RunFailure): Finding[] {
  const nameOf = repositoryNames()
  const findingOf = ({code, message, hint, entirexCode, file}: RunFailure, severity: Severity): Finding => ({
    severity,
    code,
    entirexCode,
    text: redact([entirexCode ? `${message} (EntireX ${entirexCode})` : message, hint].filter(Boolean).join('\n')),
    file: file && !NOT_A_FILE.test(file) ? nameOf(file) : undefined,
  })
  const findings = diagnostics.map((each): Finding => ({
    ...findingOf(each, each.severity),
    // A compiler can report line 0.
    position: {line: Math.max(each.line, 1), column: Math.max(each.column, 1), excerpt: each.excerpt},
  }))
  return failure && !diagnostics.some(isError) ? [...findings, findingOf(failure, 'error')] : findings
}

/** Gives a function that says how often it has now seen a key. */
export function occurrenceCounter(): (key: string) => number {
  const counts = new Map<string, number>()
  return (key) => {
    const count = (counts.get(key) ?? 0) + 1
    counts.set(key, count)
    return count
  }
}
