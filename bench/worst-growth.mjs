// Prints how the CPU time of one reader grows with the input that costs it most. suites/growth.mjs runs it.
import {createRequire} from 'node:module'
import {ROOT} from './harness.mjs'

const TRIAL_BYTES = 12_000
const SMALL_BYTES = 50_000
const FINALISTS = 4
const ROUNDS = 2
/** Long enough for the clock of CPU time to be exact. */
const LEAST_SECONDS = 0.02
/** A shorter time says more about the processor's caches than about the reader. */
const FLOOR_SECONDS = 0.001

/** Each word, sign, pair of them, line and pair of lines, with the rest of the sample after it and without. */
function* piecesOf(sample) {
  for (const unit of [/\w+| +|[^]/g, /.*\n/g]) {
    const starts = [...Array.from(sample.matchAll(unit), ({index}) => index), sample.length]
    for (const [number, start] of starts.entries()) {
      for (const end of starts.slice(number + 1, number + 3)) {
        const [before, piece] = [sample.slice(0, start), sample.slice(start, end)]
        for (const after of [sample.slice(end), '']) yield {before, piece, after}
      }
    }
  }
}

const inputOf = ({before, piece, after}, bytes) => before + piece.repeat(bytes / piece.length) + after

function cpuSeconds(read, text, leastSeconds = 0) {
  if (leastSeconds > 0) globalThis.gc({type: 'minor'})
  const start = process.cpuUsage()
  for (let runs = 1; ; runs++) {
    try {
      read(text)
    } catch (error) {
      // A refusal has details. Anything else is a fault of the reader.
      if (!error.details) throw error
    }
    const {user, system} = process.cpuUsage(start)
    const seconds = (user + system) / 1e6
    if (seconds >= leastSeconds) return seconds / runs
  }
}

/** Two passes, since a pause of the collector can make a cheap piece look dear. */
function costliest(read, pieces) {
  const dearest = (list, count, bytes) =>
    list
      .map((piece) => ({piece, seconds: cpuSeconds(read, inputOf(piece, bytes))}))
      .sort((a, b) => b.seconds - a.seconds)
      .slice(0, count)
      .map(({piece}) => piece)
  return dearest(dearest(pieces, 10 * FINALISTS, TRIAL_BYTES), FINALISTS, SMALL_BYTES)
}

function growthOf(read, piece) {
  const [small, large] = [SMALL_BYTES, 10 * SMALL_BYTES].map((bytes) => {
    const text = inputOf(piece, bytes)
    return Math.min(...Array.from({length: ROUNDS}, () => cpuSeconds(read, text, LEAST_SECONDS)))
  })
  const [larger, smaller] = [large, small].map((seconds) => `${(1000 * seconds).toFixed(1)} ms`)
  return {
    value: large / Math.max(small, FLOOR_SECONDS),
    detail: `${larger} against ${smaller} for ${JSON.stringify(piece.piece.slice(0, 30))}`,
  }
}

const [bundle, scratch, name] = process.argv.slice(2)
const {readers} = createRequire(import.meta.url)(bundle)
const {sample, read} = readers(ROOT, scratch).find((reader) => reader.name === name)
const growths = costliest(read, [...piecesOf(sample)]).map((piece) => growthOf(read, piece))
console.log(JSON.stringify(growths.sort((a, b) => b.value - a.value)[0]))
