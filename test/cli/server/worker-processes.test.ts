import {describe, expect, it, onTestFinished} from 'vitest'
import {idlFile} from '../../support/arbitraries'
import {cobolProgram} from '../../support/cobol'
import {erx} from '../../support/erx'
import {ROOT, read} from '../../support/files'
import {startServer, until, usePrograms} from '../../support/server'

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
