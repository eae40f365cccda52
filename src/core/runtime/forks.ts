import {readFileSync} from 'node:fs'
import {callback, functionIn, libc} from './native'

const MADV_DOFORK = 11

/**
 * Runs `inChild` whenever a program forks, and lets the child reach the worker's other callbacks too. V8 keeps its memory
 * out of a forked process, where any of them would otherwise crash.
 */
export function onFork(inChild: () => void): void {
  // This is glibc's pthread_atfork, which itself is linked statically.
  const register = functionIn(libc, '__register_atfork', 'int', ['void *', 'void *', 'void *', 'void *'])
  const advise = libc.func('int madvise(uintptr_t, size_t, int)')
  let ranges: [bigint, bigint][] | undefined
  const passOnMemory = (): void => {
    for (const [start, end] of (ranges ??= ordinaryRanges())) advise(start, end - start, MADV_DOFORK)
  }
  register?.(callback(passOnMemory, 'void', []), null, callback(inChild, 'void', []), null)
}

/** All addresses up to the end of the stack, but for the kernel's own pages, at which madvise would give up. */
function ordinaryRanges(): [bigint, bigint][] {
  const ranges: [bigint, bigint][] = []
  let from = 0n
  for (const line of readFileSync('/proc/self/maps', 'latin1').split('\n')) {
    if (!/ \[(vvar\w*|stack)\]$/.test(line)) continue
    const [start = 0n, end = 0n] = line.split(/[- ]/, 2).map((hex) => BigInt(`0x${hex}`))
    ranges.push([from, line.endsWith('[stack]') ? end : start])
    from = end
  }
  return ranges
}
