import {join} from 'node:path'
import {erx} from './erx'
import {ROOT, contents, tree, write} from './files'
import {configWith, idlOf, lines, record} from './mappings'
import {PASSWORD} from './zos/servers'

export const [OLD, NEW, NEWER] = [1, 2, 3].map((number) => record('A', 'P1', `*FA*${number}`))
export const OTHER = record('B', 'Q')

/** Its a.idl has the record OLD, and its b.idl has OTHER. */
export function workspaceOn(environment) {
  const cwd = tree({
    ...configWith(environment),
    'a.idl': idlOf('A', 'P1', 'P2'),
    'a.svm': lines(OLD),
    'b.idl': idlOf('B', 'Q'),
    'b.svm': lines(OTHER),
  })
  const text = (args, env) =>
    erx(`deploy ${args} --environment e --rpcuser USER1`, {cwd, env: {ERX_RPC_PASSWORD: PASSWORD, ...env}})
  /** Kills a deployment as soon as `file` is in its stage. */
  const killedAt = (file, idl = 'a.idl') =>
    text(`cobol ${idl}`, {
      FAULT: 'kill',
      FAULT_AFTER: join(environment.path, '.erx-transaction', file),
      NODE_OPTIONS: `--require ${join(ROOT, 'test/support/fault-at.cjs')}`,
    })
  return {cwd, text, killedAt, run: (args) => text(`${args} --json`)}
}

/** Two workspaces on one folder. `a` has deployed OLD, and now has NEW. */
export async function onDisk(type = 'folder') {
  const server = join(tree(), 'server')
  const [a, b] = [workspaceOn({type, path: server}), workspaceOn({type, path: server})]
  await a.run('cobol a.idl')
  write(a.cwd, {'a.svm': lines(NEW)})
  const held = () =>
    Object.entries(contents(server))
      .flatMap(([name, text]) => (name.endsWith('.svm') ? text.split('\n').filter(Boolean) : []))
      .sort()
  return {a, b, server, held}
}
