import * as v from 'valibot'
import {expect, it} from 'vitest'
import {addressSpelling, usableAddressPaths, usablePath} from '../../../src/core/deploy/environment-paths'
import {Config} from '../../../src/core/io/config'
import {tree} from '../../support/files'

const addressWith = (query: string) => `ssl://127.0.0.1:1?${query}@RPC/SRV1/DEPLOYMENT`
const faultOf = (check, text: string) => v.safeParse(v.pipe(v.string(), check), text).issues?.[0].message

it('names the cause for a setting, and the option for an address', () => {
  expect([
    faultOf(usablePath, '..\\eci'),
    faultOf(usablePath, '\\\\host\\eci'),
    faultOf(usableAddressPaths, addressWith('trust_store=certs\\ca.pem&other=C:\\x')),
    faultOf(usableAddressPaths, addressWith('verify_server=y&KEY-STORE=C:\\me.pem')),
  ]).toEqual([undefined, expect.stringMatching(/^a UNC path/), undefined, expect.stringMatching(/^KEY-STORE: .*drive/)])
})

it('respells only the paths of an address', () => {
  const config = Config.find(tree({'erx.config.json': '{}'}))
  expect(addressSpelling(config, addressWith('other=a\\b&creds=/etc\\a@b.creds'))).toBe(
    addressWith('other=a\\b&creds=/etc/a@b.creds'),
  )
  expect(addressSpelling(config, '127.0.0.1:1@RPC/SRV1/DEPLOYMENT')).toBe('127.0.0.1:1@RPC/SRV1/DEPLOYMENT')
})
