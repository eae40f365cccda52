// Bundles src/ into dist/, an entry a command, and writes oclif's manifest. docs/architecture.md says why.
import {Plugin} from '@oclif/core'
import glob from 'fast-glob'
import {readFileSync, readdirSync, rmSync, writeFileSync} from 'node:fs'
import {join} from 'node:path'
import {build} from 'rolldown'
import {deferOclifExtras} from './defer-plugin.mjs'

const root = join(import.meta.dirname, '..')
const {dependencies, optionalDependencies} = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

// A development dependency that src/ imports is bundled, and so not installed again. These two are bundled as well, since
// they lie on the start path, where resolving their many small files would cost more than the job.
const alsoBundled = ['@oclif/core', 'fast-glob']
const installed = Object.keys({...dependencies, ...optionalDependencies})
const external = ['typescript', ...installed.filter((name) => !alsoBundled.includes(name))]

const entries = glob.sync(['commands/**/*.ts'], {cwd: join(root, 'src')})
const input = Object.fromEntries(entries.map((file) => [file.replace(/\.ts$/, ''), join(root, 'src', file)]))

rmSync(join(root, 'dist'), {recursive: true, force: true})
rmSync(join(root, 'oclif.manifest.json'), {force: true})

const {output} = await build({
  input: {
    ...input,
    main: join(root, 'src/cli/main.ts'),
    worker: join(root, 'src/core/runtime/worker-main.ts'),
  },
  platform: 'node',
  external,
  plugins: [deferOclifExtras],
  resolve: {mainFields: ['module', 'main']},
  checks: {eval: false},
  output: {
    dir: join(root, 'dist'),
    format: 'cjs',
    exports: 'named',
    chunkFileNames: 'chunks/[name]-[hash].js',
    minify: {mangle: false},
  },
})

// One small file of its own, since the main thread reads alone until this has loaded.
await build({
  input: join(root, 'src/core/formats/natural/read-ahead-thread.ts'),
  platform: 'node',
  output: {file: join(root, 'dist/read-ahead.js'), format: 'cjs', minify: {mangle: false}},
})

writeFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), licencesOf(output.flatMap((chunk) => chunk.moduleIds ?? [])))

const plugin = new Plugin({root, ignoreManifest: true, errorOnManifestCreate: true, respectNoCacheDefault: true})
await plugin.load()
writeFileSync(join(root, 'oclif.manifest.json'), JSON.stringify(plugin.manifest))

function licencesOf(moduleIds) {
  const folders = moduleIds.map((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0]).filter(Boolean)
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const {name, version, license} = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry))
      return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`
    })
    .join('\n\n')
}
