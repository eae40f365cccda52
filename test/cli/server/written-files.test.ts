import {execFileSync} from 'node:child_process'
import {symlinkSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {cobolProgram, fixed} from '../../support/cobol'
import {erx} from '../../support/erx'
import {read, write} from '../../support/files'
import {startServer, until, usePrograms} from '../../support/server'

const programs = usePrograms()
const ORGANIZATIONS = {
  lines: 'LINE SEQUENTIAL',
  sequential: 'SEQUENTIAL',
  relative: 'RELATIVE',
  indexed: 'INDEXED ACCESS DYNAMIC RECORD KEY K\nALTERNATE RECORD KEY ALT WITH DUPLICATES',
}
const KEYS = Array.from({length: 50}, (_, index) => 2 * (index + 1) * 1000)

const withFile = (name, organization, code, {external = '', using = 'USING N'} = {}) =>
  fixed(`IDENTIFICATION DIVISION.\nPROGRAM-ID. ${name}.\nENVIRONMENT DIVISION.\nINPUT-OUTPUT SECTION.\nFILE-CONTROL.
    SELECT OPTIONAL F ASSIGN TO "kept.dat"\nORGANIZATION ${organization}.
    DATA DIVISION.\nFILE SECTION.\nFD F ${external}.\n01 R.\n02 K PIC 9(8).\n02 ALT PIC 9(8).\n02 FILLER PIC X(200).
    WORKING-STORAGE SECTION.\n01 IS-OPEN PIC X VALUE "N".\n01 I PIC 9(8).\n01 OUTCOME PIC XX.\nLINKAGE SECTION.\n01 N PIC S9(9) BINARY.
    PROCEDURE DIVISION ${using}.\n${code}\nGOBACK.`)
const openOnce = (mode) => `IF IS-OPEN = "N" OPEN ${mode} F MOVE "Y" TO IS-OPEN END-IF`
const WRITE = 'MOVE SPACES TO R MOVE N TO K ALT WRITE R'
const keeper = (organization, name = 'KEEP') => withFile(name, organization, `${openOnce('OUTPUT')}\n${WRITE}`)
const KEEP_IDL = "library 'L' is program 'KEEP' is define data parameter 1 N (I4) end-define"

async function serverWith(files, settings = []) {
  const cwd = programs({'keep.idl': KEEP_IDL, ...files})
  expect(await erx(['server', 'build', ...Object.keys(files)], {cwd})).toMatchObject({status: 0})
  return startServer(cwd, ['endworkers=N', ...settings])
}

async function callWithEachKey(server) {
  for (const N of KEYS) expect(await server.call('L/KEEP', {N})).toEqual({N})
}

/** SIGKILL leaves the worker no chance to close anything. */
async function killWorker(server) {
  const [pid] = (await server.control()).workerPids
  process.kill(pid, 'SIGKILL')
  await until(async () => expect((await server.control()).workerPids).not.toContain(pid))
}

/** Asks a COBOL program that erx has no part in. An indexed file is read by its alternate key, which takes both trees. */
function keysOnDisk({cwd}, organization) {
  const start = organization.startsWith('INDEXED') ? 'MOVE 0 TO ALT START F KEY >= ALT END-START' : ''
  const code = `OPEN INPUT F\n${start}\nPERFORM FOREVER\nREAD F NEXT AT END EXIT PERFORM END-READ\nDISPLAY K\nEND-PERFORM CLOSE F`
  write(cwd, {'reader.cob': withFile('READER', organization, code, {using: ''})})
  execFileSync('cobc', ['-x', 'reader.cob'], {cwd})
  return (execFileSync(join(cwd, 'reader'), {cwd, encoding: 'utf8', maxBuffer: 2 ** 28}).match(/\d+/g) ?? []).map(
    Number,
  )
}

describe('what answered calls wrote', () => {
  it.each(Object.entries(ORGANIZATIONS))('to an open %s file outlasts a killed worker', async (_, organization) => {
    const server = await serverWith({'KEEP.cbl': keeper(organization)})
    await callWithEachKey(server)
    await killWorker(server)
    expect(keysOnDisk(server, organization)).toEqual(KEYS)
  })

  it('outlasts the time-out of another program', async () => {
    const server = await serverWith({'KEEP.cbl': keeper(ORGANIZATIONS.lines)})
    await callWithEachKey(server)
    expect(await server.call('LOOPER', {Unused: ''}, {timeout: 1})).toMatchObject({error: '00740074'})
    await server.ask('stop')
    expect(keysOnDisk(server, ORGANIZATIONS.lines)).toEqual(KEYS)
  })

  it('outlasts a call that runs over after it has changed more of the file than the cache holds', async () => {
    const flood = `IF N = 0 PERFORM VARYING I FROM 1 BY 2 UNTIL I > 20000
      COMPUTE K = FUNCTION MOD(I * 7919, 100000)\nMOVE K TO ALT WRITE R\nEND-PERFORM
      DISPLAY "flooded" CALL "C$SLEEP" USING 600 END-IF`
    const server = await serverWith({
      'KEEP.cbl': withFile('KEEP', ORGANIZATIONS.indexed, `${openOnce('OUTPUT')}\n${flood}\n${WRITE}`),
    })
    await callWithEachKey(server)
    expect(await server.call('L/KEEP', {N: 0}, {timeout: 5})).toMatchObject({error: '00740074'})
    await server.ask('stop')
    expect(server.output.stderr).toContain('flooded')
    expect(keysOnDisk(server, ORGANIZATIONS.indexed).filter((key) => key % 2 === 0)).toEqual(KEYS)
  })

  it('outlasts calls that run over while they keep changing the file', async () => {
    const flood = `IF N = 0 PERFORM VARYING I FROM 1 BY 2 UNTIL I < 0
      COMPUTE K = FUNCTION MOD(I * 7919, 10000000)\nMOVE K TO ALT WRITE R\nEND-PERFORM END-IF`
    const organization = `${ORGANIZATIONS.indexed}\nFILE STATUS OUTCOME`
    const server = await serverWith({
      'KEEP.cbl': withFile('KEEP', organization, `${openOnce('I-O')}\n${flood}\n${WRITE}`),
    })
    for (const [index, N] of KEYS.entries()) {
      expect(await server.call('L/KEEP', {N})).toEqual({N})
      if (index % 10 === 9) expect(await server.call('L/KEEP', {N: 0}, {timeout: 1})).toMatchObject({error: '00740074'})
    }
    await server.ask('stop')
    expect(keysOnDisk(server, ORGANIZATIONS.indexed).filter((key) => key % 2 === 0)).toEqual(KEYS)
  })

  it.each(['lines', 'indexed'])('to an EXTERNAL %s file, through CALLed programs, outlasts it', async (kind) => {
    const sharing = (name, code) => withFile(name, ORGANIZATIONS[kind], code, {external: 'EXTERNAL'})
    const server = await serverWith({
      'KEEP.cbl': sharing('KEEP', 'CALL "OPENER" USING N CALL "WRITER" USING N'),
      'OPENER.cbl': sharing('OPENER', openOnce('OUTPUT')),
      'WRITER.cbl': sharing('WRITER', WRITE),
    })
    await callWithEachKey(server)
    await killWorker(server)
    expect(keysOnDisk(server, ORGANIZATIONS[kind])).toEqual(KEYS)
  })

  it('in a module that plain cobc built outlasts it', async () => {
    const cwd = programs({'keep.idl': KEEP_IDL, 'KEEP.cbl': keeper(ORGANIZATIONS.indexed)})
    execFileSync('cobc', ['-m', '-std=ibm', 'KEEP.cbl'], {cwd})
    const server = await startServer(cwd, ['endworkers=N'])
    await callWithEachKey(server)
    await killWorker(server)
    expect(keysOnDisk(server, ORGANIZATIONS.indexed)).toEqual(KEYS)
  })

  it('to a file that is open, cancelled and opened again outlasts it', async () => {
    const server = await serverWith({
      'KEEP.cbl': withFile('KEEP', ORGANIZATIONS.lines, 'CALL "SUB" USING N\nIF N < 50000 CANCEL "SUB" END-IF'),
      'SUB.cbl': withFile('SUB', ORGANIZATIONS.indexed, `${openOnce('I-O')}\n${WRITE}`),
    })
    await callWithEachKey(server)
    await killWorker(server)
    expect(keysOnDisk(server, ORGANIZATIONS.indexed)).toEqual(KEYS)
  })

  it('through stdio, or as part of a line on stdout, outlasts it', async () => {
    const server = await serverWith({
      'KEEP.c': `#include <stdio.h>
        int KEEP(int *n) { static FILE *out; if (!out) out = fopen("kept.dat", "w"); fprintf(out, "%d ", *n); printf("<%d>", *n); return 0; }`,
    })
    await callWithEachKey(server)
    await killWorker(server)
    expect(read(server.cwd, 'kept.dat')).toBe(`${KEYS.join(' ')} `)
    await until(() => expect(server.output.stderr).toContain(`<${KEYS.join('><')}>`))
  })
})

describe('a forked COBOL program', () => {
  it('can open and close files', async () => {
    const code = `CALL "CBL_GC_FORK" RETURNING I\nIF I = 0 PERFORM 100000 TIMES CLOSE F END-PERFORM
      OPEN OUTPUT F\n${WRITE}\nCLOSE F STOP RUN END-IF\nCALL "CBL_GC_WAITPID" USING I RETURNING N`
    const source = withFile('KEEP', `${ORGANIZATIONS.indexed}\nFILE STATUS OUTCOME`, code)
    const server = await serverWith({'KEEP.cbl': source})
    expect(await server.call('L/KEEP', {N: 7})).toEqual({N: 0})
    expect(keysOnDisk(server, ORGANIZATIONS.indexed)).toEqual([7])
  })
})

describe('a file that stays open', () => {
  it.each(['lines', 'indexed'])('keeps its position and its lock (%s)', async (kind) => {
    const organization = ORGANIZATIONS[kind]
    const fill = `OPEN OUTPUT F PERFORM 3 TIMES ADD 1 TO N\n${WRITE}\nEND-PERFORM CLOSE F`
    const mode = kind === 'indexed' ? 'I-O' : 'INPUT'
    const code = `IF IS-OPEN = "N"\n${fill}\nEND-IF\n${openOnce(mode)}\nREAD F NEXT MOVE K TO N`
    const server = await serverWith({'KEEP.cbl': withFile('KEEP', organization, code)})
    for (const N of [1, 2, 3]) expect(await server.call('L/KEEP', {N: 0})).toEqual({N})
    const [pid] = (await server.control()).workerPids
    // Without DB_HOME, GnuCOBOL does not lock an indexed file.
    if (kind === 'lines') expect(read('/proc/locks')).toMatch(new RegExp(`POSIX +ADVISORY +READ +${pid} `))
  })

  it('is closed by a worker that is renewed, before the next one opens it', async () => {
    const closeSlowly = cobolProgram('SLOW', {
      storage: '01 INSTALL PIC X VALUE LOW-VALUE.\n01 AT-EXIT PROGRAM-POINTER.',
      code: `SET AT-EXIT TO ENTRY "LINGER"\nCALL "CBL_EXIT_PROC" USING INSTALL AT-EXIT`,
    })
    const server = await serverWith(
      {
        'KEEP.cbl': withFile('KEEP', ORGANIZATIONS.lines, `${openOnce('EXTEND')}\n${WRITE}\nCALL "SLOW"`),
        'SLOW.cbl': closeSlowly,
        'LINGER.cbl': cobolProgram('LINGER', {code: 'DISPLAY "lingering" CALL "C$SLEEP" USING 1'}),
      },
      ['workercalls=25'],
    )
    await callWithEachKey(server)
    await server.ask('stop')
    expect(server.output.stderr).toContain('lingering')
    expect(keysOnDisk(server, ORGANIZATIONS.lines)).toEqual(KEYS)
  })

  it('fails the call if the disk does not take what it wrote', async () => {
    const server = await serverWith({'KEEP.cbl': keeper(ORGANIZATIONS.lines)})
    symlinkSync('/dev/full', join(server.cwd, 'kept.dat'))
    expect(await server.call('L/KEEP', {N: 1})).toMatchObject({
      error: '10050088',
      message: expect.stringMatching(/could not be written.*No space left/),
    })
  })
})

describe('a file that several workers want', () => {
  const stopAndRead = async (server, organization) => {
    await server.ask('stop')
    return keysOnDisk(server, organization)
  }

  it.each([
    ['lines', 'EXTEND'],
    ['indexed', 'I-O'],
  ])('passes from a renewed worker to the next: %s', async (kind, mode) => {
    const files = {'KEEP.cbl': withFile('KEEP', ORGANIZATIONS[kind], `${openOnce(mode)}\n${WRITE}`)}
    const server = await serverWith(files, ['endworkers=timeout', 'minworkers=2', 'workercalls=7'])
    await callWithEachKey(server)
    expect(await stopAndRead(server, ORGANIZATIONS[kind])).toEqual(KEYS)
  })

  it('is written by one at a time, where each call opens and closes it', async () => {
    const files = {'KEEP.cbl': withFile('KEEP', ORGANIZATIONS.indexed, `OPEN I-O F\n${WRITE}\nCLOSE F`)}
    const server = await serverWith(files, ['minworkers=4'])
    expect(await Promise.all(KEYS.map((N) => server.call('L/KEEP', {N})))).toEqual(KEYS.map((N) => ({N})))
    expect(await stopAndRead(server, ORGANIZATIONS.indexed)).toEqual(KEYS)
  })

  it('fails the call of a second worker, where the first keeps it open', async () => {
    const files = {'KEEP.cbl': withFile('KEEP', ORGANIZATIONS.indexed, `${openOnce('I-O')}\n${WRITE}`)}
    const first = await serverWith(files)
    const second = await startServer(first.cwd)
    await callWithEachKey(first)
    const refused = {error: '10050088', message: expect.stringMatching(/INDEXED file kept.dat.*minworkers=1/)}
    expect(await second.call('L/KEEP', {N: 1})).toEqual(refused)
    await first.ask('stop')
    expect(await second.call('L/KEEP', {N: 1})).toEqual({N: 1})
    expect(await stopAndRead(second, ORGANIZATIONS.indexed)).toEqual([1, ...KEYS])
  })
})
