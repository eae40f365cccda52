import {describe, expect, it} from 'vitest'
import {area, readAll, subprogram} from '../../../support/natural'
import {outline} from '../../../support/outline'

const SUB = subprogram('1 #A (A1)')
const USER = subprogram('USING P')
const settings = (environment) =>
  `<NaturalProperties><EnvironmentProperties>${environment}</EnvironmentProperties></NaturalProperties>`

describe('layouts', () => {
  it.each([
    [{'p/Natural-Libraries/LIB/Subprograms/X.NSN': SUB}],
    [{'p/Natural-Libraries/LIB/SRC/any/depth/X.NSN': SUB}],
    [{'p/Natural-Libraries/LIB/x.nsn': SUB}],
    [{'p/Natural-Libraries/OUTER/Natural-Libraries/LIB/X.NSN': SUB}],
    [{'p/.natural': '', 'p/LIB/My Folder/X.NSN': SUB}],
    [{'p/LIB/Subprograms/X.NSN': SUB}],
    [{'p/.paths': '#Structure\n/Sales/SRC/Sub=LIB\n', 'p/Sales/SRC/Sub/X.NSN': SUB}],
    [
      {
        'fuser/LIB/SRC/X.NSN': '0010DEFINE DATA PARAMETER\r\n0020* note\r\n00301 #A (A1)\r\n0040END-DEFINE\r\n',
        'fuser/LIB/GP/X.NGN': '\0',
      },
    ],
    [{'lib/X.NSN': SUB}],
    [
      {
        'LIB/A long name.NSN': `* >Natural Source Header 000000 /*<RO>>\n* :NatName X\n* <Natural Source Header /*<<RO>\n${SUB}`,
      },
    ],
  ])('%j', (files) => {
    const found = readAll(files)
    expect(Object.keys(found)).toEqual(['LIB/X'])
    expect(outline(found['LIB/X'].program.parameters)).toEqual(['1 #A A1 inout'])
  })

  it('gives loose files the library that is asked for', () => {
    expect(Object.keys(readAll({'X.NSN': SUB}, {library: 'mine'}))).toEqual(['MINE/X'])
  })

  it('reads a transfer file, with its own line numbers', () => {
    const object = (name, type, text) =>
      `${'*C**'.padEnd(36)}LIB     ${name.padEnd(32)}${type} S\n*D01\n*E\n${text.replace(/^(?=.)/gm, '*S**')}*E\n`
    const file = `*H**A\n${object('X', 'N', USER)}${object('P', 'P', '**DF          0   A   8 1#F\n')}${object('BAD', 'N', subprogram('1 #A (Q1)'))}`
    const found = readAll({'unload.txt': file}, {paths: ['unload.txt']})
    expect(outline(found['LIB/X'].program.parameters)).toEqual(['1 #F A8 inout'])
    expect(file.split('\n')[found['LIB/BAD'].diagnostics[0].line - 1]).toBe('*S**1 #A (Q1)')
  })
})

describe('steplibs', () => {
  const project = (environment, ...libraries) => ({
    '.natural': settings(environment),
    'Natural-Libraries/APP/X.NSN': USER,
    ...Object.fromEntries(libraries.map((name) => [`Natural-Libraries/${name}/P.NSA`, area(`1 #${name} (A1)`)])),
  })
  const used = (files, request) => readAll(files, request)['APP/X'].program.parameters[0].name
  const BOTH = '<SteplibNSV>NSV</SteplibNSV><SteplibExtensions>2;ABSENT[-1,-1];EXT2[-1,-1];</SteplibExtensions>'

  it('are searched in order', () => {
    const order = ['APP', 'FLAG', 'EXT2', 'NSV', 'SYSTEM']
    for (const [index, name] of order.entries())
      expect(used(project(BOTH, ...order.slice(index)), {steplibs: ['flag']})).toBe(`#${name}`)
  })

  it("of one library replace the project's", () => {
    const own =
      '<LibrarySteplibName>APP</LibrarySteplibName><LibrarySteplibExtensions>1;OWN[-1,-1];</LibrarySteplibExtensions>'
    expect(
      used(
        project(`${BOTH}<LibrariesSteplibs><LibrarySteplib>${own}</LibrarySteplib></LibrariesSteplibs>`, 'EXT2', 'OWN'),
      ),
    ).toBe('#OWN')
  })

  it('are found from a single file, in a project or a system file', () => {
    expect(used(project(BOTH, 'NSV'), {paths: ['Natural-Libraries/APP/X.NSN']})).toBe('#NSV')
    expect(used({'APP/SRC/X.NSN': USER, 'SYSTEM/SRC/P.NSA': area('1 #S (A1)')}, {paths: ['APP']})).toBe('#S')
  })

  it('include include/SYSTEM', () =>
    expect(used({...project(''), 'include/SYSTEM/P.NSA': area('1 #S (A1)')})).toBe('#S'))

  it('do not include a sibling, and the error says what would', () => {
    const [{message}] = readAll(project('<SteplibExtensions>0;</SteplibExtensions>', 'OTHER'))['APP/X'].diagnostics
    expect(message).toMatch(/area P is not in APP.*OTHER\/P\.NSA.*--steplib OTHER/)
  })

  it('of the same project outrank a namesake elsewhere', () => {
    const files = {
      'a/SYSTEM/SRC/P.NSA': area('1 #FAR (A1)'),
      'b/APP/SRC/X.NSN': USER,
      'b/SYSTEM/SRC/P.NSA': area('1 #NEAR (A1)'),
    }
    expect(used(files)).toBe('#NEAR')
  })

  it('never stand in a local data area for a PDA', () => {
    const [{message}] = readAll({'APP/X.NSN': USER, 'APP/P.NSL': 'DEFINE DATA LOCAL END-DEFINE'})['APP/X'].diagnostics
    expect(message).toMatch(/P is not a parameter data area/)
  })
})
