import {expect} from 'vitest'
import {erx} from '../erx'
import {contents, tree} from '../files'
import {configWith, idlOf, lines, record} from '../mappings'
import {startZos} from './servers'
import {COOKIE, PASSWORD, TOKEN} from './zosmf'

export const [CALC1, CALCA, OTHER] = [
  record('LIB', 'CALC1', '*FA*[ä@]  '),
  record('LIB', 'CALCA'),
  record('LIB', 'OTHER'),
]

export const BY_PASSWORD = {ERX_RPC_USER: 'USER1', ERX_RPC_PASSWORD: PASSWORD}

/** A workspace whose environment `e` is a stand-in. Every run also checks that it shows and stores no secret. */
export async function site(route, settings = {}, tls = undefined) {
  const zos = await startZos(route, tls)
  const cwd = tree({
    ...configWith({...zos.environment, ...settings}),
    'calc.idl': idlOf('LIB', 'CALC1', 'CALCA'),
    'calc.svm': lines(CALC1, CALCA),
    'other.idl': idlOf('LIB', 'OTHER'),
    'other.svm': lines(OTHER),
  })
  const run = async (args, env = BY_PASSWORD) => {
    const result = await erx(`deploy ${args} --environment e --json`, {cwd, env: {DEBUG: '*', ...env}})
    const seen = JSON.stringify([result, contents(cwd)])
    const secrets = [env.ERX_RPC_PASSWORD ?? PASSWORD, btoa(`USER1:${PASSWORD}`), TOKEN, COOKIE]
    expect(secrets.filter((secret) => seen.includes(secret))).toEqual([])
    return result
  }
  const failure = async (args, env) => {
    const {status, json} = await run(args, env)
    return `${status} ${json.error?.code}: ${json.error?.message} ${json.error?.hint}`.replace(/\n */g, ' ')
  }
  return {zos, cwd, run, failure}
}
