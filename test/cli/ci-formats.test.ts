import {parseXml} from '@rgrove/parse-xml'
import fc from 'fast-check'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {ciReport} from '../../src/cli/output/ci-formats'
import {errorAt, warningAt} from '../../src/core/model/diagnostic'
import {idlFile} from '../support/arbitraries'
import {erx} from '../support/erx'
import {tree} from '../support/files'

const casesOf = (xml: string) => {
  const elements = (parent) => parent.children.filter(({type}) => type === 'element')
  return elements(elements(parseXml(xml).root)[0]).map((each) => ({...each.attributes, text: each.text}))
}

async function report(format: string, files: object, command = 'idl check .') {
  const cwd = join(tree({'.git/HEAD': '', 'idl/x': '', ...files}), 'idl')
  return (await erx(`${command} --format ${format}`, {cwd})).stdout
}

describe('JUnit', () => {
  it('gives each case its own name, its file and its message as text', async () => {
    const faulty = idlFile('1 a (L1)')
    const [a, b] = casesOf(await report('junit', {'idl/a.idl': faulty, 'idl/b.idl': faulty.replace("'P'", "'Q'")}))
    expect(a).toMatchObject({file: 'idl/a.idl', text: 'type L takes no length (EntireX 20010004)'})
    expect([b.file, b.name === a.name]).toEqual(['idl/b.idl', false])
  })

  it('is well-formed, with unique names, for any message and file name', () => {
    const text = fc.string({unit: fc.constantFrom(...'a<&"\'\0\x1b\r\n\t\ufffe\uffff😀', '\ud800', ']]>', ' #2')})
    fc.assert(
      fc.property(text, text, (file, message) => {
        const diagnostics = [errorAt(file, 'x', message), warningAt(file, 'x', message), errorAt(file, 'x', 'other')]
        const names = casesOf(ciReport('junit', diagnostics).join('\n')).map(({name}) => name)
        expect(new Set(names).size).toBe(3)
      }),
    )
  })

  it('does not name a failed run like a clean one, with which GitLab would merge it', async () => {
    const [clean] = casesOf(await report('junit', {'idl/a.idl': idlFile('1 a (L)')}))
    const [failed] = casesOf(await report('junit', {}))
    expect([clean.name, failed.name, failed.text]).toEqual(['erx', 'no-input: no IDL file in .', 'no IDL file in .'])
  })
})

describe('SARIF', () => {
  const runOf = async (files) => JSON.parse(await report('sarif', files)).runs[0]

  it('describes each rule, and ends each region', async () => {
    const {tool, results} = await runOf({'idl/a.idl': idlFile('1 a (L1)\n1 b (L)\n1 b (L)')})
    const text = {text: expect.stringMatching(/\w/)}
    expect(results.length).toBe(2)
    expect(tool.driver.rules).toEqual(
      results.map(({ruleId}) => ({id: ruleId, shortDescription: text, fullDescription: text, help: text})),
    )
    const {artifactLocation, region} = results[0].locations[0].physicalLocation
    expect([artifactLocation.uri, region.endLine, region.endColumn]).toEqual([
      'idl/a.idl',
      region.startLine,
      region.startColumn + '(L1)'.length,
    ])
  })

  it('has fingerprints that tell like faults apart and survive a move', async () => {
    const source = idlFile('1 g\n2 a (L1)\n1 h\n2 a (L1)\n')
    const prints = async (text) =>
      (await runOf({'idl/a.idl': text})).results.map(({partialFingerprints}) => partialFingerprints['erxFinding/v1'])
    const first = await prints(source)
    expect(new Set(first).size).toBe(2)
    expect(await prints(`\n\n${source.replaceAll('2 a', '  2 a')}`)).toEqual(first)
  })

  it('shows a failure without a file as a result', async () => {
    expect(await runOf({})).toMatchObject({
      tool: {driver: {rules: [{id: 'no-input'}]}},
      invocations: [{executionSuccessful: false}],
      results: [{ruleId: 'no-input', level: 'error', locations: [{physicalLocation: {artifactLocation: {uri: '.'}}}]}],
    })
  })
})

it('places a failure on the file that it is about', async () => {
  const files = {'idl/erx.config.json': 'version https://git-lfs'}
  expect(await report('github', files, 'deploy verify . --environment e')).toMatch(
    /^::error file=idl\/erx.config.json,title=git-lfs-pointer::/,
  )
})

it.each(['github', 'junit', 'sarif'])('keeps a password out of %s', async (format) => {
  const output = await report(format, {}, 'deploy verify . --environment 127.0.0.1:1?key_passwd=s3cret@RPC')
  expect([output.includes('is not a server address'), output.includes('s3cret')]).toEqual([true, false])
})
