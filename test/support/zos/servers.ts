import {execFileSync} from 'node:child_process'
import {once} from 'node:events'
import {createServer} from 'node:https'
import {join} from 'node:path'
import {buffer} from 'node:stream/consumers'
import {onTestFinished} from 'vitest'
import {start} from '../erx'
import {read, tree} from '../files'
import {certificate} from '../tls'
import {CLUSTER, newSystem, withState} from './system.mjs'
import {zosmfAnswer} from './zosmf'

export {PASSWORD} from './zosmf'

const JOB_CARD = ['//ERXJOB JOB (1),CLASS=A,MSGCLASS=X']

const iconv = (input, from, to) => execFileSync('iconv', ['-f', from, '-t', to], {input})
export const inEbcdic = (text) => iconv(text, 'UTF-8', 'IBM273').toString('hex')

async function startZosmf(file, {key, cert}) {
  const options = {key: read(key), cert: read(cert), requestCert: true, rejectUnauthorized: false}
  const server = createServer(options, async (request, response) => {
    const body = await buffer(request)
    const [status, answer, headers] = withState(file, (state) => (state.hang ? [] : zosmfAnswer(state, request, body)))
    if (status) response.writeHead(status, headers).end(Buffer.isBuffer(answer) ? answer : JSON.stringify(answer))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return {type: 'zosmf', url: `https://127.0.0.1:${server.address().port}`}
}

async function startFtp(file, tls) {
  const script = join(import.meta.dirname, 'ftp_server.py')
  const {child, output, done} = start('/usr/bin/python3', [
    script,
    file,
    process.execPath,
    ...(tls ? [tls.cert, tls.key] : []),
  ])
  onTestFinished(() => void child.kill())
  await Promise.race([once(child.stdout, 'data'), done.then(() => Promise.reject(new Error(output.stderr)))])
  return {
    type: 'ftp',
    url: `${tls ? 'ftps' : 'ftp'}://127.0.0.1:${parseInt(output.stdout)}`,
  }
}

/**
 * Starts a stand-in on loopback: `zosmf`, `ftp` or `ftps`. Its cluster has never been loaded. `set` takes the faults and
 * site rules that system.mjs lists.
 */
export async function startZos(route, tls = route === 'ftp' ? undefined : certificate()) {
  const file = join(tree({'state.json': JSON.stringify(newSystem())}), 'state.json')
  const server = await (route === 'zosmf' ? startZosmf : startFtp)(file, tls)
  const state = (work) => withState(file, work)
  return {
    environment: {...server, jobCard: JOB_CARD, dataset: CLUSTER, codepage: 'IBM-273', ca: tls?.cert},
    state,
    set: (faults) => state((zos) => Object.assign(zos, faults)),
    records: (name = CLUSTER) =>
      state(({sets}) => sets[name].records.map((hex) => iconv(Buffer.from(hex, 'hex'), 'IBM273', 'UTF-8').toString())),
    otherDataSets: () => state(({sets}) => Object.keys(sets).filter((name) => name !== CLUSTER)),
  }
}
