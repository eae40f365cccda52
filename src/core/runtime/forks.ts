import {existsSync, readFileSync} from 'node:fs'
import {callback, functionIn, libc} from './native'

const MADV_DOFORK = 11

/**
 * Runs `inChild` whenever a program forks, and lets the child reach the worker's other callbacks too. V8 keeps its memory
 * out of a forked process, where any of them would otherwise crash. Gives the function that ends this.
 */
export function onFork(inChild: () => void): () => void {
  // This is glibc's pthread_atfork, which itself is linked statically.
  const register = functionIn(libc, '__register_atfork', 'int', ['void *', 'void *', 'void *', 'void *'])
  const advise = libc.func('int madvise(uintptr_t, size_t, int)')
  let ranges: [bigint, bigint][] | undefined
  const passOnMemory = (): void => {
    for (const [start, end] of (ranges ??= ordinaryRanges())) advise(start, end - start, MADV_DOFORK)
  }
  // The last argument names the owner, whose handlers glibc drops when it is told that the owner is unloaded.
  const owner = callback(inChild, 'void', [])
  register?.(callback(passOnMemory, 'void', []), null, owner, owner)
  return () => void functionIn(libc, '__cxa_finalize', 'void', ['void *'])?.(owner)
}

/** By the names that it imports: those of POSIX, C11 and C++. */
export function startsThreads(module: string): boolean {
  // The loader says better why a module is missing.
  if (!existsSync(module)) return false
  const content = readFileSync(module)
  return ['pthread_create', 'thrd_create', '_M_start_thread'].some((name) => content.includes(name))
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
