import {existsSync, readFileSync, writeFileSync} from 'node:fs'
import {commandReference, commandSurface} from './commands.mjs'

writeFileSync(new URL('../docs/commands.md', import.meta.url), commandReference())

// The surface only grows. A line that a release has held is never taken out.
const surface = new URL('../test/cli/surface.txt', import.meta.url)
const recorded = existsSync(surface) ? readFileSync(surface, 'utf8').trim().split('\n') : []
writeFileSync(surface, `${[...new Set([...recorded, ...commandSurface()])].sort().join('\n')}\n`)
