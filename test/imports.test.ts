import {join} from 'node:path'
import {expect, it} from 'vitest'
import {start} from './support/erx'
import {ROOT, tree} from './support/files'

it('has a lint rule for imports that cross the layers, and for circles', async () => {
  const cwd = tree({
    'src/core/deploy/a.ts': 'export type A = 1',
    'src/core/server/job.ts': "import type {A} from '../deploy/a'",
    'src/core/stubs/later.ts': "await import('../deploy/a')",
    'src/core/new/x.ts': "import '../deploy/a'",
    'src/core/formats/idl/x.ts': "import '../svm/x'",
    'src/core/formats/svm/x.ts': '',
    'src/core/io/one.ts': "import './two'",
    'src/core/io/two.ts': "import './one'",
    'src/core/model/colour.ts': "import 'chalk'",
    'src/core/rpc/nats/a.ts': "import '../reliable/b'",
    'src/core/rpc/nats/b.ts': '',
    'src/core/rpc/reliable/a.ts': "import '../nats/b'",
    'src/core/rpc/reliable/b.ts': '',
  })
  const linter = join(ROOT, 'node_modules/.bin/depcruise')
  const {stdout} = await start(linter, ['src', '--config', join(ROOT, '.dependency-cruiser.mjs')], {cwd}).done
  expect([...new Set(stdout.match(/(?<=error\S* )[a-z-]+(?=\S*:)/g))].sort()).toEqual([
    'core-without-terminal',
    'formats-apart',
    'no-circle',
    'no-folder-circle',
    'server-imports',
    'stubs-imports',
    'unlisted-folder',
  ])
})
