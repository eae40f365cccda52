import {expect, it} from 'vitest'
import {commandReference, commandSurface} from '../../scripts/commands.mjs'
import {ROOT, read} from '../support/files'

const recorded = read(ROOT, 'test/cli/surface.txt').trim().split('\n')

it('keeps every command, argument, flag, value and default that was ever recorded', () => {
  expect(recorded.filter((line) => !commandSurface().includes(line))).toEqual([])
})

it('has its additions recorded and its reference current: run "npm run docs"', () => {
  expect(commandSurface().filter((line) => !recorded.includes(line))).toEqual([])
  expect(read(ROOT, 'docs/commands.md')).toBe(commandReference())
})
