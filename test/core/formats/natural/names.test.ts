import {describe, expect, it} from 'vitest'
import {ObjectLookup} from '../../../../src/core/formats/natural/lookup'
import {NaturalReader} from '../../../../src/core/formats/natural/reader'
import {referencesIn} from '../../../../src/core/formats/natural/references'
import {openNaturalTree} from '../../../../src/core/sources/source-files'
import {tree} from '../../../support/files'
import {readOne} from '../../../support/natural'

const AREAS = {
  'LIB/NAMES.NSL': "DEFINE DATA LOCAL\n1 C-READ (A8) CONST <'READN'>\n1 LIMITS\n2 #MAX (I2) CONST <7>\nEND-DEFINE\n",
  'LIB/GDA.NSG': 'DEFINE DATA GLOBAL\n1 G-MAX (I2) CONST <3>\nEND-DEFINE\n',
}

describe('a named bound', () => {
  const GROUPS = '1 #ORDER 2 #MAX (I2) CONST <10>\n1 #ITEM 2 #MAX (I2) CONST <99>'
  const read = (local, bound) =>
    readOne(`DEFINE DATA LOCAL\n${local}\nPARAMETER 1 #T (A8/1:${bound})\nEND-DEFINE\nEND`, AREAS)

  it.each([
    [GROUPS, '#ORDER.#MAX', 10],
    [GROUPS, '#item.#max', 99],
    [`USING NAMES LOCAL ${GROUPS}`, 'LIMITS.#MAX', 7],
    ['USING MISSING LOCAL USING NAMES', '#MAX', 7],
    ['1 #N (I2/0:2) CONST <4,5,6>', '#N(1)', 5],
    ['1 #I (I1) CONST <2> 1 #N (I2/3) CONST (1) <4> (2:3) <8>', '#N(#I)', 8],
    ['1 #G (2) 2 #N (I2/2) CONST (1,V) <1,2> (2,V) <3,4>', '#G.#N(2,1)', 3],
    ['1 #N (N3,1) CONST <5,0>', '#N', 5],
    ['1 #E (N3) (EM=<ZZ9) 1 #H HANDLE OF OBJECT 1 V VIEW OF PARAMETERS 2 F 1 #N (I2) CONSTANT <6>', '#N', 6],
  ])('%j gives %s as %i', (local, bound, upper) =>
    expect(read(local, bound).program.parameters[0].dimensions).toMatchObject([{lower: 1, upper}]),
  )

  it.each([
    [GROUPS, '#MAX', /ambiguous: it may be #ORDER.#MAX or #ITEM.#MAX/],
    ['USING NAMES LOCAL 1 #MAX (I2) CONST <8>', '#MAX', /ambiguous/],
    ['1 #A 2 #MAX (I2) CONST <1> 1 #B 2 #MAX (I2)', '#MAX', /ambiguous/],
    [GROUPS, '#OTHER.#MAX', /not a constant defined earlier/],
    ['1 #N (I2) INIT <4>', '#N', /not a constant defined earlier/],
    ['1 #N (I2/2) CONST <4,5>', '#N', /not one whole number/],
    ['1 #N (I2/2) CONST <4,5>', '#N(3)', /not one whole number/],
    ['1 #N (N1.1) CONST <4.5>', '#N', /not one whole number/],
    ['USING MISSING', '#N', /data area MISSING is not in/],
  ])('%j refuses %s', (local, bound, message) =>
    expect(read(local, bound).diagnostics).toMatchObject([
      {severity: 'error', message: expect.stringMatching(message)},
    ]),
  )
})

describe('the objects that a source names', () => {
  const DATA = `DEFINE DATA LOCAL USING NAMES LOCAL 1 #A (A8) 1 #I (I2) 1 FORM (A1)
    1 #READ 2 #PGM (A8) CONST <'READN'> 1 #DEL 2 #PGM (A8) CONST <'DEL' - 'N'>
    1 #TAB (A8/1:2) CONST <'FIRSTN','SECONDN'> END-DEFINE\n`

  function named(text) {
    const sources = openNaturalTree([tree({...AREAS, 'LIB/MAIN.NSP': text})])
    const main = sources.libraries[0].objects.find(({name}) => name === 'MAIN')
    const {dataArea} = new NaturalReader(new ObjectLookup(sources)).neighboursOf(main.library)
    return referencesIn(main.load(), () => undefined, dataArea)
      .map(({kind, name, obstacle}) => `${kind} ${name}${obstacle ? ` (${obstacle})` : ''}`)
      .join(', ')
  }

  it.each([
    ['CALLNAT #READ.#PGM #A CALLNAT #DEL.#PGM', 'subprogram READN, subprogram DELN'],
    ['CALLNAT #TAB(2) #A CALLNAT #TAB (1)', 'subprogram SECONDN, subprogram FIRSTN'],
    ['CALLNAT #TAB(#I)', 'subprogram FIRSTN, subprogram SECONDN'],
    [
      'CALLNAT C-READ CALLNAT #PGM CALLNAT #A',
      'subprogram READN, subprogram #PGM (ambiguous), subprogram #A (variable)',
    ],
    ["INPUT MARK *#A MAP 'M1' INPUT WITH TEXT 'Hello' MAP 'M2'", 'map M1, map M2'],
    [
      "INPUT WINDOW='W' MAP 'M3' INPUT ALARM MAP C-READ INPUT NO ERASE USING MAP #A",
      'map M3, map READN, map #A (variable)',
    ],
    ["WRITE FORM 'a field of that name' WRITE (1) USING FORM 'M5' WRITE NOTITLE MAP 'M6'", 'map M5, map M6'],
    ["INPUT #A (AD=M HE='HELP',#I) #I (HE=C-READ)", 'helproutine HELP, helproutine READN'],
    [
      "SET KEY PF5='PFPROG' NAMED 'Go' PF6=PGM PF7=DATA 'X' PF8='%W<' PF9 NAMED OFF CLR='LIST A' DYNAMIC #A=C-READ",
      'program PFPROG, program READN',
    ],
    ["STACK TOP COMMAND 'MENU 1,2' STACK DATA 'NO' STACK COMMAND 'EX ONE;FIN'", 'program MENU, program ONE'],
    ["STACK COMMAND 'LOGON OTHER' STACK COMMAND #A", 'program OTHER (logon), program #A (variable)'],
    ["RUN 'GEN' RUN REPEAT C-READ FETCH RETURN 'A' - 'B'", 'program GEN, program READN, program AB'],
    [
      "*ERROR-TA := 'E1'\nMOVE LEFT JUSTIFIED 'E2' TO #A *ERROR-TA ASSIGN *STARTUP = 'E3'",
      'program E1, program E2, program E3',
    ],
    ["MOVE 'NO' TO #A #A := *ERROR-TA IF *ERROR-TA = 'NO' *ERROR-TA := ' ' END-IF MOVE *ERROR-TA TO #A", ''],
    ["COMPRESS 'E' #I INTO *ERROR-TA", 'program *ERROR-TA (variable)'],
    [
      '#I := 1+F-TWO(<#I>) * 2-F-ONE(<>) + (1)/F3(<#A(<>)>)',
      'function F-TWO, function F-ONE, function F3, function #A (variable)',
    ],
    ["PROCESS PAGE (CV=#A) USING 'AD' CREATE OBJECT #A OF CLASS 'K' OPEN DIALOG 'D'", 'adapter AD, class K, dialog D'],
  ])('%s', (body, expected) => expect(named(DATA + body)).toBe(expected))

  it("include its global data area, and a class's methods", () => {
    expect(named("DEFINE DATA GLOBAL USING GDA LOCAL USING NAMES END-DEFINE WRITE NOTITLE FORM 'M5'")).toBe(
      'global data area GDA, map M5',
    )
    expect(named('DEFINE CLASS K METHOD M ID 1 IS K-M END-METHOD END-CLASS')).toBe('subprogram K-M')
  })
})
