import * as v from 'valibot'
import {ebcdicPageNamed} from '../io/encoding'
import {UsageError} from '../io/failure'
import {parseAddress} from '../model/address'
import {usableAddressPaths, usablePath} from './environment-paths'

export const CONTAINER_TYPES = ['folder', 'microfocus', 'zosmf', 'ftp', 'export', 'erx'] as const

/** A token goes as a bearer token, or as the cookie of that name. */
export const TOKEN_TYPES = ['bearer', 'LtpaToken2', 'jwtToken', 'apimlAuthenticationToken'] as const

const QUALIFIERS = /^[A-Z$#@][A-Z\d$#@-]{0,7}(\.[A-Z$#@][A-Z\d$#@-]{0,7})*$/

function isAddress(text: string): boolean {
  try {
    return !/passw/i.test(text) && parseAddress(text, 'DEPLOYMENT').service !== ''
  } catch (error) {
    if (error instanceof UsageError) return false
    throw error
  }
}

const isUrl =
  (protocols: readonly string[]) =>
  (text: string): boolean => {
    const url = URL.parse(text)
    return (
      url !== null &&
      protocols.includes(url.protocol) &&
      url.hostname !== '' &&
      !url.username &&
      !url.password &&
      !url.search
    )
  }

const path = v.pipe(v.string(), v.nonEmpty('expected a path'), usablePath)
const dataSet = (maxLength: number): v.GenericSchema<string> =>
  v.pipe(
    v.string(),
    v.toUpperCase(),
    v.check(
      (name) => QUALIFIERS.test(name) && name.length <= maxLength,
      `expected a data set name of at most ${maxLength} characters`,
    ),
  )
const codepage = v.optional(
  v.pipe(
    v.string(),
    v.check(
      (name) => ebcdicPageNamed(name) !== undefined,
      'expected IBM-037, IBM-273, IBM-500, IBM-1047, IBM-1140 or IBM-1141',
    ),
    v.transform((name) => ebcdicPageNamed(name) ?? 'IBM-037'),
  ),
  'IBM-037',
)
const jobCard = v.pipe(
  v.union([v.string(), v.array(v.string())]),
  v.transform((lines) => [lines].flat().flatMap((line) => line.split(/\r?\n/))),
  v.check((lines) => /^\/\/[A-Z$#@][A-Z\d$#@]{0,7} +JOB\b/.test(lines[0] ?? ''), 'expected //NAME JOB at its start'),
  v.check(
    (lines) => lines.every((line) => /^\/[/*][ -~]{1,70}$/.test(line)),
    'expected lines that start with // or /* and end by column 72',
  ),
  v.check(
    (lines) => !lines.some((line) => /PASSWORD=/i.test(line)),
    'expected no password, since the file is not secret',
  ),
)

const optionalName = (pattern: RegExp, what: string): v.OptionalSchema<v.GenericSchema<string>, undefined> =>
  v.optional(v.pipe(v.string(), v.toUpperCase(), v.regex(pattern, `expected ${what}`)))
const smsClass = optionalName(/^[A-Z$#@][A-Z\d$#@]{0,7}$/, 'the name of an SMS class, of at most 8 characters')
const placement = {
  unit: optionalName(/^[A-Z\d$#@/][A-Z\d$#@-]{0,7}$/, 'a unit such as SYSDA or 3390'),
  volume: optionalName(/^[A-Z\d$#@]{1,6}$/, 'a volume serial of at most 6 characters'),
  storageClass: smsClass,
  managementClass: smsClass,
  dataClass: smsClass,
}

const common = {
  address: v.optional(
    v.pipe(v.string(), v.check(isAddress, 'expected broker@class/server/DEPLOYMENT, without a password')),
  ),
  description: v.optional(v.string()),
  serves: v.optional(v.picklist(['entirex', 'erx'])),
}
const zos = {
  dataset: dataSet(44),
  codepage,
  user: v.optional(v.string()),
  ca: v.optional(path),
  workPrefix: v.optional(dataSet(35)),
  cicsFile: v.optional(v.pipe(v.string(), v.regex(/^[A-Z\d$#@]{1,8}$/, 'expected a CICS file name')), 'ERXSVM'),
  ...placement,
}

/** An entry of `environments` in the configuration. docs/deploy.md and docs/zos.md describe the settings. */
export const environmentSchema = v.variant('type', [
  v.strictObject({
    type: v.literal('erx'),
    ...common,
    address: v.pipe(v.unwrap(common.address), usableAddressPaths),
    ca: v.optional(path),
    user: zos.user,
  }),
  v.strictObject({type: v.literal('folder'), path, ...common}),
  v.strictObject({type: v.literal('microfocus'), path, ...common}),
  v.pipe(
    v.strictObject({
      type: v.literal('zosmf'),
      url: v.pipe(v.string(), v.check(isUrl(['https:']), 'expected https://host[:port], without credentials')),
      jobCard: v.optional(jobCard),
      tokenType: v.optional(v.picklist(TOKEN_TYPES)),
      clientCert: v.optional(path),
      clientKey: v.optional(path),
      ...zos,
      ...common,
    }),
    v.forward(
      v.check(
        ({clientCert, clientKey}) => clientKey === undefined || clientCert !== undefined,
        'this needs clientCert',
      ),
      ['clientKey'],
    ),
  ),
  v.strictObject({
    type: v.literal('ftp'),
    url: v.pipe(
      v.string(),
      v.check(isUrl(['ftp:', 'ftps:']), 'expected ftp:// or ftps://host[:port], without credentials'),
    ),
    jobCard,
    ...zos,
    ...common,
  }),
  v.strictObject({
    type: v.literal('export'),
    path,
    dataset: v.optional(dataSet(44)),
    codepage,
    jobCard: v.optional(jobCard),
    ...placement,
    ...common,
  }),
])

export type Environment = v.InferOutput<typeof environmentSchema>
export type EnvironmentOf<Type> = Extract<Environment, {type: Type}>
