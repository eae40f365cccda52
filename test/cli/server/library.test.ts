import {execFileSync} from 'node:child_process'
import {describe, expect, it} from 'vitest'
import {tree} from '../../support/files'
import {startServer} from '../../support/server'

const idl = (library, name = 'Who') =>
  `Library '${library}' Is Program 'WHO' Is Define Data Parameter 1 ${name} (I4) Out End-Define\n`

/** Modules that each answer with their own number. */
function site(idls) {
  const cwd = tree(idls)
  for (const [name, number] of Object.entries({MYLIB: 1, APP: 2, WHO: 3})) {
    const input = `int WHO(int *who) { *who = ${number}; return 0; }`
    execFileSync('cc', ['-shared', '-fPIC', '-xc', '-', '-o', `${name}.so`], {cwd, input})
  }
  return cwd
}

describe('the library that a client sends', () => {
  it.each([
    ['FIX(MYLIB)', {SYSTEM: 1, APP: 1}],
    ['FIX()', {SYSTEM: 3, APP: 3}],
    ['PREFIX() - FIX(MYLIB)', {SYSTEM: 1, APP: 2}],
    ['FIX(MYLIB) - PREFIX()', {SYSTEM: 1, APP: 1}],
  ])('under %s leads to the modules %j', async (rules, answers) => {
    const server = await startServer(site({'app.idl': idl('APP')}), [`library=${rules}`])
    for (const [library, Who] of Object.entries(answers)) expect(await server.call(`${library}/WHO`)).toEqual({Who})
  })

  it('counts under PREFIX', async () => {
    const server = await startServer(site({'app.idl': idl('APP')}))
    expect(await server.call('SYSTEM/WHO')).toMatchObject({error: '10050082'})
  })

  it('gives way to the IDL of the fixed library, and is never guessed among several', async () => {
    const cwd = site({'app.idl': idl('APP'), 'my.idl': idl('MYLIB', 'Mine')})
    const fixed = await startServer(cwd, ['library=FIX(MYLIB)'])
    expect(await fixed.call('APP/WHO')).toEqual({Mine: 1})
    const open = await startServer(cwd, ['library=FIX()'])
    expect(await open.call('SYSTEM/WHO')).toEqual({error: '10050082', message: expect.stringMatching(/APP.*MYLIB/)})
  })
})
