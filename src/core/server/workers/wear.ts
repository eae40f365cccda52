import {IS_CHEAP_TO_READ, residentMemory} from './resident-memory'

/** When a worker is replaced. 0, the default, is no limit: a new worker has lost what programs kept in the old one. */
export interface RenewalLimits {
  readonly workercalls?: number
  /** Megabytes of resident memory. */
  readonly workermemory?: number
}

const MEGABYTE = 2 ** 20
/** Reading a worker's memory costs as much as a short call, so a run of those shares one reading. */
const READING_INTERVAL_MS = IS_CHEAP_TO_READ ? 5 : 1000

/** How far one worker has come towards its renewal. */
export class Wear {
  private calls = 0
  private lastReading = -Infinity

  constructor(
    private readonly pid: number | undefined,
    private readonly limits: RenewalLimits,
  ) {}

  /** Counts a call that has been answered, and gives the reason if the worker is now due. */
  afterCall(): string | undefined {
    const {workercalls = 0, workermemory = 0} = this.limits
    if (++this.calls === workercalls) return `it has reached workercalls=${workercalls}`
    if (workermemory === 0 || this.pid === undefined || performance.now() - this.lastReading < READING_INTERVAL_MS)
      return undefined
    this.lastReading = performance.now()
    const megabytes = Math.ceil((residentMemory([this.pid])[0]?.bytes ?? 0) / MEGABYTE)
    return megabytes > workermemory ? `it holds ${megabytes} MB, above workermemory=${workermemory}` : undefined
  }
}
