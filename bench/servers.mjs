import {execFileSync, spawn} from 'node:child_process'
import {once} from 'node:events'
import {ENV, erx} from './harness.mjs'

export function run(...args) {
  const [node, ...rest] = erx(...args)
  return execFileSync(node, rest, {env: ENV, encoding: 'utf8'})
}

/** Starts a process, and gives what `ready` captures from its stderr. */
export function startUntil([command, ...args], ready) {
  const child = spawn(command, args, {env: ENV, stdio: ['ignore', 'ignore', 'pipe']})
  const ended = once(child, 'exit')
  return new Promise((resolve, reject) => {
    let text = ''
    child.stderr.on('data', (chunk) => {
      const [, address] = ready.exec((text += chunk)) ?? []
      if (address) resolve({child, address, ended})
    })
    void ended.then(() => reject(new Error(`${command} ended:\n${text}`)))
  })
}

export const startServer = (...settings) =>
  startUntil(erx('server', 'start', ...settings), /10050074 .*?(\S+:\d+)[^]*10050126/)

/** Calls a second, with `callers` requests in flight. */
export async function rate(count, callers, call) {
  const start = performance.now()
  let next = 0
  await Promise.all(
    Array.from({length: callers}, async () => {
      while (next++ < count) await call()
    }),
  )
  return count / ((performance.now() - start) / 1000)
}
