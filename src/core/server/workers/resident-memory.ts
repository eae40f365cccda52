import {spawnSync} from 'node:child_process'
import {readFileSync} from 'node:fs'

export interface ResidentMemory {
  readonly pid: number
  readonly bytes: number
}

/** Elsewhere, each reading starts a process. */
export const IS_CHEAP_TO_READ = process.platform === 'linux'

/** A process that has ended is left out, and so is every one on a system without /proc or ps. */
export function residentMemory(pids: readonly number[]): ResidentMemory[] {
  if (pids.length === 0) return []
  return IS_CHEAP_TO_READ ? pids.flatMap(fromProc) : fromPs(pids)
}

function fromProc(pid: number): ResidentMemory[] {
  try {
    const kilobytes = /^VmRSS:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1]
    return kilobytes ? [{pid, bytes: Number(kilobytes) * 1024}] : []
  } catch {
    return []
  }
}

function fromPs(pids: readonly number[]): ResidentMemory[] {
  const {stdout, error} = spawnSync('ps', ['-o', 'pid=', '-o', 'rss=', '-p', pids.join(',')], {encoding: 'utf8'})
  if (error) return []
  return Array.from(stdout.matchAll(/^ *(\d+) +(\d+)/gm), ([, pid, kilobytes]) => ({
    pid: Number(pid),
    bytes: Number(kilobytes) * 1024,
  }))
}
