import {join} from 'node:path'
import {describe, expect, it, onTestFinished, vi} from 'vitest'
import {Config, pathFault} from '../../../src/core/io/config'
import {tree} from '../../support/files'

const FOR_WINDOWS = ['C:\\eci', 'c:/eci', 'C:eci', '\\\\host\\share\\eci', '//host/share', '\\\\?\\C:\\eci']

function configWith(content: object) {
  const root = tree({'ws/erx.config.json': JSON.stringify(content, null, 1)})
  return {root, config: Config.find(join(root, 'ws'))}
}

describe('a path in the configuration', () => {
  it.each(['..\\eci\\mappings', '../eci\\mappings\\', '.\\..\\eci//mappings'])('is separated in %s', (path) => {
    const {root, config} = configWith({path})
    expect(config.pathTo(path)).toBe(join(root, 'eci/mappings'))
  })

  it.each(FOR_WINDOWS)('%s is refused at its line, except on Windows', (path) => {
    const {config} = configWith({messages: ['a.json', path]})
    expect(() => config.pathTo(path)).toThrow(
      expect.objectContaining({
        code: 'config-invalid',
        message: expect.stringMatching(/^messages\.1: .* works only on Windows/),
        details: {file: config.source.path, line: 4},
      }),
    )
    expect(pathFault(path, 'win32')).toBeUndefined()
  })

  it('is refused everywhere if JSON has eaten its backslash', () => {
    expect(pathFault(JSON.parse('"..\\test"'), 'win32')).toContain('control character')
  })

  it.each(['a\\b.idl', 'C:x.idl'])('is not %s of the history', (name) => {
    const {root, config} = configWith({})
    expect(config.pathTo(name)).toBe(join(root, 'ws', name))
  })
})

describe('a typed path', () => {
  function spelled(typed: string, folder: string): string {
    const {root, config} = configWith({})
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(join(root, folder))
    onTestFinished(() => cwd.mockRestore())
    return config.spellingOf(typed)
  }

  it.each([
    ['..\\..\\eci\\mappings', 'ws/sub', '../eci/mappings'],
    ['..', 'ws/sub', '.'],
    ['/srv\\eci', 'ws', '/srv/eci'],
    ['./C:eci', 'ws', './C:eci'],
    ['C:\\eci', 'ws/sub', 'C:\\eci'],
  ])('%s in %s is spelled %s', (typed, folder, stored) => expect(spelled(typed, folder)).toBe(stored))

  it('cannot lead through a folder with a backslash in its name', () => {
    expect(() => spelled('eci', 'ws/a\\b')).toThrow('cannot name a\\b/eci')
  })
})
