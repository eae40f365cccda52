// Every kind of container behind one face, for the model-based test: what it really holds, and a way to break a run.
import fs from 'node:fs'
import {syncBuiltinESMExports} from 'node:module'
import {join} from 'node:path'
import {onTestFinished, vi} from 'vitest'
import {serverContainer} from '../../src/core/client/server-container'
import {environmentNamed} from '../../src/core/deploy/environments'
import {openContainer} from '../../src/core/deploy/open-container'
import {FtpHost} from '../../src/core/deploy/zos/ftp-host'
import {ConnectionFailure} from '../../src/core/deploy/zos/host'
import {ZosmfHost} from '../../src/core/deploy/zos/zosmf-host'
import {contents, tree, write} from './files'
import {lines} from './mappings'
import {natsBroker} from './nats'
import {clientOf, startServer} from './server'
import {PASSWORD, inEbcdic, startZos} from './zos/servers'
import {CLUSTER} from './zos/system.mjs'

/** Lets a run take so many steps. From then on every step fails, as for a process that is dead or cut off. */
export class Fuse {
  left = Infinity

  get isBlown() {
    return this.left < 0
  }

  step() {
    if (--this.left < 0) throw new ConnectionFailure('connection-failed', 'the fuse has blown')
  }
}

const programOf = (text) => text.slice(128, 255).trim()
const OPTIONS = {rpc: {user: 'USER1', password: PASSWORD}, timeoutSeconds: 30, allowReload: true, notify() {}}
const openConfigured = (config) => openContainer(config, environmentNamed(config, 'e').environment, OPTIONS)

function recordFiles(folder) {
  const files = Object.entries(fs.existsSync(folder) ? contents(folder) : {}).filter(([name]) =>
    /^[^.].*\.svm$/.test(name),
  )
  return new Map(files.map(([name, text]) => [name, text.split('\n').filter(Boolean)]))
}

/** Locks are let through: the next process would take a dead one's over. */
function fuseFileSystem(fuse) {
  for (const name of ['mkdirSync', 'writeFileSync', 'renameSync', 'rmSync', 'rmdirSync']) {
    const real = fs[name]
    fs[name] = (...args) => {
      if (!/erx-lock|\/lock\b/.test(String(args[0]))) fuse.step()
      return real(...args)
    }
    onTestFinished(() => {
      fs[name] = real
      syncBuiltinESMExports()
    })
  }
  syncBuiltinESMExports()
}

function onDisk(type, fuse) {
  const path = join(tree(), 'server')
  fuseFileSystem(fuse)
  return {
    environment: {type, path},
    open: openConfigured,
    records: () => [...recordFiles(path).values()].flat(),
    hasJournal: () => fs.existsSync(join(path, '.erx-transaction')),
    put(text) {
      const program = programOf(text)
      const file = {folder: `${program[0]}.svm`, microfocus: `LIB/${program}.svm`, export: 'container.svm'}[type]
      const others = (recordFiles(path).get(file) ?? []).filter((each) => programOf(each) !== program)
      write(path, {[file]: lines(...others, text)})
    },
  }
}

async function onZos(route, fuse) {
  const zos = await startZos(route)
  const {prototype} = route === 'zosmf' ? ZosmfHost : FtpHost
  for (const name of ['create', 'remove', 'idcams']) {
    const real = prototype[name]
    const spy = vi.spyOn(prototype, name).mockImplementation(async function (...args) {
      if (fuse.isBlown) fuse.step()
      // Every other fault in a load also breaks that off after its first record.
      if (fuse.left === 0 && (fuse.breaksLoad = !fuse.breaksLoad)) zos.set({failAfter: 1})
      const result = await real.apply(this, args)
      if (fuse.left === 0) zos.set({failAfter: undefined})
      fuse.step()
      return result
    })
    onTestFinished(() => spy.mockRestore())
  }
  return {
    environment: zos.environment,
    open: openConfigured,
    records: () => zos.records(),
    hasJournal: () => zos.otherDataSets().some((name) => /\.J\w+$/.test(name)),
    refuse() {
      zos.set({heldByCics: true})
      return () => zos.set({heldByCics: false})
    },
    put: (text) =>
      zos.state(({sets: {[CLUSTER]: cluster}}) => {
        const record = inEbcdic(text)
        cluster.records = [
          ...cluster.records.filter((each) => each.slice(0, 510) !== record.slice(0, 510)),
          record,
        ].sort()
        cluster.loaded = true
      }),
  }
}

async function onServer(type, fuse) {
  const place = type === 'nats' ? `brokerid=${(await natsBroker()).url}` : 'svm=maps'
  const server = await startServer(tree(), ['deployment=yes', 'minworkers=1', place])
  const client = await clientOf(server.address('DEPLOYMENT'))
  const request = async (operation, body) => {
    fuse.step()
    const answer = await client.request(operation, body)
    fuse.step()
    return answer
  }
  return {
    environment: {type: 'erx', address: server.address('DEPLOYMENT')},
    open: () => serverContainer({request, close: () => Promise.resolve()}),
    records: async () =>
      type === 'nats'
        ? (await client.request('list', {})).records
        : [...recordFiles(join(server.cwd, 'maps')).values()].flat(),
    hasJournal: () => false,
  }
}

export const SITES = {
  folder: onDisk,
  microfocus: onDisk,
  export: onDisk,
  zosmf: onZos,
  ftps: onZos,
  http: onServer,
  nats: onServer,
}
