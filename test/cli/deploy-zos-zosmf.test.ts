import {X509Certificate, createPrivateKey} from 'node:crypto'
import {once} from 'node:events'
import {createServer} from 'node:https'
import {join} from 'node:path'
import {describe, expect, it, onTestFinished} from 'vitest'
import {erx} from '../support/erx'
import {read, write} from '../support/files'
import {certificate} from '../support/tls'
import {BY_PASSWORD, OTHER, site} from '../support/zos/site'
import {TOKEN} from '../support/zos/zosmf'

const logons = (zos) => zos.state((state) => state.logons)

describe('a password', () => {
  it('is sent once, so that a one-time passcode lasts for a deployment', async () => {
    const {zos, run} = await site('zosmf')
    zos.set({oneTimePasscode: true})
    expect([(await run('cobol other.idl')).status, zos.records(), logons(zos)]).toEqual([0, [OTHER], 1])
  })

  it('is sent each time to a server that opens no session', async () => {
    const {zos, run} = await site('zosmf')
    zos.set({noCookie: true})
    expect([(await run('cobol other.idl')).status, zos.records()]).toEqual([0, [OTHER]])
  })

  it('is not sent again when the session ends', async () => {
    const {zos, failure} = await site('zosmf')
    zos.set({sessionLasts: 2})
    expect([await failure('list'), logons(zos)]).toEqual([expect.stringMatching(/^1 credentials-refused.*session/), 1])
  })
})

describe('a token', () => {
  it.each([undefined, 'apimlAuthenticationToken'])('of type %s takes the place of the password', async (tokenType) => {
    const {zos, run} = await site('zosmf', {tokenType})
    expect((await run('cobol other.idl', {ERX_RPC_TOKEN: `${TOKEN}\n`})).status).toBe(0)
    expect((await run('list', {...BY_PASSWORD, ERX_RPC_TOKEN: TOKEN})).status).toBe(0)
    expect([zos.records(), logons(zos)]).toEqual([[OTHER], 0])
  })

  it('is reported when it is refused or cannot be sent, and counts as absent when it is empty', async () => {
    const {zos, run, failure} = await site('zosmf')
    expect(await failure('list', {...BY_PASSWORD, ERX_RPC_TOKEN: 'stale'})).toMatch(/^1 credentials-refused.*the token/)
    expect(await failure('list', {ERX_RPC_TOKEN: `${TOKEN}; x=1`})).toMatch(/^2 usage: ERX_RPC_TOKEN holds/)
    expect(await failure('list', {ERX_RPC_TOKEN: ''})).toMatch(/^2 usage.*ERX_RPC_PASSWORD.*ERX_RPC_TOKEN/)
    expect(logons(zos)).toBe(0)
    expect((await run('list', {...BY_PASSWORD, ERX_RPC_TOKEN: ''})).status).toBe(0)
  })
})

describe('a client certificate', () => {
  it('logs on alone, from paths that are relative to the configuration', async () => {
    const {zos, cwd, run, failure} = await site('zosmf')
    const {cert, key} = certificate()
    write(cwd, {'pki/me.crt': read(cert), 'pki/me.key': read(key), 'pki/both.pem': read(cert) + read(key)})
    const inPki = (args) => erx(args, {cwd: join(cwd, 'pki')})
    await inPki('environment edit e --client-cert me.crt --client-key me.key')
    expect(await failure('list', {})).toMatch(/^1 credentials-refused.*client certificate/)
    zos.set({clientCertificate: new X509Certificate(read(cert)).fingerprint256})
    expect([(await run('cobol other.idl', {})).status, zos.records()]).toEqual([0, [OTHER]])
    await inPki('environment edit e --client-cert both.pem --unset client-key')
    expect([(await inPki('deploy list --environment e')).status, logons(zos)]).toEqual([0, 0])
  })

  it('is checked before anything is sent', async () => {
    const {cwd, failure} = await site('zosmf', {clientCert: 'me.crt', clientKey: 'me.key'})
    expect(await failure('list', {})).toMatch(/^1 file-unreadable.*me.crt/)
    const {cert, key} = certificate()
    write(cwd, {'me.crt': read(cert), 'me.key': read(certificate().key)})
    expect(await failure('list', {})).toMatch(/^1 client-certificate.*me.crt.*me.key.*mismatch/)
    const options = {type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'phrase'}
    write(cwd, {'me.key': createPrivateKey(read(key)).export(options)})
    expect(await failure('list', {})).toMatch(/^1 client-certificate.*me.key is encrypted/)
    expect(await erx('environment edit e --unset client-cert', {cwd})).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--client-key.*needs clientCert/),
    })
  })

  it('is named as the cause where TLS demands one', async () => {
    const {cert, key} = certificate()
    const server = createServer({cert: read(cert), key: read(key), requestCert: true})
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close())
    const {failure} = await site('zosmf', {url: `https://127.0.0.1:${server.address().port}`, ca: cert})
    expect(await failure('list')).toMatch(/^1 credentials-refused.*client certificate.*clientCert/)
  })
})

it('gives z/OSMF as long as --timeout does, within the 5 to 600 s that it takes', async () => {
  const {zos, run, failure} = await site('zosmf')
  expect((await run('list --timeout 4')).status).toBe(0)
  zos.set({takesSeconds: 45})
  expect((await run('list')).status).toBe(0)
  zos.set({takesSeconds: 601})
  expect(await failure('list --timeout 900')).toMatch(/^1 timeout.*category 2, rc 4, reason 1.*600 s/)
})

it('reports category, rc and reason, and no secret that the answer repeats', async () => {
  const {zos, failure} = await site('zosmf')
  zos.set({unauthorized: true})
  const message = /^1 zosmf-failed.*500, category 4, rc 8, reason 0.*LMOPEN error ISRZ002.*\*\*\*/
  expect(await failure('cobol calc.idl')).toMatch(message)
  expect(await failure('list', {ERX_RPC_TOKEN: TOKEN})).toMatch(message)
})
