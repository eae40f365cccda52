import * as Flags from '@oclif/core/flags'
import {CONTAINER_TYPES, TOKEN_TYPES} from '../../core/deploy/environment'
import {addressSpelling} from '../../core/deploy/environment-paths'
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
    'job-card': Flags.string({
      summary: 'zosmf, ftp, export: a line of the JOB statement.',
      helpValue: 'LINE',
      multiple: true,
    }),
    user: Flags.string({summary: 'zosmf, ftp, erx: the user where --rpcuser is not given.', helpValue: 'USER'}),
    ca: Flags.string({summary: 'zosmf, ftp, erx: PEM file of the site’s certificate authority.', helpValue: 'FILE'}),
    'client-cert': Flags.string({summary: 'zosmf: PEM file of a certificate to log on with.', helpValue: 'FILE'}),
    'client-key': Flags.string({
      summary: 'zosmf: PEM file of its key, if that is a file of its own.',
      helpValue: 'FILE',
    }),
    'token-type': Flags.option({options: TOKEN_TYPES})({
      summary: 'zosmf: how to send ERX_RPC_TOKEN: as a bearer token, if none is given, or as that cookie.',
    }),
    'work-prefix': Flags.string({
      summary: 'zosmf, ftp: qualifiers of the work and backup data sets.',
      helpValue: 'NAME',
    }),
    'cics-file': Flags.string({
      summary: 'zosmf, ftp: the container’s file name in CICS, for messages.',
      helpValue: 'NAME',
    }),
  }),
  ...inGroup('ALLOCATION', {
    unit: Flags.string({summary: 'zosmf, ftp, export: the unit of new data sets.', helpValue: 'UNIT'}),
    volume: Flags.string({summary: 'zosmf, ftp, export: the volume of new data sets.', helpValue: 'SERIAL'}),
    'storage-class': Flags.string({summary: 'zosmf, ftp, export: their SMS storage class.', helpValue: 'CLASS'}),
    'management-class': Flags.string({summary: 'zosmf, ftp, export: their SMS management class.', helpValue: 'CLASS'}),
    'data-class': Flags.string({summary: 'zosmf, ftp, export: their SMS data class.', helpValue: 'CLASS'}),
  }),
}

const PATH_FLAGS = ['path', 'ca', 'client-cert', 'client-key']

export function settingName(flag: string): string {
  return flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
}

/** A path is typed relative to the working directory, and stored relative to the configuration. */
export function settingsOf(flags: Readonly<Record<string, unknown>>, workspace: string): Settings {
  const stored = (flag: string): unknown => {
    if (flag === 'address') return addressSpelling(Config.find(workspace), flags[flag] as string)
    return PATH_FLAGS.includes(flag) ? Config.find(workspace).spellingOf(flags[flag] as string) : flags[flag]
  }
  const given = Object.keys(settingFlags).filter((flag) => flags[flag] !== undefined)
  return Object.fromEntries(given.map((flag) => [settingName(flag), stored(flag)]))
}
