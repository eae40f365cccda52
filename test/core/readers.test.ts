import fc from 'fast-check'
import {mkdtempSync, rmSync} from 'node:fs'
import {tmpdir} from 'node:os'
import {join} from 'node:path'
import {afterAll, describe, expect, test} from 'vitest'
import {Failure} from '../../src/core/io/failure'
import {diagnosticsOf} from '../../src/core/model/diagnostic'
import {cutAndRepeated} from '../support/arbitraries'
import {ROOT} from '../support/files'
import {readers} from '../support/readers'

const scratch = mkdtempSync(join(tmpdir(), 'erx-'))
afterAll(() => rmSync(scratch, {recursive: true, force: true}))

function faultsIn(text, read) {
  try {
    return read(text)
  } catch (error) {
    if (!(error instanceof Failure)) throw error
    return diagnosticsOf(error, 'input')
  }
}

const isClear = ({code, message, line, column}) =>
  code !== '' && message !== '' && !/undefined|NaN|\[object /.test(message) && line >= 1 && column >= 1

describe.each(readers(ROOT, scratch))('$name', ({sample, read}) => {
  test('finds no fault in its sample', () => {
    expect(read(sample)).toEqual([])
  })

  test('gives a result or clear faults for the sample with pieces cut and repeated', () => {
    fc.assert(
      fc.property(cutAndRepeated(sample), (text) => {
        expect(faultsIn(text, read).find((fault) => !isClear(fault))).toBeUndefined()
      }),
    )
  })
})
