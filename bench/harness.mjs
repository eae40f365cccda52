import {spawnSync} from 'node:child_process'
import {mkdirSync, readFileSync, writeFileSync} from 'node:fs'
import {dirname, join} from 'node:path'

export const ROOT = join(import.meta.dirname, '..')
export const LAUNCHER = join(ROOT, 'bin/run.js')

// Extra CA certificates slow every Node start alike, which would flatter each ratio.
// Debian puts nats-server in /usr/sbin.
export const ENV = {...process.env, NODE_EXTRA_CA_CERTS: undefined, PATH: `${process.env.PATH}:/usr/sbin`}

export const erx = (...args) => [process.execPath, LAUNCHER, ...args]
export const nodeScript = (source, ...args) => [process.execPath, '-e', source, ...args]

export function writeFile(path, content) {
  mkdirSync(dirname(path), {recursive: true})
  writeFileSync(path, content)
}

/** Seconds for one whole process, which must end with `status`. */
export function time([command, ...args], {status = 0, ...options} = {}) {
  const start = performance.now()
  const result = spawnSync(command, args, {
    env: ENV,
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: 2 ** 28,
    ...options,
  })
  if (result.status !== status)
    throw new Error(`${command} ${args.join(' ')} ended with ${result.status}\n${result.stderr}`)
  return (performance.now() - start) / 1000
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Runs two jobs in turn, so that both meet the same load, and compares their medians. */
export function compare(subject, baseline, pairs = 5) {
  const runs = Array.from({length: pairs + 1}, () => [subject(), baseline()]).slice(1)
  const [ours, theirs] = [0, 1].map((side) => median(runs.map((run) => run[side])))
  return {value: ours / theirs, detail: `${ours.toFixed(3)} s against ${theirs.toFixed(3)} s`}
}

export function peakMegabytes([node, ...args], scratch, options) {
  const file = join(scratch, 'peak')
  writeFile(
    `${file}.cjs`,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(file)}, String(process.resourceUsage().maxRSS)))`,
  )
  time([node, '--require', `${file}.cjs`, ...args], options)
  return {value: Number(readFileSync(file, 'utf8')) / 1024}
}

export function coldStart(...args) {
  return compare(
    () => time(erx(...args), {cwd: ROOT}),
    () => time(nodeScript('0')),
    21,
  )
}
