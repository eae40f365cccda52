import type {SourceFile} from '../../io/source-file'
import {DEPLOYMENT, EXTRACTOR} from '../../rpc/protocol'
import type {Settings} from './settings'

type Definition = Partial<Record<'CLASS' | 'SERVER' | 'SERVICE', string>>

/** An entry, or else a comment. A `*` that opens a value is the wildcard; anywhere else it starts a comment. */
const ENTRY = /([A-Za-z][\w-]*)(?:\s*=\s*("[^"]*"|\*|[^\s,=#*]+\*?))?|[*#].*/g

/** The services of a broker attribute file. */
export function serviceDefinitions({text}: SourceFile): Definition[] {
  const definitions: Definition[] = []
  let section = 'SERVICE'
  for (const {1: key, 2: given} of text.matchAll(ENTRY)) {
    if (given === undefined) continue
    const name = key?.toUpperCase()
    const value = given
      .replace(/^"(.*)"$/, '$1')
      .replace(
        /\$\{(\w+)\}|\$(\w+)/g,
        (whole, braced?: string, bare?: string) => process.env[braced ?? bare ?? ''] ?? whole,
      )
    if (name === 'DEFAULTS') section = value.toUpperCase()
    if (section !== 'SERVICE') continue
    if (name === 'CLASS') definitions.push({})
    if (name === 'CLASS' || name === 'SERVER' || name === 'SERVICE')
      Object.assign(definitions.at(-1) ?? {}, {[name]: value})
  }
  return definitions
}

/** Reports each service of the server that the broker would refuse to register. */
export function checkAttributes(settings: Settings, source: SourceFile): void {
  const definitions = serviceDefinitions(source)
  const {class: serverClass, server, service: own} = settings.address
  const needed = [
    ['service', own, true],
    ['deployment', DEPLOYMENT, settings.values.deployment],
    ['extractor', EXTRACTOR, settings.values.extractor],
  ] as const
  for (const [parameter, service] of needed.filter(([, , enabled]) => enabled)) {
    const matching = (fits: (pattern: string, name: string) => boolean): boolean =>
      definitions.some(
        ({CLASS = '', SERVER = '', SERVICE = ''}) =>
          fits(CLASS, serverClass) && fits(SERVER, server) && fits(SERVICE, service),
      )
    const fits = (pattern: string, name: string): boolean =>
      pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : pattern === name
    if (matching(fits)) continue
    const entry = `CLASS = ${serverClass}, SERVER = ${server}, SERVICE = ${service}`
    if (matching((pattern, name) => pattern.startsWith('$') || fits(pattern, name))) {
      settings.report(
        parameter,
        '00210043',
        `${source.path} defines ${entry} only if its variables have those values`,
        'warning',
      )
    } else settings.report(parameter, '00210043', `${source.path} lacks the definition ${entry}`)
  }
}
