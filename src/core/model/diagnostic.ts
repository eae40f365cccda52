import {Failure} from '../io/failure'
import {compareText} from '../io/find-files'
import type {SourceFile} from '../io/source-file'

export type Severity = 'error' | 'warning'

export interface Position {
  readonly source: SourceFile
  readonly offset: number
}

export interface Diagnostic {
  readonly file: string
  readonly line: number
  readonly column: number
  readonly severity: Severity
  /** A stable rule name. */
  readonly code: string
  readonly message: string
  readonly hint?: string
  readonly entirexCode?: string
  /** The line as it stands in the file. */
  readonly excerpt?: string
}

export type Advice = Pick<Diagnostic, 'hint' | 'entirexCode'>

function diagnose(
  severity: Severity,
  at: Position | string,
  code: string,
  message: string,
  advice: Advice,
): Diagnostic {
  if (typeof at === 'string') return {file: at, line: 1, column: 1, severity, code, message, ...advice}
  const {line, column, lineText} = at.source.locate(at.offset)
  return {file: at.source.path, line, column, severity, code, message, ...advice, excerpt: lineText}
}

/** `at` is a position, or a path where the whole file is meant. */
export function errorAt(at: Position | string, code: string, message: string, advice: Advice = {}): Diagnostic {
  return diagnose('error', at, code, message, advice)
}

export function warningAt(at: Position | string, code: string, message: string, advice: Advice = {}): Diagnostic {
  return diagnose('warning', at, code, message, advice)
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error'
}

/** A failure whose causes are faults in files. */
export class InputFailure extends Failure {
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    summary?: string,
    code?: string,
  ) {
    const first = diagnostics.find(isError)
    super(code ?? first?.code ?? 'invalid-input', summary ?? first?.message ?? 'the input has faults')
  }
}

export function failAt(at: Position | string, code: string, message: string, hint?: string): never {
  throw new InputFailure([errorAt(at, code, message, {hint})])
}

/** Turns one file's expected failure into diagnostics, so that the other files are still read. Bugs pass through. */
export function diagnosticsOf(error: unknown, file: string): readonly Diagnostic[] {
  if (error instanceof InputFailure) return error.diagnostics
  if (!(error instanceof Failure)) throw error
  const {hint, entirexCode, line = 1} = error.details
  return [{...errorAt(error.details.file ?? file, error.code, error.message, {hint, entirexCode}), line}]
}

/** Runs `work` on each input. One that fails does not stop the others. */
export function forEachInput(
  paths: readonly string[],
  work: (path: string, index: number) => readonly Diagnostic[],
): Diagnostic[] {
  return paths.flatMap((path, index) => {
    try {
      return work(path, index)
    } catch (error) {
      return diagnosticsOf(error, path)
    }
  })
}

/** In file order, each once: a fault in a shared file is met by every object that uses it. */
export function tidyDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(diagnostics.map((each) => [`${each.file}:${each.line}:${each.column}:${each.message}`, each]))
  return [...unique.values()].sort((a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column)
}
