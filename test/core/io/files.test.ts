import {chmodSync, lstatSync, readdirSync, statSync, symlinkSync} from 'node:fs'
import {join, relative} from 'node:path'
import {expect, it} from 'vitest'
import {writeAtomic} from '../../../src/core/io/atomic-write'
import {filesBelow, safeFileName} from '../../../src/core/io/find-files'
import {expandArguments} from '../../../src/core/io/path-arguments'
import {read, tree} from '../../support/files'

it('follows a linked folder once, and skips hidden folders and node_modules', () => {
  const outside = tree({'b.idl': ''})
  const folder = tree({'x (1)/a.IDL': '', '.git/c.idl': '', 'node_modules/d.idl': ''})
  symlinkSync(outside, join(folder, 'linked'))
  symlinkSync(folder, join(folder, 'x (1)/loop'))
  expect(filesBelow(folder, /\.idl$/i).map((path) => relative(folder, path))).toEqual(['linked/b.idl', 'x (1)/a.IDL'])
})

it('expands * and workspace paths, and takes other signs literally', async () => {
  const workspace = tree({'Demo (old)/a.idl': '', 'Demo (old)/b.idl': ''})
  const names = async (pattern) =>
    (await expandArguments([pattern], workspace)).map((path) => relative(workspace, path))
  expect(await names('/Demo (old)/*.idl')).toEqual(['Demo (old)/a.idl', 'Demo (old)/b.idl'])
  await expect(names('/Demo (old)/c.idl')).rejects.toThrow(/no such file/)
})

it('keeps a name from leaving its folder', () => expect(safeFileName('../a\\b:c')).toBe('___a_b_c'))

it('writes through a link, keeps the mode and leaves nothing behind', () => {
  const folder = tree({real: 'old'})
  chmodSync(join(folder, 'real'), 0o640)
  symlinkSync('real', join(folder, 'link'))
  writeAtomic(join(folder, 'link'), 'new')
  expect([read(folder, 'real'), statSync(join(folder, 'real')).mode & 0o777]).toEqual(['new', 0o640])
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true)
  expect(readdirSync(folder)).toEqual(['link', 'real'])
})
