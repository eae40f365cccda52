import {applyEdits, modify} from 'jsonc-parser'
import * as v from 'valibot'
import {writeAtomic} from '../io/atomic-write'
import {Config} from '../io/config'
import {Failure, UsageError} from '../io/failure'
import {describeIssue} from '../io/json-file'
import {lockOf, withLock} from '../io/lock'
import {encodeSource} from '../io/source-file'
import {addressLabel, fullAddress, parseAddress} from '../model/address'
import {listed} from '../model/wording'
import {type Environment, environmentSchema} from './environment'

export type Settings = Readonly<Record<string, unknown>>

export interface NamedEnvironment {
  readonly name: string
  readonly environment: Environment
}

/** As they are written, so that one faulty environment does not block the others. */
export function storedEnvironments(config: Config): Map<string, Settings> {
  return new Map(
    Object.entries(
      config.read(['environments'], v.optional(v.record(v.string(), v.record(v.string(), v.unknown())), {})),
    ),
  )
}

export function environmentNamed(config: Config, name: string): NamedEnvironment {
  requireStored(config, name)
  return {name, environment: config.read(['environments', name], environmentSchema)}
}

/** No environment's name has either sign. */
export function isAddressText(given: string): boolean {
  return /[:@]/.test(given)
}

/** `given` is a name, or the address of `service`. Gives nothing for an address that no environment has. */
export function findEnvironment(config: Config, given: string, service = 'DEPLOYMENT'): NamedEnvironment | undefined {
  if (!isAddressText(given)) return environmentNamed(config, given)
  const address = fullAddress(given, service)
  const [name, rival] = namesWithAddress(
    config,
    addressLabel({...parseAddress(address, service), service: 'DEPLOYMENT'}),
  )
  if (rival) config.fail(['environments', rival, 'address'], `environment ${name ?? ''} has the same address`)
  return name === undefined ? undefined : environmentNamed(config, name)
}

export function unconfiguredAddress(given: string, cause: Failure): Failure {
  const address = parseAddress(given)
  const line = `erx environment add ${address.server.toLowerCase().replace(/\W/g, '')} --address '${addressLabel(address)}' --type folder --path DIR`
  const hint = `For an EntireX server, whose broker erx cannot talk to, say where it keeps its mappings (--help shows the other types):\n  ${line}`
  return new Failure(
    'environment-not-configured',
    `no environment has the address ${addressLabel(address)}, and ${cause.message}`,
    {hint, entirexCode: cause.details.entirexCode},
  )
}

export function addEnvironment(
  workspace: string,
  name: string,
  settings: Settings,
  replace: boolean,
): Promise<Settings> {
  if (!/^[\p{L}\p{N}][\p{L}\p{N}_. -]*$/u.test(name) || ['constructor', 'prototype'].includes(name))
    throw new UsageError(`"${name}" is not a name for an environment`, 'Use letters, digits, blanks, - and _.')
  return editConfig(workspace, (config) => {
    if (storedEnvironments(config).has(name) && !replace) {
      throw new Failure('environment-exists', `there is already an environment ${name}`, {
        hint: 'Change it with "erx environment edit", or replace it with --force.',
      })
    }
    return {edits: [[[name], checked(config, name, settings)]], result: settings}
  })
}

/** A setting that is `undefined` is taken out. */
export function editEnvironment(workspace: string, name: string, changed: Settings): Promise<Settings> {
  return editConfig(workspace, (config) => {
    const merged = Object.entries({...requireStored(config, name), ...changed}).filter(
      ([, value]) => value !== undefined,
    )
    return {
      edits: Object.entries(changed).map(([key, value]) => [[name, key], value]),
      result: checked(config, name, Object.fromEntries(merged)),
    }
  })
}

export function removeEnvironment(workspace: string, name: string): Promise<Settings> {
  return editConfig(workspace, (config) => ({edits: [[[name], undefined]], result: requireStored(config, name)}))
}

function requireStored(config: Config, name: string): Settings {
  const stored = storedEnvironments(config)
  const settings = stored.get(name)
  if (settings) return settings
  const hint =
    stored.size > 0
      ? `It has ${listed([...stored.keys()])}.`
      : `Add one: erx environment add ${name} --type folder --path DIR`
  throw new UsageError(`${config.source.path} has no environment "${name}"`, hint, 'unknown-environment')
}

function namesWithAddress(config: Config, label: string): string[] {
  return [...storedEnvironments(config)].flatMap(([name, {address}]) => {
    try {
      return typeof address === 'string' && addressLabel(parseAddress(address)) === label ? name : []
    } catch {
      return []
    }
  })
}

function checked(config: Config, name: string, settings: Settings): Settings {
  const result = v.safeParse(environmentSchema, settings)
  if (!result.success) {
    const flagOf = ({path}: v.BaseIssue<unknown>): string =>
      `--${String(path?.[0].key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
    const missing = result.issues.filter(({input}) => input === undefined).map(flagOf)
    if (missing.length > 0) throw new UsageError(`type ${String(settings.type)} needs ${missing.join(' and ')}`)
    const [issue] = result.issues
    throw new UsageError(`${flagOf(issue)}, for type ${String(settings.type)}: ${describeIssue(issue)}`)
  }
  const {address} = result.output
  const rival = address && namesWithAddress(config, addressLabel(parseAddress(address))).find((other) => other !== name)
  if (rival) throw new Failure('environment-exists', `environment ${rival} already has that address`)
  return settings
}

/** Changes only what it is told to, and keeps the file's comments and layout. */
function editConfig(
  workspace: string,
  decide: (config: Config) => {edits: (readonly [string[], unknown])[]; result: Settings},
): Promise<Settings> {
  return withLock(lockOf(Config.find(workspace).source.path), () => {
    const config = Config.find(workspace)
    const {edits, result} = decide(config)
    const {path, storage} = config.source
    let {text} = config.source
    const indent = /^([ \t]+)"/m.exec(text)?.[1] ?? '  '
    const formattingOptions = {insertSpaces: !indent.includes('\t'), tabSize: indent.length, eol: '\n'}
    for (const [keys, value] of edits)
      text = applyEdits(text, modify(text, ['environments', ...keys], value, {formattingOptions}))
    writeAtomic(path, encodeSource(path, text, storage))
    return result
  })
}
