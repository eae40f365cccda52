import {symlinkSync} from 'node:fs'
import {join} from 'node:path'
import {describe, expect, it} from 'vitest'
import {erx, shell} from '../support/erx'
import {tree} from '../support/files'

const COMMIT = 'git add . && git -c user.name=t -c user.email=t@localhost commit -qm first'

async function named(cwd: string, path: string, env = {}): Promise<string> {
  const {stdout} = await erx(['idl', 'check', path, '--format', 'github'], {
    cwd,
    env: {GITHUB_WORKSPACE: '', CI_PROJECT_DIR: '', ...env},
  })
  return /file=([^,]*)/.exec(stdout)?.[1]
}

describe('a CI report names a file from the repository’s root', () => {
  const layout = () => tree({'repo/.git/HEAD': '', 'repo/idl/a.idl': '?', 'repo/sub/x': '', 'other/b.idl': '?'})

  it('from any folder, and without git', async () => {
    const root = layout()
    expect([
      await named(join(root, 'repo/idl'), 'a.idl', {PATH: ''}),
      await named(join(root, 'repo/sub'), '../idl'),
      await named(join(root, 'repo/sub'), join(root, 'repo/idl/a.idl')),
      await named(root, 'repo/idl'),
    ]).toEqual(Array(4).fill('idl/a.idl'))
  })

  it('through symbolic links', async () => {
    const root = layout()
    symlinkSync('repo', join(root, 'link'))
    symlinkSync('../idl', join(root, 'repo/sub/in'))
    symlinkSync('../../other', join(root, 'repo/sub/out'))
    const cwd = join(root, 'link/sub')
    expect([await named(cwd, join(root, 'link/idl')), await named(cwd, 'in'), await named(cwd, 'out')]).toEqual([
      'idl/a.idl',
      'idl/a.idl',
      'sub/out/b.idl',
    ])
  })

  it('or in full if it lies outside, even in another repository', async () => {
    const root = tree({'repo/.git/HEAD': '', 'other/.git/HEAD': '', 'other/b.idl': '?'})
    expect(await named(join(root, 'repo'), '../other')).toBe(join(root, 'other/b.idl'))
  })

  it('or from the checkout or the working directory if there is no repository', async () => {
    const root = tree({'idl/a.idl': '?'})
    const cwd = join(root, 'idl')
    expect([
      await named(cwd, join(cwd, 'a.idl')),
      await named(cwd, 'a.idl', {GITHUB_WORKSPACE: root}),
      await named(cwd, 'a.idl', {GITHUB_WORKSPACE: tree()}),
    ]).toEqual(['a.idl', 'idl/a.idl', 'a.idl'])
  })

  it('in worktrees and submodules', async () => {
    const root = tree({'lib/idl/b.idl': '?', 'repo/idl/a.idl': '?'})
    const repo = join(root, 'repo')
    const {status} = await shell(
      `cd lib && git init -q && ${COMMIT} && cd ../repo && git init -q && ${COMMIT} && git worktree add -q wt && git -c protocol.file.allow=always submodule add -q ../lib lib`,
      {cwd: root},
    )
    expect([
      status,
      await named(join(repo, 'wt/idl'), 'a.idl', {CI_PROJECT_DIR: repo}),
      await named(repo, 'lib'),
      await named(join(repo, 'lib/idl'), 'b.idl'),
      await named(join(repo, 'lib/idl'), 'b.idl', {CI_PROJECT_DIR: repo}),
    ]).toEqual([0, 'idl/a.idl', 'lib/idl/b.idl', 'idl/b.idl', 'lib/idl/b.idl'])
  })
})
