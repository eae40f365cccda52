import type {Failure} from '../../io/failure'
import {fault} from '../../rpc/protocol'
import {DEFAULT_RESTART_CYCLES, type Values} from '../config/parameters'
import type {ServerLog} from '../log'

const CYCLE_BEYOND_TIMEOUT = 60

/**
 * How long a server waits for its broker: `restartcycles` cycles of `timeout` + 60 seconds, as in the manual. Unlike the
 * vendor's server, it keeps trying within a cycle.
 */
export class RestartCycles {
  /** Settles when the last cycle has run out. */
  readonly exhausted: Promise<Failure>
  private giveUp?: (failure: Failure) => void
  private timer?: NodeJS.Timeout

  constructor(
    private readonly values: Pick<Values, 'restartcycles' | 'timeout'>,
    private readonly log: Pick<ServerLog, 'message'>,
    private readonly label: string,
  ) {
    this.exhausted = new Promise((resolve) => (this.giveUp = resolve))
  }

  begin(): void {
    if (!this.timer) this.cycle(1)
  }

  end(): void {
    clearTimeout(this.timer)
    this.timer = undefined
  }

  private cycle(count: number): void {
    const {restartcycles = DEFAULT_RESTART_CYCLES, timeout = 60} = this.values
    this.log.message('10050069', count)
    if (count <= restartcycles)
      this.timer = setTimeout(() => this.cycle(count + 1), (timeout + CYCLE_BEYOND_TIMEOUT) * 1000)
    else
      this.giveUp?.(
        fault(
          'noBroker',
          `no NATS broker answers at ${this.label}, and restartcycles=${restartcycles} allows no more tries`,
        ),
      )
  }
}
