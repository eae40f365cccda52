import * as Flags from '@oclif/core/flags'
import {basename} from 'node:path'
import {Deployment} from '../../core/deploy/deployment'
import type {EnvironmentOf} from '../../core/deploy/environment'
import {findEnvironment, unconfiguredAddress} from '../../core/deploy/environments'
import {openContainer} from '../../core/deploy/open-container'
import {type Workspace, readWorkspace} from '../../core/deploy/workspace'
import {IDL_FILE} from '../../core/formats/idl/reader'
import {Config} from '../../core/io/config'
import type {Encoding} from '../../core/io/encoding'
import {Failure} from '../../core/io/failure'
import type {Action, Change, Container, StoredRecord} from '../../core/mappings/container'
import {differences, inNameOrder} from '../../core/mappings/plan'
import {addressLabel, fullAddress, parseAddress} from '../../core/model/address'
import {ErxCommand} from '../base-command'
import type {Line, Terminal, Tone} from '../output/terminal'
import {argument} from '../positional-argument'
import {type ConnectionValues, connectionFlags, connectionOf} from './connection'

export const idlArgs = {
  idl: argument({
    description: 'IDL files, or folders of them. Each has its .svm beside it.',
    required: true,
    multiple: true,
  }),
}

export const targetFlags = {
  environment: Flags.string({
    summary: 'An environment’s name, or broker@class/server/DEPLOYMENT.',
    helpValue: 'E',
    required: true,
  }),
  ...connectionFlags,
}

export const changeFlags = {
  'dry-run': Flags.boolean({summary: 'Stop at the plan.'}),
  'allow-reload': Flags.boolean({summary: 'On z/OS, allow the reload of the cluster that a removal takes.'}),
}

export interface Target {
  readonly name: string
  readonly container: Container
  readonly deployment: Deployment
  /** The container is a set of files for an operator: no server has changed. */
  readonly isExport: boolean
  readonly servesErx: boolean
}

type TargetValues = ConnectionValues & {
  readonly environment: string
  readonly 'allow-reload'?: boolean
}

const TONES: Readonly<Record<Action, Tone>> = {add: 'green', replace: 'yellow', remove: 'red', unchanged: 'dim'}

/** A command that works on the container of an environment. */
export abstract class DeployCommand extends ErxCommand {
  protected async readWorkspace(
    patterns: readonly string[],
    encoding: Encoding | undefined,
    terminal: Terminal,
  ): Promise<Workspace> {
    const paths = await this.files(patterns, IDL_FILE, 'IDL file')
    return readWorkspace(paths, encoding, terminal.progress)
  }

  protected async withTarget<T>(
    flags: TargetValues,
    terminal: Terminal,
    work: (target: Target) => Promise<T>,
  ): Promise<T> {
    const config = Config.find(this.workspace)
    const found = findEnvironment(config, flags.environment)
    const address = fullAddress(flags.environment, 'DEPLOYMENT')
    const {name, environment} = found ?? {
      name: addressLabel(parseAddress(address)),
      environment: {type: 'erx', address} as const,
    }
    const container =
      environment.type === 'erx'
        ? await openServer(environment, flags, found && config)
        : await openContainer(config, environment, {
            ...connectionOf(flags),
            allowReload: flags['allow-reload'] ?? false,
            notify: (text) => terminal.notice({text, tone: 'yellow'}),
            progress: terminal.progress,
          })
    try {
      const servesErx = environment.type === 'erx' || environment.serves === 'erx'
      return await work({
        name,
        container,
        deployment: new Deployment(config, container),
        isExport: environment.type === 'export',
        servesErx,
      })
    } finally {
      await container.close()
    }
  }
}

/** An address without an environment is taken for erx's own server, where one can be and is. */
async function openServer(environment: EnvironmentOf<'erx'>, flags: TargetValues, config?: Config): Promise<Container> {
  const [{connect}, {serverContainer}, {connectOptionsOf, environmentOptions}] = await Promise.all([
    import('../../core/client/connect'),
    import('../../core/client/server-container'),
    import('./server'),
  ])
  const address = parseAddress(environment.address)
  const options = config ? environmentOptions(flags, config, environment) : connectOptionsOf(flags)
  try {
    return serverContainer(`erx ${addressLabel(address)}`, await connect(address, options))
  } catch (error) {
    if (config || !(error instanceof Failure) || error.code !== '02150148') throw error
    throw unconfiguredAddress(environment.address, error)
  }
}

export function planLines(changes: readonly Change[]): Line[] {
  return inNameOrder(changes).map(({action, library, program}) => ({
    text: `${action.padEnd(9)}  ${library}/${program}`,
    tone: TONES[action],
  }))
}

export function changesJson(changes: readonly Change[]): object[] {
  return inNameOrder(changes).map(({action, library, program}) => ({action, library, program}))
}

/** The JSON and the closing line of a command that changes a container. */
export function changeReport(
  {name, isExport}: Target,
  changes: readonly Change[],
  dryRun: boolean,
  verb: string,
): {json: object; text: () => string[]} {
  const count = (action: Action): number => changes.filter((change) => change.action === action).length
  const applied = !dryRun && differences(changes).length > 0
  const tally = `${count('add')} added, ${count('replace')} replaced, ${count('remove')} removed, ${count('unchanged')} unchanged`
  const done = isExport
    ? `Exported for ${name}: ${tally}. No server has changed until an operator loads the export.`
    : `${verb} ${name} and read back: ${tally}.`
  return {
    json: {environment: name, changes: changesJson(changes), dryRun, applied, exported: isExport},
    text: () => [
      applied ? done : dryRun ? `Dry run: nothing in ${name} was changed.` : `Nothing to change in ${name}.`,
    ],
  }
}

/** What the plan does not show: doubled records that it merges, and those that it leaves although they look out of place. */
export function containerNotices(
  plan: readonly Change[],
  current: readonly StoredRecord[],
  {units}: Workspace,
): string[] {
  const planned = new Set(plan.flatMap(({before}) => before))
  const files = new Set(
    units.map(({path}) =>
      basename(path)
        .replace(/\.\w+$/, '.svm')
        .toLowerCase(),
    ),
  )
  const doubled = differences(plan).filter(({before}) => before.length > 1)
  return [
    ...doubled.map(
      ({library, program, before}) =>
        `${library}/${program} is in ${before.map(({file}) => file).join(' and ')}; the plan covers each.`,
    ),
    ...current.flatMap((record) => {
      const {library, program, file = 'container', fault} = record
      if (planned.has(record)) return []
      if (fault) return `WARNING: the server's ${file} holds a damaged line that erx leaves alone: ${fault}.`
      return files.has(file.toLowerCase())
        ? `${library}/${program} stays in the server's ${file}: none of these IDL files has that program.`
        : []
    }),
  ]
}
