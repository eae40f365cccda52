import {cpSync, symlinkSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {shell, start} from '../support/erx'
import {ROOT, copyOfFixture, read, tree} from '../support/files'
import {natsBroker} from '../support/nats'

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

  const {url} = await natsBroker()
  const call = `erx server build c && { erx server start ${url} & } && erx server ping --wait &&
    erx call example.idl SQUARE --data '{"Operand": 12}'; erx server stop`
  const installedEnv = {PATH: `${prefix}/bin:${process.env.PATH}`, ERX_SERVER: url}
  const {stdout} = await start('bash', ['-c', call], {cwd: copyOfFixture('example'), env: installedEnv}).done
  expect(stdout).toContain('"Result": 144')
})

it('names no registry in the lock file', () => expect(read(ROOT, 'package-lock.json')).not.toContain('"resolved"'))
