import * as v from 'valibot'
import {Failure, UsageError} from '../io/failure'
import {listed} from '../model/wording'
import {ZoweConfig} from './zowe-config'

export interface ZoweZosmf {
  readonly profile: string
  readonly url: string
  /** Zowe is told to accept any certificate there. */
  readonly skipsVerification: boolean
}

const bracketed = (host: string): string => (/^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(host) ? `[${host}]` : host)

const hostName = v.pipe(
  v.string(),
  v.transform(bracketed),
  v.check(
    (host) => /^([\w.-]+|\[.*\])$/.test(host) && URL.canParse(`https://${host}`),
    'expected a host name or an IP address',
  ),
)
const portNumber = v.pipe(
  v.union([v.number(), v.string()]),
  v.transform(Number),
  v.check((port) => Number.isInteger(port) && port >= 1 && port <= 65_535, 'expected a port from 1 to 65535'),
)
const urlPath = v.pipe(v.string(), v.regex(/^[\w./~%-]*$/, 'expected a path such as /ibmzosmf/api/v1'))
const onlyHttps = v.pipe(v.string(), v.regex(/^https$/i, 'erx reaches z/OSMF by https only'))

/** The address of a zosmf profile, or of the default one. No user, password or token is looked at. */
export function zosmfFromZowe(workspace: string, wanted?: string): ZoweZosmf {
  const config = ZoweConfig.find(workspace)
  const profile = chosenProfile(config, wanted)
  const base = config.defaultProfile('base')
  const profiles = base === undefined ? [profile] : [profile, base]

  config.property(profiles, 'protocol', onlyHttps)
  const host = config.property(profiles, 'host', hostName)
  if (host === undefined) throw new Failure('zowe-config-invalid', `Zowe's profile ${profile} has no host`)
  const {origin} = new URL(`https://${host}:${config.property(profiles, 'port', portNumber) ?? 443}`)
  const steps = (config.property(profiles, 'basePath', urlPath) ?? '').split('/').filter(Boolean)
  // Zowe always adds /zosmf to a base path, and erx only where the URL does not end with it.
  if (steps.at(-1) === 'zosmf') steps.push('zosmf')
  const skipsVerification = config.property(profiles, 'rejectUnauthorized', v.unknown()) === false
  return {profile, url: [origin, ...steps].join('/'), skipsVerification}
}

function chosenProfile(config: ZoweConfig, wanted?: string): string {
  const known = config.profilesOfType('zosmf')
  const profile = wanted ?? config.defaultProfile('zosmf')
  if (profile !== undefined && known.includes(profile)) return profile
  throw new UsageError(
    `Zowe's configuration has no ${profile === undefined ? 'default zosmf profile' : `zosmf profile "${profile}"`}`,
    known.length > 0 ? `Give --from-zowe one of: ${listed(known)}.` : 'Give --type zosmf and --url instead.',
    'unknown-profile',
  )
}
