import * as Flags from '@oclif/core/flags'
import {dirname, isAbsolute, relative, sep} from 'node:path'
import {CONTAINER_TYPES} from '../../core/deploy/environment'
import type {Settings} from '../../core/deploy/environments'
import {Config} from '../../core/io/config'
import {inGroup} from '../flags'
import {argument} from '../positional-argument'

export const environmentArgs = {name: argument({description: 'The environment’s name.', required: true})}

export const settingFlags = {
  type: Flags.option({options: CONTAINER_TYPES})({summary: 'The kind of container.'}),
  address: Flags.string({
    summary: 'The server’s broker@class/server/DEPLOYMENT, by which --environment can name it too.',
    helpValue: 'ADDRESS',
  }),
  description: Flags.string({summary: 'A note for people.', helpValue: 'TEXT'}),
  serves: Flags.option({options: ['entirex', 'erx'] as const})({
    summary: 'The RPC server that reads the container. Only erx can use mappings that erx made.',
  }),
  path: Flags.string({summary: 'folder, microfocus, export: the folder.', helpValue: 'DIR'}),
  ...inGroup('HOST', {
    url: Flags.string({summary: 'zosmf: https://host. ftp: ftps://host or ftp://host.', helpValue: 'URL'}),
    dataset: Flags.string({summary: 'zosmf, ftp, export: the VSAM cluster.', helpValue: 'NAME'}),
    codepage: Flags.string({
      summary: 'zosmf, ftp, export: the RPC server’s code page; IBM-037 if none is given.',
      helpValue: 'PAGE',
    }),
    'job-card': Flags.string({summary: 'ftp, export: a line of the JOB statement.', helpValue: 'LINE', multiple: true}),
    user: Flags.string({summary: 'zosmf, ftp, erx: the user where --rpcuser is not given.', helpValue: 'USER'}),
    ca: Flags.string({summary: 'zosmf, ftp, erx: PEM file of the site’s certificate authority.', helpValue: 'FILE'}),
    'work-prefix': Flags.string({
      summary: 'zosmf, ftp: qualifiers of the work and backup data sets.',
      helpValue: 'NAME',
    }),
    'cics-file': Flags.string({
      summary: 'zosmf, ftp: the container’s file name in CICS, for messages.',
      helpValue: 'NAME',
    }),
  }),
}

export function settingName(flag: string): string {
  return flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
}

/** A path is typed relative to the working directory, and stored relative to the configuration. */
export function settingsOf(flags: Readonly<Record<string, unknown>>, workspace: string): Settings {
  const stored = (path: string): string =>
    isAbsolute(path) ? path : relative(dirname(Config.find(workspace).source.path), path).replaceAll(sep, '/') || '.'
  const given = Object.keys(settingFlags).filter((flag) => flags[flag] !== undefined)
  return Object.fromEntries(
    given.map((flag) => [
      settingName(flag),
      flag === 'path' || flag === 'ca' ? stored(flags[flag] as string) : flags[flag],
    ]),
  )
}
