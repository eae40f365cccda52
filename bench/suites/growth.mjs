import {spawnSync} from 'node:child_process'
import {createRequire} from 'node:module'
import {join} from 'node:path'
import {build} from 'rolldown'
import {ROOT} from '../harness.mjs'

/** A linear reader gives about 10, and a quadratic one up to 100. */
const MOST_GROWTH = 30
/** A reader that is worse than quadratic would never finish. */
const PATIENCE_SECONDS = 180
/** With the usual small nursery, only the large input would pay for the collector. */
const NODE_FLAGS = ['--expose-gc', '--single-threaded-gc', '--min-semi-space-size=128', '--max-semi-space-size=128']

function worstGrowth(bundle, scratch, name) {
  const {stdout, stderr, status, error} = spawnSync(
    process.execPath,
    [...NODE_FLAGS, join(ROOT, 'bench/worst-growth.mjs'), bundle, scratch, name],
    {encoding: 'utf8', timeout: 1000 * PATIENCE_SECONDS},
  )
  if (error?.code === 'ETIMEDOUT') return {value: Infinity, detail: `stopped after ${PATIENCE_SECONDS} s`}
  if (status !== 0) throw new Error(`the reader of ${name} failed\n${stderr}`)
  return JSON.parse(stdout)
}

/** The readers are called directly: the start of a command would hide how their time grows. */
export default async function* growth(scratch) {
  const bundle = join(scratch, 'readers.cjs')
  await build({
    input: join(ROOT, 'test/support/readers.ts'),
    platform: 'node',
    resolve: {mainFields: ['module', 'main']},
    transform: {define: {__dirname: JSON.stringify(ROOT)}},
    output: {file: bundle, format: 'cjs'},
  })
  for (const {name} of createRequire(import.meta.url)(bundle).readers(ROOT, scratch))
    yield {title: `${name}: CPU time for 500 KB / 50 KB`, atMost: MOST_GROWTH, ...worstGrowth(bundle, scratch, name)}
}
