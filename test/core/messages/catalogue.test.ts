import {readdirSync} from 'node:fs'
import {join} from 'node:path'
import * as v from 'valibot'
import {expect, it} from 'vitest'
import {Catalogue} from '../../../src/core/messages/catalogue'
import {KINDS, messageFileSchema} from '../../../src/core/messages/schema'
import {ROOT, read} from '../../support/files'

const catalogue = new Catalogue()
const files = readdirSync(join(ROOT, 'catalogue')).filter((file) => file !== 'classes.json')
const commands = Object.keys(JSON.parse(read(ROOT, 'oclif.manifest.json')).commands).map(
  (id) => `erx ${id.replaceAll(':', ' ')}`,
)

it.each(files)('%s is a complete, ordered list of its own class', (file) => {
  const text = read(ROOT, 'catalogue', file)
  const entries = v.parse(messageFileSchema, JSON.parse(text))
  const codes = Array.from(text.matchAll(/^ {2}"(\w+)":/gm), ([, code]) => code)
  expect(codes).toEqual(Object.keys(entries).sort())
  expect(catalogue.classNamed(file.slice(0, -5))).toBeDefined()
  for (const code of codes) {
    const {title, explanation, action, related, command, unconfirmed} = catalogue.find(code)
    expect(code).toMatch(new RegExp(`^${file.slice(0, -5)}\\d{4}$`))
    expect([entries[code].kind, explanation, action, title || unconfirmed.includes('title')].every(Boolean), code).toBe(
      true,
    )
    expect(
      related.filter((other) => other === code || !catalogue.find(other)),
      code,
    ).toEqual([])
    expect(!command || commands.some((name) => command.startsWith(name)), code).toBe(true)
  }
})

it('describes each class once', () => {
  const names = catalogue.classes.map((each) => each.class)
  expect(names).toEqual([...new Set(names)].sort())
  expect(
    catalogue.classes.filter(({name, about, source, kind}) => !(name && about && source && KINDS.includes(kind))),
  ).toEqual([])
})

it('holds all of classes 1000 and 1005, with their details', () => {
  expect(catalogue.all().filter(({code}) => /^100[05]/.test(code))).toHaveLength(182)
  expect(catalogue.find('10050082').action).toMatch(/UNIX[^]*CICS[^]*Natural[^]*XML\/SOAP/)
  expect(catalogue.find('10000032').explanation.split('\n').length).toBeGreaterThan(6)
})

it('holds every code that the source prints', () => {
  const sources = readdirSync(join(ROOT, 'src'), {recursive: true}).filter((file) => file.endsWith('.ts'))
  const codes = sources.flatMap((file) =>
    Array.from(read(ROOT, 'src', file).matchAll(/'(\d{8})'/g), ([, code]) => code),
  )
  expect(codes.length).toBeGreaterThan(10)
  expect(codes.filter((code) => !catalogue.find(code))).toEqual([])
})
