// A stand-in for z/OSMF's logon, and its REST services for files and jobs.
import {submit} from './jes.mjs'
import {allocate, idcams} from './system.mjs'

export const PASSWORD = 'pa$$W0rd'
export const TOKEN = 'eyJ0.t0ken-0f-USER1.c2ln'
export const COOKIE = 'c00kie/0f+USER1=='

const NOTHING = Buffer.alloc(0)

/** Credentials in the request count before a cookie, and a cookie before the connection's certificate. */
function logOn(state, {headers: {authorization, cookie = ''}, socket}) {
  const cookies = Object.fromEntries(cookie.split('; ').map((pair) => pair.split(/=(.*)/)))
  if (authorization?.startsWith('Basic')) {
    const isSpent = ++state.logons > 1 && state.oneTimePasscode
    return authorization === `Basic ${btoa(`USER1:${PASSWORD}`)}` && !isSpent && 'new'
  }
  if (authorization) return authorization === `Bearer ${TOKEN}` && 'known'
  if (cookies.LtpaToken2 === COOKIE) return (state.sessionLasts === undefined || state.sessionLasts-- > 0) && 'known'
  if (cookies.apimlAuthenticationToken === TOKEN) return 'known'
  const presented = socket.getPeerCertificate().fingerprint256
  return presented !== undefined && presented === state.clientCertificate && 'new'
}

function files(state, {method, headers}, path, body) {
  const limit = Number(headers['x-ibm-response-timeout'] ?? 30)
  if (!(limit >= 5 && limit <= 600)) return [400, {category: 1, rc: 4, reason: 13, message: 'Header is not valid'}]
  if (state.takesSeconds > limit)
    return [500, {category: 2, rc: 4, reason: 1, message: 'ServletDispatcher failed - timeout'}]
  if (path === 'ams' && method === 'PUT') {
    const result = idcams(state, JSON.parse(body).input)
    return [result.rc > 4 ? 500 : 200, result]
  }
  // The details repeat the request, as a gateway's error page may.
  const details = ['ISRZ002 Authorization failed', `${headers.authorization} ${headers.cookie}`]
  if (state.unauthorized) return [500, {category: 4, rc: 8, reason: 0, message: 'LMOPEN error', details}]
  return dataSet(state, method, headers, decodeURIComponent(path.replace('ds/', '')), body)
}

function dataSet(state, method, headers, name, body) {
  if (method === 'POST') {
    const {lrecl, unit, volser, storclass, mgntclass, dataclass} = JSON.parse(body)
    const placement = {unit, volume: volser, storage: storclass, management: mgntclass, data: dataclass}
    return allocate(state, name, lrecl, placement)
      ? [201, NOTHING]
      : [500, {category: 8, rc: -26868, reason: 17192, message: 'Dynamic allocation Error'}]
  }
  const found = state.sets[name]
  if (!found) return [404, {message: 'Data set not found'}]
  if (method === 'DELETE') return delete state.sets[name] && [204, NOTHING]
  if (headers['x-ibm-data-type'] !== 'record') return [400, {message: 'the stand-in has record mode only'}]
  const framed = (hex) => (hex.length / 2).toString(16).padStart(8, '0') + hex
  if (method === 'GET') return [200, Buffer.from(found.records.map(framed).join(''), 'hex')]
  for (let at = 0; at < body.length; at += 4 + body.readUInt32BE(at)) {
    const length = Math.min(body.readUInt32BE(at), state.cutAt ?? found.lrecl - 4)
    found.records.push(body.toString('hex', at + 4, at + 4 + length))
  }
  return [204, NOTHING]
}

function jobs(state, {method, headers}, path, body) {
  const document = ({id, name, retcode}, status) => ({
    jobid: id,
    jobname: name,
    status,
    retcode: status === 'OUTPUT' ? retcode : null,
  })
  if (path === 'jobs' && method === 'PUT') {
    if (!headers['content-type'].startsWith('text/plain')) return [400, {message: 'the stand-in takes text only'}]
    return [201, document(submit(state, body.toString()), 'INPUT')]
  }
  const [, name, id, part, number] = path.split('/').map(decodeURIComponent)
  const job = state.jobs[id]
  if (state.listFails) return [500, {category: 7, rc: 8, reason: 5, message: 'JES could not be asked'}]
  if (job?.name !== name || state.unlistedFor-- > 0)
    return [400, {category: 6, rc: 4, reason: 10, message: 'No job found for reference'}]
  if (method === 'DELETE') return delete state.jobs[id] && [202, NOTHING]
  if (!part) return [200, document(job, job.statuses.length > 1 ? job.statuses.shift() : job.statuses[0])]
  if (!number) return [200, job.files.map(({ddname}, index) => ({id: index + 2, ddname}))]
  return [200, Buffer.from(`${job.files[number - 2].lines.join('\n')}\n`)]
}

/** Gives the status, body and headers of the answer. */
export function zosmfAnswer(state, request, body) {
  const logon = logOn(state, request)
  if (!logon) return [401, {message: 'IZUG410E The user ID, password, or both are not valid'}]
  if (!('x-csrf-zosmf-header' in request.headers)) return [403, {message: 'CSRF header missing'}]
  const [, service, path] = new RegExp(`^${state.basePath ?? ''}/zosmf/rest(files|jobs)/(.*)`).exec(request.url) ?? []
  const [status, answer] = service ? {files, jobs}[service](state, request, path, body) : [400, {message: 'no service'}]
  const session = logon === 'new' && !state.noCookie ? [`LtpaToken2=${COOKIE}; Path=/; Secure; HttpOnly`] : []
  return [status, answer, {'Set-Cookie': ['route=node1; Path=/', ...session]}]
}
