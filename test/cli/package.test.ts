import {cpSync, symlinkSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {shell} from '../support/erx'
import {ROOT, copyOfFixture, read, tree} from '../support/files'

it('runs outside the checkout, from the tarball', {timeout: 600_000}, async () => {
  // A copy, because packing builds dist/ again while other tests are using it.
  const checkout = tree()
  for (const path of ['package.json', 'tsconfig.json', 'bin', 'catalogue', 'scripts', 'src'])
    cpSync(join(ROOT, path), join(checkout, path), {recursive: true})
  symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'))
  const prefix = tree()
  const installed = await shell(
    `npm pack --silent && npm install --global --prefix '${prefix}' --prefer-offline --no-audit --engine-strict ./erx-*.tgz`,
    {cwd: checkout},
  )
  expect(installed).toMatchObject({status: 0})

  const cwd = copyOfFixture('shop')
  const env = {ERX_CACHE_DIR: tree()}
  expect(
    await shell(
      `'${prefix}/bin/erx' sgmass && '${prefix}/bin/erx' msg explain 10050082 && '${prefix}/bin/erx' autocomplete -r`,
      {cwd, env},
    ),
  ).toMatchObject({
    status: 0,
  })
  expect(read(cwd, 'stubs/SHOP/PRICE.NSN')).toContain('NATGWRPC')
})

it('names no registry in the lock file', () => expect(read(ROOT, 'package-lock.json')).not.toContain('"resolved"'))
