import {describe, expect, it, onTestFinished} from 'vitest'
import {idlFile} from '../../support/arbitraries'
import {cobolProgram} from '../../support/cobol'
import {erx} from '../../support/erx'
import {ROOT, read, write} from '../../support/files'
import {startServer, sum, until, usePrograms} from '../../support/server'

const programs = usePrograms()
const folder = (files = {}) => programs({'process.idl': read(ROOT, 'test/support/programs/process.idl'), ...files})

async function cobolServer(code) {
  const source = cobolProgram('P', {linkage: '01 X PIC S9(9) BINARY.', using: 'X', code})
  const cwd = folder({'p.idl': idlFile('1 X (I4)'), 'P.cbl': source})
  expect(await erx('server build P.cbl', {cwd})).toMatchObject({status: 0})
  return startServer(cwd, ['endworkers=N'])
}

const pidIn = ({cwd}, file) => until(() => Number(/^(\d+)\n/.exec(read(cwd, file))[1]))
const childrenOf = (server) => Promise.all(['forked.pid', 'shell.pid'].map((file) => pidIn(server, file)))
const allEnd = (pids) => until(() => expect(pids.filter(isRunning)).toEqual([]))

function isRunning(pid) {
  try {
    return !/\) Z /.test(read(`/proc/${pid}/stat`))
  } catch {
    return false
  }
}

describe('the children of a program', () => {
  it.each([
    ['a time-out', 'W', '00740074'],
    ['a crash', 'C', '10050088'],
    ['an exit', 'E', '10050088'],
  ])('end with %s', async (_, Ending, error) => {
    const server = await startServer(folder(), ['endworkers=N'])
    expect(await server.call('PROCESS/SPAWN', {Ending}, {timeout: 4})).toMatchObject({error})
    await allEnd(await childrenOf(server))
  })

  it('end with an abort', async () => {
    const server = await startServer(folder(), ['endworkers=N'])
    const call = server.call('PROCESS/SPAWN', {Ending: 'W'})
    const children = await childrenOf(server)
    server.child.kill('SIGTERM')
    await until(() => expect(server.output.stderr).toContain('10050068'))
    server.child.kill('SIGTERM')
    expect((await call).error).toMatch(/02150148|10050088/)
    await allEnd(children)
  })

  it('end with a time-out while CALL "SYSTEM" waits for them', async () => {
    const server = await cobolServer('CALL "SYSTEM" USING "echo $$ > shell.pid; exec sleep 120"')
    expect(await server.call('L/P', {X: 0}, {timeout: 4})).toMatchObject({error: '00740074'})
    await allEnd([await pidIn(server, 'shell.pid')])
  })

  it('run on after an orderly stop', async () => {
    const server = await startServer(folder(), ['endworkers=N'])
    await server.call('PROCESS/SPAWN', {Ending: 'R'})
    const children = await childrenOf(server)
    onTestFinished(() => children.filter(isRunning).forEach((pid) => process.kill(pid, 'SIGKILL')))
    await server.ask('stop')
    await until(() => expect(server.child.exitCode).toBe(0))
    expect(children.filter(isRunning)).toEqual(children)
  })
})

describe('a signal to the server and its workers together', () => {
  it.each(['SIGTERM', 'SIGINT'])('lets the calls in hand finish, and cuts no sleep short (%s)', async (signal) => {
    const server = await startServer(folder(), ['endworkers=N'])
    // libcob brings handlers of its own.
    await server.call('EXAMPLE/CALC', sum(1, 1))
    const dozing = server.call('PROCESS/DOZE')
    const worker = await pidIn(server, 'dozing.pid')
    const waiting = server.call('EXAMPLE/CALC', sum(2, 3))
    await until(async () => expect((await server.control()).queued).toBe(1))
    for (const pid of [worker, server.child.pid]) process.kill(pid, signal)
    await until(() => expect(server.output.stderr).toContain('10050068'))
    write(server.cwd, {gate: ''})
    expect([await dozing, await waiting]).toEqual([{Interrupted: 0}, {Function_Result: 5}])
    expect((await server.done).status).toBe(0)
  })

  it.each([
    ['C', 'PROCESS/ENDKIDS', {}],
    ['COBOL', 'EXAMPLE/CALC', sum(1, 1)],
  ])('does not end an idle worker that has run %s', async (_, program, parameters) => {
    const server = await startServer(folder(), ['endworkers=N'])
    const answer = await server.call(program, parameters)
    const {workerPids} = await server.control()
    for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.kill(workerPids[0], signal)
    expect(await server.call(program, parameters)).toEqual(answer)
    expect((await server.control()).workerPids).toEqual(workerPids)
  })

  it('fails no call if it meets a worker that is still starting', async () => {
    const server = await startServer(folder(), ['endworkers=N'])
    const [first] = (await server.control()).workerPids
    process.kill(first, 'SIGKILL')
    let starting
    while ((starting ?? first) === first) [starting] = (await server.control()).workerPids
    process.kill(starting, 'SIGSTOP')
    const call = server.call('EXAMPLE/CALC', sum(2, 3))
    await until(async () => expect((await server.control()).active).toBe(1))
    for (const pid of [starting, server.child.pid]) process.kill(pid, 'SIGTERM')
    process.kill(starting, 'SIGCONT')
    expect(await call).toEqual({Function_Result: 5})
    expect((await server.done).status).toBe(0)
  })

  it('still ends the children of a C program', async () => {
    const server = await startServer(folder())
    expect(await server.call('PROCESS/ENDKIDS', {}, {timeout: 20})).toEqual({Forked: 15, Command: 15})
  })

  it('still ends what CALL "SYSTEM" runs', async () => {
    const server = await cobolServer('CALL "SYSTEM" USING "sh ends.sh; echo $? > status"\nMOVE 0 TO RETURN-CODE')
    write(server.cwd, {'ends.sh': 'kill -TERM $$'})
    await server.call('L/P', {X: 0})
    expect(read(server.cwd, 'status')).toBe('143\n')
  })
})

it('lets a program fork on a second thread, and end that child', async () => {
  const source = `#include <pthread.h>
    #include <signal.h>
    #include <sys/wait.h>
    #include <unistd.h>
    static void *run(void *signal) {
      int status, child = fork();
      if (child == 0) _exit(execlp("sh", "sh", "-c", "kill -TERM $$", (char *)0));
      waitpid(child, &status, 0);
      *(int *)signal = WTERMSIG(status);
      return 0;
    }
    int P(int *signal) { pthread_t thread; pthread_create(&thread, 0, run, signal); return pthread_join(thread, 0); }`
  const cwd = folder({'p.idl': idlFile('1 X (I4)'), 'P.c': source})
  expect(await erx('server build P.c', {cwd})).toMatchObject({status: 0})
  expect(await (await startServer(cwd)).call('L/P', {X: 0}, {timeout: 20})).toEqual({X: 15})
})

describe('renewal', () => {
  const pidAfter = async (server, Megabytes) => (await server.call('PROCESS/HOARD', {Megabytes})).Pid

  it('comes after workercalls calls, and is traced', async () => {
    const server = await startServer(folder(), ['endworkers=N', 'workercalls=3', 'tracelevel=Support'])
    const pids = []
    for (let call = 0; call < 7; call++) pids.push(await pidAfter(server, 0))
    expect(pids.map((pid) => [...new Set(pids)].indexOf(pid))).toEqual([0, 0, 0, 1, 1, 1, 2])
    await until(() => expect(server.output.stderr).toContain(`worker ${pids[0]} ended with exit status 0`))
    expect(server.output.stderr).toContain(`worker ${pids[0]} is renewed: it has reached workercalls=3`)
  })

  it('comes above workermemory', async () => {
    const server = await startServer(folder(), ['endworkers=N', 'workermemory=150', 'tracelevel=Support'])
    const first = await pidAfter(server, 1)
    expect(await pidAfter(server, 150)).toBe(first)
    await until(async () => expect(await pidAfter(server, 0)).not.toBe(first))
    await until(() => expect(server.output.stderr).toMatch(/is renewed: it holds \d+ MB, above workermemory=150/))
  })

  it('fails no call under load', async () => {
    const server = await startServer(folder(), ['endworkers=N', 'minworkers=2', 'workercalls=10'])
    const numbers = Array.from({length: 80}, (_, index) => index)
    const answers = await Promise.all(numbers.map((number) => server.call('EXAMPLE/CALC', sum(number, 0))))
    expect(answers).toEqual(numbers.map((Function_Result) => ({Function_Result})))
    const {workersSuccessful, workersFailed} = (await server.ask('status')).statistics
    expect([workersSuccessful >= 7, workersFailed]).toEqual([true, 0])
  })
})
