import {closeSync, openSync, writeSync} from 'node:fs'
import {fileFailure} from '../io/failure'

/** A file that lines are appended to. It can be opened again by its name, after a rotation has moved it away. */
export class LogFile {
  private descriptor: number

  constructor(readonly path: string) {
    this.descriptor = this.open()
  }

  write(line: string): void {
    try {
      writeSync(this.descriptor, `${line.replace(/\p{Cc}/gu, '\ufffd')}\n`)
    } catch {
      // A full disk must not fail the call that is being logged.
    }
  }

  /** Where that fails, lines still go to the file that was open. */
  reopen(): void {
    const old = this.descriptor
    this.descriptor = this.open()
    closeSync(old)
  }

  private open(): number {
    try {
      return openSync(this.path, 'a', 0o600)
    } catch (error) {
      throw fileFailure('write', this.path, error)
    }
  }
}
