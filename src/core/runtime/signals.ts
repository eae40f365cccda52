import {constants} from 'node:os'
import {onFork} from './forks'
import {ABANDON_SIGNAL, SERVER_SIGNALS} from './frames'
import {libc} from './native'

/** More than any system's `struct sigaction` takes. */
const ACTION_BYTES = 256
const SIGNAL_SET_BYTES = 128
const [SIG_DFL, SIG_IGN] = [0n, 1n]
const [SIG_BLOCK, SIG_UNBLOCK] = [0, 1]
const NUMBERS = process.platform === 'win32' ? [] : SERVER_SIGNALS.map((name) => constants.signals[name])

function handleWith(handler: unknown): void {
  for (const number of NUMBERS) libc.func('void *signal(int, void *)')(number, handler)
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
  onFork(() => {
    handleWith(SIG_DFL)
    mask(SIG_UNBLOCK, set, null)
  })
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
  if (process.platform === 'win32') return
  const sigaction = libc.func('int sigaction(int, void *, void *)')
  const action = Buffer.alloc(ACTION_BYTES)
  sigaction(constants.signals.SIGQUIT, null, action)
  sigaction(constants.signals[ABANDON_SIGNAL], action, null)
}
