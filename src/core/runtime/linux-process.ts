import koffi from 'koffi'
import {libc} from './native'

const PR_SET_PDEATHSIG = 1
const SIGKILL = 9
const SCHED_BATCH = 3
const LINE_BUFFERED = 1
const LINE_BYTES = 4096

/** What a worker needs of the C library before it runs a program. */
export function prepareProcess(): void {
  // A worker in an endless loop would otherwise outlive a server that was killed.
  libc.func('int prctl(int, unsigned long)')(PR_SET_PDEATHSIG, SIGKILL)
  // A worker keeps its share of the processor, but waking it no longer interrupts the server, which has more calls to hand out.
  libc.func('int sched_setscheduler(int, int, const int *)')(0, SCHED_BATCH, [0])
  // Node turns buffering off, and DISPLAY writes a character at a time, so the lines of two workers would mix.
  const setBuffer = libc.func('int setvbuf(void *, void *, int, size_t)')
  for (const name of ['stdout', 'stderr'])
    setBuffer(koffi.decode(libc.symbol(name), 'void *'), koffi.alloc('char', LINE_BYTES), LINE_BUFFERED, LINE_BYTES)
}
