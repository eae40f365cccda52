import {describe, expect, it} from 'vitest'
import {parseBroker} from '../../../../src/core/model/address'
import {tlsSettings} from '../../../../src/core/rpc/tls-settings'
import {tree} from '../../../support/files'
import {certificate, encrypted} from '../../../support/tls'

const fromFile = (text) => tlsSettings(parseBroker('ssl://h'), `${tree({ssl: text})}/ssl`)

describe('KEY_PASSWD', () => {
  it.each(['a&b', '&a', 'a&', 'a&&b c', 'a&b=c', 'p@ss&w/o?rd'])('may be %s in an ssl_file', (password) => {
    const {cert, key} = certificate()
    const entries = [
      `KEY_STORE=${cert}`,
      `KEY_FILE=${encrypted(key, password)}`,
      `KEY_PASSWD=${password}`,
      'VERIFY_CLIENT=Y',
    ]
    for (const between of ['\n', '\r\n', '&', '&\n'])
      expect(fromFile(entries.join(between))).toMatchObject({passphrase: password, verifyClient: true})
  })

  it('may hold & in a broker ID, and ends at the next option', () => {
    const {cert, key} = certificate()
    const id = `ssl://h?key_store=${cert}&key_passwd=a&b&poolsize=4&key_file=${encrypted(key, 'a&b')}`
    expect(tlsSettings(parseBroker(id)).passphrase).toBe('a&b')
  })

  it('is blamed where it is wrong', () => {
    const {cert, key} = certificate()
    expect(() => fromFile(`KEY_STORE=${cert}\nKEY_FILE=${encrypted(key, 'right')}\nKEY_PASSWD=wrong`)).toThrow(
      expect.objectContaining({
        message: 'KEY_PASSWD does not open the key',
        details: expect.objectContaining({line: 3}),
      }),
    )
  })
})

it('refuses a line of an ssl_file that is neither an entry nor a comment', () => {
  expect(fromFile('# VERIFY_CLIENT=YES\n\n* so is this\n').verifyClient).toBe(false)
  expect(() => fromFile('VERIFY_CLIENT YES')).toThrow('expected KEY=value')
})
