import {constants} from 'node:os'
import {ABANDON_SIGNAL} from './frames'
import {libc} from './native'

/** More than any system's `struct sigaction` takes. */
const ACTION_BYTES = 256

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
