import {jetstreamManager} from '@nats-io/jetstream'
import {connect} from '@nats-io/transport-node'
import {existsSync} from 'node:fs'
import {join} from 'node:path'
import {onTestFinished} from 'vitest'
import {erx, startErx} from './erx'
import {read} from './files'
import {startServer} from './server'

export const numbered = (count, prefix = '') => Array.from({length: count}, (_, index) => `${prefix}${index}`)

/** Commands for a broker and the program NOTE, which appends each message's tag to a file. */
export function notesAt(url, cwd, env = {}) {
  const File = join(cwd, 'notes')
  const options = (input) => ({cwd, input, env: {ERX_SERVER: url, ...env}})
  const run = (line, input) => erx(line, options(input))
  const linesOf = (tags, Pause = 0) => tags.map((Tag) => `${JSON.stringify({File, Tag, Pause})}\n`).join('')
  const startSend = (tags, flags = '', pause = 0) =>
    startErx(`call test.idl NOTE --reliable --data @- ${flags}`, options(linesOf(tags, pause)))
  return {
    cwd,
    run,
    linesOf,
    startSend,
    send: (tags, flags, pause) => startSend(tags, flags, pause).done,
    serve: (...settings) => startServer(cwd, [`brokerid=${url}`, ...settings]),
    notes: () => (existsSync(File) ? read(File).trimEnd().split('\n') : []),
    states: async () =>
      (await run('reliable list --json')).json.units.map(({id, state, done}) => `${id} ${state} ${done}`),
  }
}

/** JetStream as an operator's own tools see it. */
export async function operatorOf(url) {
  const connection = await connect({servers: url.split(','), maxReconnectAttempts: -1, reconnectTimeWait: 100})
  onTestFinished(() => connection.close())
  const manager = await jetstreamManager(connection, {checkAPI: false})
  return {connection, streams: manager.streams, consumers: manager.consumers, client: manager.jetstream()}
}
