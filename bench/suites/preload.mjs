import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {ROOT, compare, erx, peakMegabytes, time, writeFile} from '../harness.mjs'

const [TOP, FOOT] = readFileSync(join(ROOT, 'fixtures/pool/list-objects.txt'), 'utf8').split(/(?:^ __ .*\n)+/m)

function screens(rows) {
  const row = (n) =>
    ` __ ${`LIB${n % 97}`.padEnd(8)} ${`P${n}`.padEnd(8)}    10 1640 B   R     1   1        ${String(n % 5000).padStart(11)}  16,148  16\n`
  return Array.from(
    {length: rows / 16},
    (_, page) => TOP + Array.from({length: 16}, (_, n) => row(page * 16 + n)).join('') + FOOT,
  ).join('')
}

export default function* preload(cwd) {
  for (const rows of [20_000, 200_000]) writeFile(join(cwd, `${rows}.txt`), screens(rows))
  const generate = (rows) => erx('preload', 'generate', `L${rows}`, '--force', '--pool', `${rows}.txt`)
  const [large, small] = [200_000, 20_000].map((rows) => () => time(generate(rows), {cwd}))
  yield {title: 'preload generate, 200,000 rows / 20,000', atMost: 12, ...compare(large, small, 3)}
  yield {title: 'preload generate, 200,000 rows: peak MB', atMost: 300, ...peakMegabytes(generate(200_000), cwd, {cwd})}
}
