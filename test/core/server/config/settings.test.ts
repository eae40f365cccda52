import fc from 'fast-check'
import {expect, it} from 'vitest'
import {Settings} from '../../../../src/core/server/config/settings'
import {settingsFromArguments} from '../../../../src/core/server/config/start-arguments'
import {damaged} from '../../../support/arbitraries'
import {EVERY_PARAMETER} from '../../../support/configuration'
import {tree, write} from '../../../support/files'

it('places every fault of a damaged file', () => {
  const folder = tree()
  fc.assert(
    fc.property(damaged(EVERY_PARAMETER, ['=', '\n', '(', '-', '[', '9']), (text) => {
      const settings = new Settings()
      settings.readFile(`${write(folder, {'s.cfg': text})}/s.cfg`)
      const {minworkers} = settings.finish()
      expect(minworkers).toBeGreaterThan(0)
      for (const {file, line} of settings.diagnostics) expect([file.endsWith('s.cfg'), line > 0]).toEqual([true, true])
    }),
  )
})

it('counts arguments from left to right', () => {
  const file = `CFG=${tree({'s.cfg': 'class=FILE\nservername=FILE\ntimeout=5\n'})}/s.cfg`
  expect(settingsFromArguments(['timeout=9', 'h:1', 'EARLY', file, 'LATE']).values).toMatchObject({
    brokerid: {host: 'h', port: 1},
    class: 'FILE',
    servername: 'LATE',
    timeout: 5,
  })
  expect(settingsFromArguments([file, 'timeout=9']).values.timeout).toBe(9)
})

it('takes the names of ERXMAIN for the same parameters', () => {
  const pairs = [
    ['BKRN', 'brokerid', 'ETB001:1971'],
    ['CLZN', 'class', 'MyRPC'],
    ['SRVN', 'servername', 'MySrv'],
    ['SVCN', 'service', 'MYSERV'],
    ['USER', 'userid', 'MyUid'],
    ['PSWD', 'password', 'MyPwd'],
    ['CODE', 'codepage', 'ibm-273'],
    ['COMP', 'compresslevel', '6'],
    ['CYCL', 'restartcycles', '30'],
    ['DPLY', 'deployment', 'YES'],
    ['ENCR', 'encryptionlevel', '2'],
    ['ENDW', 'endworkers', 'IMMEDIATE'],
    ['IMPS', 'impersonation', 'AUTO'],
    ['LOGN', 'logon', 'NO'],
    ['MAXW', 'maxworkers', '5'],
    ['MINW', 'minworkers', '2'],
    ['SMH', 'smhport', '3001'],
    ['TOUT', 'timeout', '300'],
    ['TRC1', 'tracedest', 'CSSL'],
    ['trlv', 'tracelevel', '1'],
  ]
  const [short, long] = [0, 1].map((column) => settingsFromArguments(pairs.map((row) => `${row[column]}=${row[2]}`)))
  expect([short.diagnostics, Object.keys(short.values).length]).toEqual([[], pairs.length])
  expect(short.values).toEqual(long.values)
})
