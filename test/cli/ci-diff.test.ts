import {rmSync} from 'node:fs'
import {join} from 'node:path'
import {expect, it} from 'vitest'
import {idlFile} from '../support/arbitraries'
import {erx, shell} from '../support/erx'
import {tree, write} from '../support/files'
import {subprogram} from '../support/natural'

async function committed(files: object) {
  const root = tree(files)
  await shell('git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm first', {cwd: root})
  return {root, diff: (more: string) => erx(`idl diff . --against git:HEAD ${more}`, {cwd: join(root, 'idl')})}
}

it('places a removed program on its file for CI, and on the revision in JSON', async () => {
  const {root, diff} = await committed({'idl/old/a.idl': idlFile('1 a (L)'), 'idl/b.idl': idlFile('1 a (A1)', 'Q')})
  rmSync(join(root, 'idl/old'), {recursive: true})
  write(root, {'idl/b.idl': idlFile('1 a (A2)', 'Q')})
  expect((await diff('--format github')).stdout.split('\n')).toEqual([
    expect.stringMatching(/^::error file=idl\/b.idl,(?!.*HEAD)/),
    '::error file=idl/old/a.idl,line=1,col=1,title=program-removed::P is gone (this place is in HEAD)',
    '',
  ])
  expect((await diff('--json')).json.changes.map(({file}) => file)).toEqual(['b.idl', 'HEAD:idl/old/a.idl'])
})

it('names the revision of a fault that only the revision has', async () => {
  const {root, diff} = await committed({'idl/a.idl': idlFile('1 a (L1)')})
  write(root, {'idl/a.idl': idlFile('1 a (L)')})
  expect((await diff('--format github')).stdout).toMatch(
    /^::error file=idl\/a.idl,.*no length \(this place is in HEAD\)/,
  )
  expect((await diff('')).stderr).toMatch(/^HEAD:idl\/a.idl:\d+:\d+: error idl-length-not-allowed: .*no length\n/)
})

it('does so for the revision’s project settings too', async () => {
  const {root, diff} = await committed({
    'idl/.natural': '<broken',
    'idl/Natural-Libraries/APP/A.NSN': subprogram('USING NOWHERE'),
  })
  rmSync(join(root, 'idl/.natural'))
  const {stdout} = await diff('--format github')
  expect(stdout).toMatch(/^::error file=idl\/.natural,.*\(this place is in HEAD\)/m)
  expect(stdout).not.toContain('erx-git-')
})
