import {expect, it} from 'vitest'
import {addressLabel, brokerLabel, parseAddress, parseBroker} from '../../../src/core/model/address'

it.each([
  'nats://a:4222,nats://b:4223,nats://[::1]:4222',
  'nats://b:4223, A, [::1]',
  'nats://a/,b:4223,a:4222,[::1]?creds=x,y',
])('gives the cluster %s its one label', (text) => {
  expect(brokerLabel(parseBroker(text))).toBe('nats://[::1]:4222,nats://a:4222,nats://b:4223')
})

it('gives the options after the last node to the whole cluster', () => {
  const address = parseAddress('nats://b,a?creds=x,y@C/S/V')
  expect([address.broker.query, addressLabel(address)]).toEqual(['creds=x,y', 'nats://a:4222,nats://b:4222@C/S/V'])
})

it.each([
  'nats://a,',
  'nats://a,,b',
  'nats://a,ssl://b',
  'a,nats://b',
  'nats://a?creds=x,nats://b',
  'nats://a,b:99999',
])('refuses the list %s', (text) => {
  expect(() => parseAddress(`${text}@C/S/V`)).toThrow('is not a server address')
})

it('takes a list for NATS alone, and a comma in the path of a URL for no list', () => {
  expect(() => parseAddress('a:1971,b:1971@C/S/V')).toThrow('only for the nodes of a NATS cluster')
  expect(brokerLabel(parseBroker('http://a/x,y'))).toBe('http://a:80')
})
