import {type Finding, occurrenceCounter} from './ci-findings'
import {printable} from './terminal'

export function junit(findings: readonly Finding[]): string[] {
  const occurrence = occurrenceCounter()
  const cases = findings.map((finding) => {
    // GitLab keeps only the first case of a name.
    const name = xml(nameOf(finding))
    const count = occurrence(name)
    return testCase(finding, count > 1 ? `${name} #${count}` : name)
  })
  if (cases.length === 0) cases.push('    <testcase classname="erx" name="erx"></testcase>')
  const counts = `tests="${cases.length}" failures="${findings.filter(({severity}) => severity === 'error').length}"`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="erx" ${counts}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ]
}

/** It must also differ from the cases of other commands, since a job's reports are merged. */
function nameOf({code, text, file, position}: Finding): string {
  return file && position
    ? `${code} at ${file}:${position.line}:${position.column}`
    : `${code}: ${text.replace(/\n.*/s, '')}`
}

/** GitLab shows the content of a failure, and not its `message`. */
function testCase({severity, code, text, file}: Finding, xmlName: string): string {
  const body =
    severity === 'error'
      ? `<failure type="${xml(code)}" message="${xml(text)}">${xml(text)}</failure>`
      : `<system-out>${xml(text)}</system-out>`
  return `    <testcase classname="${xml(file ?? 'erx')}" name="${xmlName}"${file ? ` file="${xml(file)}"` : ''}>${body}</testcase>`
}

/** XML has no way to write most control characters, a lone surrogate, U+FFFE or U+FFFF. */
function xml(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)
}
