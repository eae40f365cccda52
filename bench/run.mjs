// `npm run bench` runs every suite; `npm run bench -- stubs` runs one. A missed target exits 1.
import {mkdtempSync, readdirSync, rmSync} from 'node:fs'
import {cpus, tmpdir} from 'node:os'
import {join} from 'node:path'

const available = readdirSync(join(import.meta.dirname, 'suites')).map((file) => file.replace('.mjs', ''))
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}`)
for (const name of chosen) {
  const scratch = mkdtempSync(join(tmpdir(), 'erx-bench-'))
  try {
    const {default: suite} = await import(`./suites/${name}.mjs`)
    for await (const {title, value, atMost, atLeast, detail = ''} of suite(scratch)) {
      const met = atMost === undefined ? value >= atLeast : value <= atMost
      const target = atMost === undefined ? `>= ${atLeast}` : `<= ${atMost}`
      console.log(
        `${met ? 'ok  ' : 'MISS'} ${title.padEnd(62)} ${value.toFixed(2).padStart(7)} ${target.padEnd(8)} ${detail}`,
      )
      if (!met) process.exitCode = 1
    }
  } finally {
    rmSync(scratch, {recursive: true, force: true})
  }
}
