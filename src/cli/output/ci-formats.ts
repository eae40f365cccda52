import {isAbsolute, sep} from 'node:path'
import {pathToFileURL} from 'node:url'
import {type Diagnostic, isError} from '../../core/model/diagnostic'
import type {DiagnosticFormat, Problem} from './outcome'

/** `failure` is reported too where no diagnostic accounts for it, so that a failed run never looks clean. */
export function ciReport(
  format: Exclude<DiagnosticFormat, 'text'>,
  diagnostics: readonly Diagnostic[],
  failure?: Problem,
): string[] {
  return {github, junit, sarif}[format](diagnostics, diagnostics.some(isError) ? undefined : failure)
}

function fullMessage({message, hint, entirexCode}: Problem): string {
  return [entirexCode ? `${message} (EntireX ${entirexCode})` : message, hint].filter(Boolean).join('\n')
}

function github(diagnostics: readonly Diagnostic[], failure?: Problem): string[] {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent)
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent)
  const lines = diagnostics.map(
    (each) =>
      `::${each.severity} file=${property(each.file)},line=${each.line},col=${each.column},title=${each.code}::${data(fullMessage(each))}`,
  )
  return failure ? [...lines, `::error title=${failure.code}::${data(fullMessage(failure))}`] : lines
}

function junit(diagnostics: readonly Diagnostic[], failure?: Problem): string[] {
  const xml = (text: string): string => text.replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`)
  const testCase = (group: string, name: string, body: string): string =>
    `    <testcase classname="${xml(group)}" name="${xml(name)}">${body}</testcase>`
  const failed = (problem: Problem): string =>
    `<failure type="${problem.code}" message="${xml(fullMessage(problem))}"/>`
  const cases = diagnostics.map((each) =>
    testCase(
      each.file,
      `${each.code} at ${each.line}:${each.column}`,
      isError(each) ? failed(each) : `<system-out>${xml(fullMessage(each))}</system-out>`,
    ),
  )
  if (failure || cases.length === 0) cases.push(testCase('erx', 'erx', failure ? failed(failure) : ''))
  const counts = `tests="${cases.length}" failures="${diagnostics.filter(isError).length + (failure ? 1 : 0)}"`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="erx" ${counts}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ]
}

function sarif(diagnostics: readonly Diagnostic[], failure?: Problem): string[] {
  const uri = (file: string): string =>
    isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/')
  const run = {
    tool: {driver: {name: 'erx', rules: [...new Set(diagnostics.map(({code}) => code))].map((id) => ({id}))}},
    invocations: [
      {
        executionSuccessful: !failure,
        toolExecutionNotifications: failure && [{level: 'error', message: {text: fullMessage(failure)}}],
      },
    ],
    results: diagnostics.map((each) => ({
      ruleId: each.code,
      level: each.severity,
      message: {text: fullMessage(each)},
      locations: [
        {
          physicalLocation: {
            artifactLocation: {uri: uri(each.file)},
            region: {startLine: each.line, startColumn: each.column},
          },
        },
      ],
    })),
  }
  return [
    JSON.stringify({$schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run]}, null, 2),
  ]
}
