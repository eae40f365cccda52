import {constants} from 'node:os'
import {onFork, startsThreads} from './forks'
import {ABANDON_SIGNALS, CHANNEL, SERVER_SIGNALS} from './frames'
import {functionIn, libc} from './native'

/** More than any system's `struct sigaction` takes. */
const ACTION_BYTES = 256
const SIGNAL_SET_BYTES = 128
const [SIG_DFL, SIG_IGN] = [0n, 1n]
const [SIG_BLOCK, SIG_UNBLOCK] = [0, 1]
const NUMBERS = process.platform === 'win32' ? [] : SERVER_SIGNALS.map((name) => constants.signals[name])
const [MSG_PEEK, MSG_DONTWAIT] = [2, 0x40]

const signal = functionIn(libc, 'signal', 'void *', ['int', 'void *'])
const sigaction = functionIn(libc, 'sigaction', 'int', ['int', 'void *', 'void *'])
const recv = functionIn(libc, 'recv', 'intptr_t', ['int', 'void *', 'size_t', 'int'])
const closeFilesAction = Buffer.alloc(ACTION_BYTES)
const peeked = Buffer.alloc(1)
let stopBlocking: (() => void) | undefined

function handleWith(handler: unknown): void {
  for (const number of NUMBERS) signal?.(number, handler)
}

/** Unlike SIG_IGN, a handler is not passed on to a command. It runs on one of Node's threads, so it must be C that does nothing. */
const harmlessHandler = (): unknown => (process.platform === 'linux' ? libc.symbol('getpid') : SIG_IGN)

/** Makes the server's signals neither end this worker nor interrupt a program's sleep or read. */
export function leaveSignalsToServer(): void {
  handleWith(harmlessHandler())
  if (process.platform !== 'linux') return
  const set = Buffer.alloc(SIGNAL_SET_BYTES)
  for (const number of NUMBERS) libc.func('int sigaddset(void *, int)')(set, number)
  const mask = libc.func('int pthread_sigmask(int, void *, void *)')
  mask(SIG_BLOCK, set, null)
  const leaveForksAlone = onFork(() => {
    handleWith(SIG_DFL)
    mask(SIG_UNBLOCK, set, null)
  })
  stopBlocking = () => {
    leaveForksAlone()
    mask(SIG_UNBLOCK, set, null)
  }
}

/**
 * A fork on a second thread would wait for ever for this one, the only one that can run a callback. So beside a module
 * with threads, the signals are no longer blocked: they still end no call, but can cut a sleep short.
 */
export function allowThreadsOf(module: string): void {
  if (!stopBlocking || !startsThreads(module)) return
  stopBlocking()
  stopBlocking = undefined
}

/** libcob ends the process on each of the server's signals, unless it finds them ignored when it starts. */
export function keepingSignals(startLibcob: () => void): void {
  handleWith(SIG_IGN)
  startLibcob()
  handleWith(harmlessHandler())
}

/**
 * Has libcob close its files when a call is abandoned, as it does after a crash. An INDEXED file of which only some
 * pages were written may have lost older records too.
 */
export function closeFilesWhenAbandoned(): void {
  sigaction?.(constants.signals.SIGQUIT, null, closeFilesAction)
  for (const name of Object.values(ABANDON_SIGNALS)) sigaction?.(constants.signals[name], closeFilesAction, null)
}

/** Berkeley DB cannot close a file in the middle of a change, so the worker then picks its own moment to end. */
export function deferAbandoning(isDeferred: boolean): void {
  const number = constants.signals[ABANDON_SIGNALS.first]
  if (isDeferred) signal?.(number, SIG_IGN)
  else sigaction?.(number, closeFilesAction, null)
}

export function endIfAbandoned(beforeEnd: () => void): void {
  if (recv?.(CHANNEL, peeked, 1, MSG_PEEK | MSG_DONTWAIT) !== 1) return
  // It would cut the closing short.
  signal?.(constants.signals[ABANDON_SIGNALS.second], SIG_IGN)
  beforeEnd()
  process.kill(process.pid, 'SIGQUIT')
}
