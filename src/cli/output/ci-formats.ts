import type {Diagnostic} from '../../core/model/diagnostic'
import {type Finding, type RunFailure, findingsOf} from './ci-findings'
import {junit} from './junit'
import type {DiagnosticFormat} from './outcome'
import {sarif} from './sarif'

export function ciReport(
  format: Exclude<DiagnosticFormat, 'text'>,
  diagnostics: readonly Diagnostic[],
  failure?: RunFailure,
): string[] {
  return {github, junit, sarif}[format](findingsOf(diagnostics, failure))
}

function github(findings: readonly Finding[]): string[] {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent)
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent)
  return findings.map(({severity, code, text, file, position}) => {
    const place = file
      ? `file=${property(file)},${position ? `line=${position.line},col=${position.column},` : ''}`
      : ''
    return `::${severity} ${place}title=${property(code)}::${data(text)}`
  })
}
