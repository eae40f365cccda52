import {execFileSync} from 'node:child_process'
import {once} from 'node:events'
import {createServer} from 'node:https'
import {join} from 'node:path'
import {buffer} from 'node:stream/consumers'
import {onTestFinished} from 'vitest'
import {start} from '../erx'
import {read, tree} from '../files'
import {certificate} from '../tls'
import {CLUSTER, idcams, withState} from './system.mjs'

export const PASSWORD = 'pa$$W0rd'

const iconv = (input, from, to) => execFileSync('iconv', ['-f', from, '-t', to], {input})
export const inEbcdic = (text) => iconv(text, 'UTF-8', 'IBM273').toString('hex')

function zosmfAnswer(state, {method, url, headers}, body) {
  state.logons++
  if (headers.authorization !== `Basic ${btoa(`USER1:${PASSWORD}`)}`) return [401, {message: 'no'}]
  if (!('x-csrf-zosmf-header' in headers)) return [403, {message: 'CSRF header missing'}]
  if (url === '/zosmf/restfiles/ams' && method === 'PUT') {
    const result = idcams(state, JSON.parse(body).input)
    return [result.rc > 4 ? 500 : 200, result]
  }
  const name = decodeURIComponent(url.replace('/zosmf/restfiles/ds/', ''))
  const found = state.sets[name]
  if (method === 'POST') {
    if (found || name.length > 44) return [500, {message: 'Dynamic allocation Error'}]
    state.sets[name] = {records: [], lrecl: JSON.parse(body).lrecl}
    return [201, Buffer.alloc(0)]
  }
  if (!found) return [404, {message: 'Data set not found'}]
  if (method === 'DELETE') return delete state.sets[name] && [204, Buffer.alloc(0)]
  if (headers['x-ibm-data-type'] !== 'record') return [400, {message: 'the stand-in has record mode only'}]
  if (method === 'GET')
    return [
      200,
      Buffer.from(found.records.map((hex) => (hex.length / 2).toString(16).padStart(8, '0') + hex).join(''), 'hex'),
    ]
  for (let at = 0; at < body.length; at += 4 + body.readUInt32BE(at)) {
    found.records.push(
      body.toString('hex', at + 4, at + 4 + Math.min(body.readUInt32BE(at), state.cutAt ?? found.lrecl - 4)),
    )
  }
  return [204, Buffer.alloc(0)]
}

async function startZosmf(file, {key, cert}) {
  const server = createServer({key: read(key), cert: read(cert)}, async (request, response) => {
    const body = await buffer(request)
    const [status, answer] = withState(file, (state) => (state.hang ? [] : zosmfAnswer(state, request, body)))
    if (status) response.writeHead(status).end(Buffer.isBuffer(answer) ? answer : JSON.stringify(answer))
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
    jobCard: ['//ERXJOB JOB (1),CLASS=A'],
  }
}

/** Starts a stand-in on loopback: `zosmf`, `ftp` or `ftps`. Its cluster has never been loaded. */
export async function startZos(route) {
  const initial = {logons: 0, unloads: 0, sets: {[CLUSTER]: {records: [], lrecl: 4089, reuse: true, loaded: false}}}
  const file = join(tree({'state.json': JSON.stringify(initial)}), 'state.json')
  const tls = route === 'ftp' ? undefined : certificate()
  const server = await (route === 'zosmf' ? startZosmf : startFtp)(file, tls)
  const state = (work) => withState(file, work)
  return {
    environment: {...server, dataset: CLUSTER, codepage: 'IBM-273', ca: tls?.cert},
    state,
    set: (faults) => state((zos) => Object.assign(zos, faults)),
    records: (name = CLUSTER) =>
      state(({sets}) => sets[name].records.map((hex) => iconv(Buffer.from(hex, 'hex'), 'IBM273', 'UTF-8').toString())),
    otherDataSets: () => state(({sets}) => Object.keys(sets).filter((name) => name !== CLUSTER)),
  }
}
