import {Failure} from '../../io/failure'
import type {ServerState} from '../server-state'

/** Why a call that arrived now could not run. */
export async function obstaclesOf({state, pool, calls, parts}: ServerState): Promise<string[]> {
  if (state !== 'Running') return ['the server is stopping']
  return [parts.carrier.obstacle?.(), pool.obstacle, await calls.obstacle()].filter((each) => each !== undefined)
}

export async function requireReady(server: ServerState): Promise<{ready: true; id: string}> {
  const obstacles = await obstaclesOf(server)
  if (obstacles.length > 0) throw new Failure('not-ready', obstacles.join('; '))
  return {ready: true, id: server.id}
}
