import {execFileSync} from 'node:child_process'
import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {idlFile, idlProgram} from '../support/arbitraries'
import {erx, start, LAUNCHER} from '../support/erx'
import {contents, read, tree} from '../support/files'
import {area, subprogram} from '../support/natural'

const SUB = subprogram('1 #A (A1)')
const rows = ({json}) => json.libraries.flatMap(({library, objects}) => objects.map((row) => ({library, ...row})))
const names = (result) => rows(result).map(({library, name}) => `${library}/${name}`)
const found = ({json}) => json.diagnostics.map(({file, severity, code}) => `${file} ${severity} ${code}`)
const ebcdic = (text) => execFileSync('iconv', ['-f', 'UTF-8', '-t', 'IBM037'], {input: text})

describe("a vendor's client stub", () => {
  const stub = (setUp, heading = '') => `${heading}DEFINE DATA PARAMETER 1 #ACCOUNT (A10) /* in
LOCAL 1 #LIB (A) DYNAMIC 1 #PGM (A) DYNAMIC\nEND-DEFINE\n${setUp}\nCALL 'NATGWRPC' #F 'C' #B(*)\n#LIB #PGM\nCALLNAT 'NATCLT4' #ACCOUNT\nEND\n`

  it.each([
    stub("#LIB := 'BANK' ASSIGN #PGM = 'get' -\n'Balance'"),
    stub("COMPRESS 'BANK'\n INTO #LIB MOVE 'getBalance' TO #PGM", '/** IDL Library: OLD\n/** IDL Program: old\n'),
    stub('', '/**   IDL Library: BANK  \n/**   IDL Program: getBalance\n'),
  ])('keeps its target, and is no service: %#', async (text) => {
    const cwd = tree({'CLIENT/GETBAL.NSN': text, 'CLIENT/OWN.NSN': `* CALL 'NATGWRPC'\n${SUB}`})
    expect(rows(await erx('sgmass --json', {cwd}))[0]).toMatchObject({name: 'GETBAL', program: 'getBalance'})
    expect(read(cwd, 'stubs/CLIENT/GETBAL.NSN')).toContain("#RPC-LIBRARY := 'BANK'\n#RPC-PROGRAM := 'getBalance'")
    expect(found(await erx('extract natural --json', {cwd}))).toEqual(['CLIENT/GETBAL.NSN warning client-stub'])
    expect(read(cwd, 'CLIENT.idl').match(/program '.*'/g)).toEqual(["program 'OWN'"])
  })

  it('keeps the directions of its format buffer, and says if that differs otherwise', async () => {
    const sending = (buffer) => stub(`#LIB := 'A' #PGM := 'B' #F1 := 'SA' #F2 := '${buffer}.'`)
    const result = await erx('sgmass --json', {
      cwd: tree({'C/SAME.NSN': sending('10,0'), 'C/OTHER.NSN': sending('12,0')}),
    })
    expect([rows(result)[1].formatBuffer, found(result)]).toEqual([
      'SA10,0.',
      ['C/OTHER.NSN warning format-buffer-differs'],
    ])
  })

  it('fails if its target cannot be read', async () => {
    const cwd = tree({'CLIENT/GETBAL.NSN': stub("#LIB := 'A' #PGM := 'B' COMPRESS 'get' #X INTO #PGM")})
    expect(found(await erx('sgmass --json', {cwd}))).toEqual(['CLIENT/GETBAL.NSN error stub-target-unknown'])
  })
})

it('keeps an open lower bound, and says what an open array asks of callers', async () => {
  const cwd = tree({
    'LIB/LOW.NSN': subprogram('1 #T (A10/*:10)'),
    'LIB/ROWS.NSN': subprogram('1 #ROWS (1:V) 2 #ID (N6)'),
    'LIB/OUT.NSN': subprogram('1 #ROWS (1:*) /* OUT\n2 #ID (N6)'),
  })
  const warnings = ['natural-x-array', 'natural-open-group']
  expect(found(await erx('sgmass --json', {cwd}))).toEqual(warnings.map((code) => `LIB/ROWS.NSN warning ${code}`))
  expect(read(cwd, 'stubs/LIB/LOW.NSN')).toContain('1 #T (A10/*:10)')
  await erx('extract natural --object ROWS', {cwd})
  expect(found(await erx('idl check LIB.idl --target natural --json', {cwd}))).toEqual(
    warnings.map((code) => `LIB.idl warning ${code}`),
  )
})

describe('a transfer file', () => {
  const heading = (name, type) => `${'*C**'.padEnd(36)}SHOP    ${name.padEnd(32)}${type}`
  const RECORDS = [
    '*H**ANAT4207',
    heading('ORDN', 'N'),
    '*S**DEFINE DATA PARAMETER /* a',
    '-S** comment',
    '*S**1 #I',
    '-S**D (N',
    '-S**8)',
    '*S**END-DEFINE',
    '*S**END',
    '*E',
  ]
  const fixed = (length) => RECORDS.map((record) => record.padEnd(length)).join('')

  it.each([
    ['UNLOAD.txt', `${RECORDS.join('\r\n')}\r\n`],
    ['no-extension', ebcdic(fixed(96))],
    ['a.systrans', ebcdic(fixed(80))],
    ['b.systrans', fixed(250)],
  ])('is found and read as %s, with its continued lines', async (name, content) => {
    const result = await erx('csmass --explain --json', {cwd: tree({[name]: content, 'LIB/OTHER.NSN': SUB})})
    expect([names(result), found(result)]).toEqual([['LIB/OTHER', 'SHOP/ORDN'], []])
    expect(rows(result)[1].shares).toMatchObject([{name: '#ID', type: 'N8'}])
  })

  it('may hold the same object as another', async () => {
    const {status, stderr} = await erx('sgmass', {cwd: tree({a: fixed(80), b: fixed(96)})})
    expect([status, stderr]).toEqual([0, expect.stringContaining('1 stub written to stubs, 1 unchanged.')])
  })

  it('names what it cannot give', async () => {
    const cwd = tree({
      'a.txt': [...RECORDS, heading('CATLGD', 'N'), '*E', heading('ODD', '?'), '*S**END', '*E'].join('\n'),
      'b.bin': Buffer.concat([Buffer.from([0, 20, 0, 0]), ebcdic('*H**ENAT'), Buffer.from([0, 9, 0, 0])]),
      'c.systrans': '*H**ANAT4207\n',
    })
    expect(found(await erx('csmass --json', {cwd}))).toEqual([
      'a.txt warning object-passed-over',
      'a.txt warning object-passed-over',
      'b.bin error file-binary',
      'c.systrans error natural-transfer',
    ])
  })
})

it('passes over nothing that looks like input without a word', async () => {
  const cwd = tree({
    'LIB/A.NSN': SUB,
    'LIB/A.NSN.bak': `* note\n${SUB}`,
    'LIB/notes.md': `Write this:\n${SUB}`,
    'a.idl': idlFile('1 a (L)'),
    'idl.txt': `/* old\n${idlFile('1 a (L)')}`,
    'stubs/OTHER/REAL.NSN': SUB,
    'titled.txt': `Unload of SHOP\n*H**ANAT\n${'*C**'.padEnd(36)}SHOP    ORDN\n`,
  })
  const files = ['LIB/A.NSN.bak', 'a.idl', 'idl.txt', 'stubs/OTHER/REAL.NSN', 'titled.txt']
  for (const job of ['sgmass', 'sgmass', 'csmass'])
    expect(found(await erx(`${job} --json`, {cwd}))).toEqual(files.map((file) => `${file} warning file-passed-over`))
})

it('reads a named file by its content, and a listing with indented line numbers', async () => {
  const cwd = tree({
    'APP/ORDN.txt': SUB,
    'APP/orda': area('1 #A (A1)'),
    'x.txt': idlFile('1 a (L)'),
    'APP/NUM.NSN': '  0010 DEFINE DATA PARAMETER\n  0020* note\n  0030 1 #ID (N8)\n  0040 END-DEFINE\n  0050 END\n',
  })
  const result = await erx('csmass APP/ORDN.txt APP/orda x.txt APP/NUM.NSN --json', {cwd})
  expect(rows(result).map(({name, type, formatBuffer}) => `${name} ${type} ${formatBuffer}`)).toEqual([
    'NUM N MN8,0.',
    'ORDA A MA1,0.',
    'ORDN N MA1,0.',
    'P N ML0,0.',
  ])
})

it("writes a stub in its source's code page, or names the one that it is in", async () => {
  const text = subprogram('1 #BELØB (P7.2)')
  const cwd = tree({
    'LIB/LATIN.NSN': subprogram('USING AREA'),
    'LIB/AREA.NSA': Buffer.from(area('1 #G 2 #BELØB (P7.2)'), 'latin1'),
    'LIB/UTF.NSN': text,
    'LIB/WIDE.NSN': Buffer.from(`\ufeff${text}`, 'utf16le'),
  })
  await erx('sgmass', {cwd})
  expect(readFileSync(join(cwd, 'stubs/LIB/LATIN.NSN'), 'latin1')).toMatch(/:CP\n[^]*#BELØB/)
  expect(read(cwd, 'stubs/LIB/UTF.NSN')).toMatch(/:CP\n[^]*#BELØB/)
  expect(read(cwd, 'stubs/LIB/WIDE.NSN')).toMatch(/:CP UTF-8\n[^]*#BELØB/)
  expect((await erx('sgmass --check', {cwd})).status).toBe(0)
})

it('says that a code page is a guess, if a name depends on it', async () => {
  const cwd = tree({
    'LIB/DK.NSN': execFileSync('iconv', ['-f', 'UTF-8', '-t', 'IBM277'], {
      input: subprogram('1 #ID (N8)\n1 #KØB (A8)'),
    }),
  })
  expect(found(await erx('sgmass --json', {cwd}))).toEqual(['LIB/DK.NSN warning text-encoding'])
})

it('names a library by its alias if Natural cannot have its name', async () => {
  const library = (name) => `library ${name} is\n${idlProgram('1 a (L)')}`
  const cwd = tree({
    'a.idl': ["'CustomerService':'CUSTSVC'", "'SHORT':'OTHER'", "'WithoutAnAlias'"].map(library).join(''),
  })
  expect(found(await erx('sgmass --json', {cwd}))).toEqual(['a.idl warning library-name'])
  expect(Object.keys(contents(join(cwd, 'stubs')))).toEqual(['CUSTSVC/P.NSN', 'SHORT/P.NSN', 'WITHOUTANALIAS/P.NSN'])
  expect(read(cwd, 'stubs/CUSTSVC/P.NSN')).toContain("#RPC-LIBRARY := 'CustomerService'")
  for (const name of ['custsvc', 'CustomerService', 'CUST*'])
    expect(names(await erx(`csmass --library ${name} --json`, {cwd}))).toEqual(['CUSTSVC/P'])
})

it('gives the same output for a large project on two cores as on one', async () => {
  const forms = [
    (text) => text,
    (text) => text.replaceAll('\n', '\r\n'),
    (text) => Buffer.from(text, 'latin1'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  ]
  const source = (n) => (n % 997 === 0 ? '\0' : (forms[n % 7]?.(subprogram(`1 #Ø${n} (A${n + 1})`)) ?? SUB))
  const cwd = tree(Object.fromEntries(Array.from({length: 4000}, (_, n) => [`src/L${n % 3}/S${n}.NSN`, source(n)])))
  const run = async (out, ...command) => {
    const {stdout} = await start(command[0], [...command.slice(1), LAUNCHER, 'sgmass', 'src', '--out', out, '--json'], {
      cwd,
    }).done
    return {stdout: stdout.replaceAll(`"${out}/`, '"'), files: contents(join(cwd, out))}
  }
  const firstCore = /Cpus_allowed_list:\s*(\d+)/.exec(read('/proc/self/status'))[1]
  const [two, one] = [
    await run('two', process.execPath),
    await run('one', 'taskset', '-c', firstCore, process.execPath),
  ]
  expect(Object.keys(two.files)).toHaveLength(3995)
  expect(two).toEqual(one)
})
