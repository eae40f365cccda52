import {expect, it, onTestFinished, vi} from 'vitest'
import {RestartCycles} from '../../../../src/core/server/carriers/restart-cycles'

it('awaits the broker for restartcycles cycles of timeout + 60 seconds', async () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const counts = []
  const cycles = new RestartCycles({restartcycles: 2, timeout: 30}, {message: (_, count) => counts.push(count)}, 'b')
  cycles.begin()
  vi.advanceTimersByTime(179_999)
  cycles.end()
  cycles.begin()
  vi.advanceTimersByTime(180_000)
  expect([counts, (await cycles.exhausted).code]).toEqual([[1, 2, 1, 2, 3], '02150148'])
})
