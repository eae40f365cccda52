import type {Sign} from '../rpc/call'
import {fault} from '../rpc/protocol'

const PROBE_MS = 1000
/** Long enough for a server to find another node of its broker. */
const GONE_SECONDS = 10

/** Waits for an answer for as long as `probe` shows that a server works on it, and otherwise for `unknownSeconds`. */
export async function whileServerLives<T>(
  answer: Promise<T>,
  probe: () => Promise<Sign>,
  unknownSeconds: number,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  let isOver = false
  const silence = new Promise<never>((_, reject) => {
    let lastWorking = performance.now()
    let lastPossible = lastWorking
    const judge = (sign: Sign): void => {
      const now = performance.now()
      if (sign === 'working') lastWorking = now
      if (sign !== 'gone') lastPossible = now
      if (now - lastPossible > GONE_SECONDS * 1000 || now - lastWorking > unknownSeconds * 1000) {
        const seconds = Math.round((now - lastWorking) / 1000)
        reject(fault('timeout', `the server has shown no sign of life for ${seconds} s, so the outcome is not known`))
      } else if (!isOver) probeLater()
    }
    const probeLater = (): void => {
      timer = setTimeout(() => void probe().then(judge, reject), PROBE_MS)
    }
    probeLater()
  })
  try {
    return await Promise.race([answer, silence])
  } finally {
    isOver = true
    clearTimeout(timer)
  }
}
