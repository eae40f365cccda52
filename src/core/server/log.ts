import {openSync, writeSync} from 'node:fs'
import {fileFailure} from '../io/failure'
import {Catalogue} from '../messages/catalogue'
import {TRACE_LEVELS, type TraceLevel, type Values} from './config/parameters'

const TRUNCATED_AT = 8192

export type Print = (line: string) => void

const catalogue = new Catalogue()

/** A message of class 1005 as the product prints it, with `values` in place of its variable parts. */
export function messageLine(code: string, ...values: readonly (string | number)[]): string {
  const rest = [...values]
  return `${code} ${catalogue.find(code)?.title.replace(/<[^>]+>|\bnumber$|\bx(?= times)/g, (part) => String(rest.shift() ?? part)) ?? ''}`
}

function appendingTo(path: string): Print {
  try {
    const descriptor = openSync(path, 'a', 0o600)
    return (line) => {
      try {
        writeSync(descriptor, `${line.replace(/\p{Cc}/gu, '\ufffd')}\n`)
      } catch {
        // A full disk must not fail the call that is being traced.
      }
    }
  } catch (error) {
    throw fileFailure('write', path, error)
  }
}

/** The server's messages, and its trace. */
export class ServerLog {
  level: TraceLevel
  private readonly printTrace: Print
  private readonly print: Print
  private readonly truncates: boolean

  constructor({tracelevel = 'None', tracedestination, traceoption, serverlog}: Values, print: Print) {
    const copy = serverlog ? appendingTo(serverlog) : undefined
    this.level = tracelevel
    this.print = (line) => [print, copy].forEach((each) => each?.(line))
    this.printTrace = tracedestination ? appendingTo(tracedestination) : this.print
    this.truncates = !traceoption?.includes('NOTRUNC')
  }

  message(code: string, ...values: readonly (string | number)[]): void {
    this.print(messageLine(code, ...values))
  }

  notice(text: string): void {
    this.print(text)
  }

  /** `text` is asked for only where the level is on. */
  trace(level: Exclude<TraceLevel, 'None'>, text: () => string): void {
    if (this.level === 'None' || TRACE_LEVELS.indexOf(this.level) < TRACE_LEVELS.indexOf(level)) return
    const whole = text()
    const shown =
      this.truncates && whole.length > TRUNCATED_AT
        ? `${whole.slice(0, TRUNCATED_AT)}… (truncated; traceoption=NOTRUNC shows all ${whole.length})`
        : whole
    this.printTrace(`${new Date().toISOString()} ${shown}`)
  }
}
