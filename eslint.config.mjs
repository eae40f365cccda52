import js from '@eslint/js'
import {defineConfig} from 'eslint/config'
import regexp from 'eslint-plugin-regexp'
import globals from 'globals'
import typescript from 'typescript-eslint'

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
    plugins: {regexp},
    rules: {
      // An exception must say why its input is short.
      'regexp/no-super-linear-backtracking': ['error', {report: 'potential'}],
      'regexp/no-super-linear-move': ['error', {report: 'potential', ignorePartial: false}],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'CallExpression[callee.property.name=/^(push|unshift|splice|max|min)$/] > SpreadElement',
          message: 'A long list overflows the stack. Use core/model/lists.',
        },
      ],
      'no-console': 'error',
      'no-restricted-properties': ['error', {object: 'process', property: 'exit', message: 'It cuts piped output.'}],
      '@typescript-eslint/explicit-function-return-type': ['error', {allowExpressions: true}],
      '@typescript-eslint/no-confusing-void-expression': ['error', {ignoreArrowShorthand: true}],
      '@typescript-eslint/restrict-template-expressions': ['error', {allowNumber: true}],
    },
  },
)
