import {existsSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx, onTerminal} from '../support/erx'
import {contents, copyOfFixture, fixture, read, tree} from '../support/files'

const POOL = fixture('pool/list-objects.txt')
const OWN =
  '* >Natural Source Header 000000\r\n* :CP\r\n* <Natural Source Header\r\n**BPL** ours\r\n* hot\r\nSHOP     ORD-GET     10    32 Y /* keep\r\nSYSLIB   ATEST       10  1640 N\r\n* end\r\n'
const objects = ({json}) => json.entries.map(({object}) => object)
const inFolder = (files) => {
  const cwd = tree(files)
  return {cwd, run: (args) => erx(`preload ${args} --json`, {cwd})}
}

describe('generate', () => {
  it.each([
    ['', ['PCNDL02', 'NAT00017', 'ATEST']],
    ['--total-use-count 19', ['PCNDL02', 'ATEST']],
    ['--total-use-count >20', ['ATEST']],
    ['syslib*', ['NAT00017', 'ATEST']],
    ['--library SYSLIB', ['ATEST']],
    ['--objects N*', ['NAT00017']],
    ['--resident', ['PCNDL02', 'ATEST']],
    ['--resident y SYSLIB', ['ATEST']],
    ['--max-size 16440', ['PCNDL02', 'ATEST']],
    ['--max-size 6KB', ['PCNDL02', 'NAT00017']],
  ])('%j', async (filters, expected) =>
    expect(objects(await inFolder().run(`generate HOT --pool ${POOL} ${filters}`))).toEqual(expected),
  )

  it('writes the plain layout, and replaces a list only with --force', async () => {
    const {cwd, run} = inFolder({'SYSBPM/NOTE.NST': 'a note'})
    expect((await erx(`preload generate hot --pool ${POOL}`, {cwd})).stdout).toBe(
      'Wrote SYSBPM/HOT.NST: 3 objects, 21440 bytes.\n',
    )
    const before = contents(cwd)
    expect(before['SYSBPM/HOT.NST']).toBe(
      '**BPL**\nSYSDLINP,PCNDL02,255,253,Y\nSYSLIBS,NAT00017,10,410,Y\nSYSLIB,ATEST,10,1640,Y\n',
    )
    for (const [args, code] of [
      ['HOT', 'list-exists'],
      ['NOTE --force', 'not-a-preload-list'],
      ['HOT --force --use-count 1', 'nothing-selected'],
    ]) {
      expect([(await run(`generate ${args} --pool ${POOL}`)).json.error.code, contents(cwd)]).toEqual([code, before])
    }
    expect(objects(await run(`generate HOT SYSLIB --force --pool ${POOL}`))).toEqual(['ATEST'])
  })

  it('merges snapshots, leaves out placeholders, and writes like an exported list', async () => {
    const {cwd, run} = inFolder({
      'more.csv': 'SYSLIBS;NAT00017;10;410;B;;;1;;500;5000;8\nSHOP;GHOST;10;32;B;;;1;;70;90;4\n',
      'EXPORT.NST': OWN,
    })
    expect(
      (await run(`generate HOT --pool ${POOL} --pool more.csv --total-use-count 50 --like EXPORT.NST --dir out`))
        .stderr,
    ).toContain('BP82 placeholder: SHOP/GHOST')
    expect(read(cwd, 'out/HOT.NST')).toBe(
      `${OWN.slice(0, OWN.indexOf('* hot'))}SYSLIBS  NAT00017    10   410 Y\r\nSYSLIB   ATEST       10  1640 Y\r\n`,
    )
  })

  it('follows every kind of call, and lists those that it cannot', async () => {
    const main = `DEFINE DATA LOCAL\n1 #FIXED (A8) CONST <'BYCONST'>\n1 #F (A8) (HE='HELP')\nEND-DEFINE\n* CALLNAT 'DEAD'\nWRITE "CALLNAT 'DEAD'"
      callnat 's' - 'ub' #F\nCALLNAT #FIXED\nCALLNAT #F\nFETCH RETURN 'NEXT'\nPERFORM INLINE\nPERFORM LONG-ROUTINE-NAME\nPERFORM BREAK PROCESSING
      #F := F#TWICE(<#F>)\nINPUT USING MAP 'MAP&'\nINCLUDE COPY '''VIACOPY'''\nCALLNAT 'USR1023N'\nDEFINE SUBROUTINE INLINE\nEND-SUBROUTINE\nEND`
    const plain = [
      'APP/SRC/BYCONST.NSN',
      'APP/SRC/HELP.NSH',
      'APP/SRC/MAP1.NSM',
      'APP/SRC/MAP2.NSM',
      'APP/SRC/DEAD.NSN',
      'APP/SRC/VIACOPY.NSN',
      'APP/SRC/EXIT.NSN',
      'BASE/SRC/EXIT.NSN',
      'APP/SRC/ALSO.NSP',
    ]
    const {run} = inFolder({
      ...Object.fromEntries(plain.map((path) => [path, 'END'])),
      'APP/SRC/MAIN.NSP': main,
      'APP/SRC/NEXT.NSP': "FETCH 'MAIN'\nEND",
      'APP/SRC/COPY.NSC': 'CALLNAT &1&',
      'APP/SRC/FUN.NS7': 'DEFINE FUNCTION F#TWICE\nRETURNS (A8)\nEND-FUNCTION',
      'BASE/SRC/SUB.NSN': "CALLNAT 'EXIT'\nEND",
      'SYSTEM/SRC/ROUT.NSS': 'DEFINE DATA LOCAL END-DEFINE\nDEFINE SUBROUTINE LONG-ROUTINE-NAME\nEND-SUBROUTINE',
    })
    const {json} = await run('generate ALL --from-source . --entry main APP/ALSO --steplib BASE --fuser 10,32')
    expect(
      json.entries
        .map(({library, object}) => `${library}/${object}`)
        .sort()
        .join(' '),
    ).toBe(
      'APP/ALSO APP/BYCONST APP/EXIT APP/FUN APP/HELP APP/MAIN APP/MAP1 APP/MAP2 APP/NEXT APP/VIACOPY BASE/SUB SYSTEM/ROUT',
    )
    expect([json.entries[0].fnr, json.diagnostics.map(({line, code}) => `${line} ${code}`)]).toEqual([
      32,
      ['9 call-by-variable', '17 object-not-found'],
    ])
  })
})

describe('edit', () => {
  it('changes only what it must, in the library that the tree has', async () => {
    const path = 'shop/Natural-Libraries/SYSBPM/Texts/OWN.NST'
    const {cwd, run} = inFolder({[path]: OWN, 'erx.config.json': '{"preload": {"fnat": "10,410", "fuser": "20,7"}}'})
    await run('edit own --add sysx/a --add SYSTEM/B,N --add SHOP/C,1,2 --set SHOP/ORD*,,,N --remove SYSLIB/*')
    const added =
      'SYSX     A           10   410 Y\r\nSYSTEM   B           20     7 N\r\nSHOP     C            1     2 Y\r\n'
    expect(read(cwd, path)).toBe(OWN.replace('32 Y', '32 N').replace(/SYSLIB.*\r\n/, added))
    expect((await run('edit OWN --remove */* --add A/B --save-as COPY')).json.file).toBe(path.replace('OWN', 'COPY'))
    expect((await run('list')).json.lists).toMatchObject([
      {name: 'COPY', entries: 1},
      {name: 'OWN', entries: 4},
    ])
  })

  it('keeps the line numbers of a system file', async () => {
    const {cwd, run} = inFolder({'SYSBPM/SRC/N.NST': '0010**BPL**\n0020A,B,,,Y\n'})
    expect((await run('edit N --add A/C')).json.entries[1]).toEqual({
      library: 'A',
      object: 'C',
      dbid: null,
      fnr: null,
      resident: true,
    })
    expect(read(cwd, 'SYSBPM/SRC/N.NST')).toBe('0010**BPL**\n0020A,B,,,Y\n0030A,C,,,Y\n')
  })

  it.each([
    ['OWN --add A/B --add A/TOOLONGNAME', 2, 'usage'],
    ['OWN --add A/B,70000,1', 2, 'usage'],
    ['OWN --add A/B --fuser 255,1', 2, 'usage'],
    ['OWN', 2, 'usage'],
    ['../X --add A/B', 2, 'usage'],
    ['OWN --add A/B --remove NO/SUCH', 1, 'entry-not-found'],
    ['OWN --add SYSLIB/ATEST', 1, 'entry-exists'],
    ['OWN --add A/B --save-as BAD', 1, 'list-exists'],
    ['BAD --add A/C', 1, 'preload-entry'],
    ['MSG --add A/B', 1, 'message-pool-list'],
  ])('leaves all as it was after %s', async (args, status, code) => {
    const {cwd, run} = inFolder({
      'SYSBPM/OWN.NST': OWN,
      'SYSBPM/BAD.NST': '**BPL**\nA,B,0,0\n',
      'SYSBPM/MSG.NST': '**MPL**\n',
    })
    const before = contents(cwd)
    const result = await run(`edit ${args}`)
    expect([result.status, result.json.error.code, contents(cwd)]).toEqual([status, code, before])
  })

  it('keeps all of 20 parallel additions', async () => {
    const {cwd, run} = inFolder()
    await Promise.all(Array.from({length: 20}, (_, n) => run(`edit NEW --add LIB/P${n}`)))
    expect([new Set(objects(await run('show NEW'))).size, Object.keys(contents(cwd))]).toEqual([20, ['SYSBPM/NEW.NST']])
  })

  it('keeps a wrong text from the editor, and goes on with it', async () => {
    const {cwd} = inFolder({'SYSBPM/OWN.NST': OWN})
    const edit = (script) => onTerminal('preload edit OWN', {cwd, env: {VISUAL: '', EDITOR: `sed -i '${script}'`}})
    expect([(await edit('s/1640/99999/; s/hot/mine/')).status, read(cwd, 'SYSBPM/OWN.NST')]).toEqual([1, OWN])
    expect((await edit('s/99999/1641/')).status).toBe(0)
    expect(contents(cwd)).toEqual({'SYSBPM/OWN.NST': OWN.replace('1640', '1641').replace('hot', 'mine')})
  })

  it('does not let an old draft undo a later edit', async () => {
    const {cwd, run} = inFolder({'SYSBPM/OWN.NST': OWN})
    const edit = (script) => onTerminal('preload edit OWN', {cwd, env: {VISUAL: '', EDITOR: `sed -i '${script}'`}})
    await edit('s/1640/99999/')
    await run('edit OWN --add SHOP/LATER')
    expect((await edit('s/99999/1641/')).stdout).toContain('changed-since')
    expect(read(cwd, 'SYSBPM/OWN.NST')).toContain('LATER')
  })
})

it('deletes only what is confirmed', async () => {
  const {cwd, run} = inFolder({'SYSBPM/A.NST': OWN, 'SYSBPM/B.NST': OWN})
  expect([
    (await run('delete A')).status,
    (await run('delete A --confirm B')).status,
    (await onTerminal('preload delete A', {cwd, input: 'no\n'})).status,
  ]).toEqual([2, 1, 1])
  expect(existsSync(join(cwd, 'SYSBPM/A.NST'))).toBe(true)
  await onTerminal('preload delete A', {cwd, input: 'a\n'})
  expect([objects(await run('delete B --confirm B')), contents(cwd)]).toEqual([['ORD-GET', 'ATEST'], {}])
})

it('checks lists against the sources', async () => {
  const list = '**BPL**\nSHOP,PRICE\nSHOP,GONE\nSHOP,PRICE,10,32\nSHOP,CLEAR-C\nOLD,X\nSYSLIB,ATEST\nSHOP,ORD-GET,1\n'
  const cwd = copyOfFixture('shop', {
    'SYSBPM/BAD.NST': list,
    'SYSBPM/GOOD.NST': '**BPL**\nBASE,LOG-ADD\n',
    'SYSBPM/NOTE.NST': 'text',
  })
  expect((await erx('preload check GOOD --source .', {cwd})).status).toBe(0)
  const {status, json} = await erx('preload check --source . --fuser 10,32 --json', {cwd})
  expect([status, json.diagnostics.map(({line, code}) => `${line} ${code.slice(8)}`)]).toEqual([
    1,
    ['3 missing-object', '4 duplicate', '5 missing-object', '6 missing-object', '7 unchecked', '8 entry'],
  ])
})
