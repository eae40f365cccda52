import js from '@eslint/js'
import {defineConfig} from 'eslint/config'
import globals from 'globals'
import {readdirSync} from 'node:fs'
import typescript from 'typescript-eslint'

const foldersIn = (path) => readdirSync(new URL(path, import.meta.url))
const formats = foldersIn('src/core/formats')
const jobs = foldersIn('src/core').filter((name) => !['formats', 'model', 'io'].includes(name))

const terminalPackages = {group: ['@oclif/*', 'chalk', 'ora'], message: 'The core knows nothing of the terminal.'}

function layer(folder, forbidden, ...more) {
  const upward = {
    regex: `^(\\.\\./)+(core/|formats/)?(${forbidden.join('|')})/`,
    message: 'Imports point down only: see docs/architecture.md.',
  }
  return {files: [`src/${folder}/**`], rules: {'no-restricted-imports': ['error', {patterns: [upward, ...more]}]}}
}

const coreLayer = (folder, forbidden) => layer(folder, ['commands', 'cli', ...forbidden], terminalPackages)

export default defineConfig(
  {ignores: ['dist/', 'tmp/']},
  js.configs.recommended,
  {languageOptions: {globals: globals.node}},
  {files: ['**/*.cjs', 'bin/*.js'], languageOptions: {sourceType: 'commonjs'}},
  {files: ['test/**/*.ts'], extends: [typescript.configs.recommended]},
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: {parserOptions: {projectService: true}},
    rules: {
      'no-console': 'error',
      'no-restricted-properties': ['error', {object: 'process', property: 'exit', message: 'It cuts piped output.'}],
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
      '@typescript-eslint/no-confusing-void-expression': ['error', {ignoreArrowShorthand: true}],
      '@typescript-eslint/restrict-template-expressions': ['error', {allowNumber: true}],
    },
  },
  layer('cli', ['commands']),
  coreLayer('core', []),
  ...formats.map((name) => coreLayer(`core/formats/${name}`, [...jobs, ...formats.filter((other) => other !== name)])),
  coreLayer('core/model', [...jobs, 'formats']),
  coreLayer('core/io', [...jobs, 'formats', 'model']),
)
