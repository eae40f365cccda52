import {homedir} from 'node:os'
import {dirname, join, resolve} from 'node:path'
import * as v from 'valibot'
import {Failure} from '../io/failure'
import {displayPath, statOf} from '../io/find-files'
import {JsonFile, type JsonPath} from '../io/json-file'
import {readSource} from '../io/source-file'

/** In each folder, the user's file outranks the team's. */
const FILE_NAMES = ['zowe.config.user.json', 'zowe.config.json']

const children = v.optional(v.record(v.string(), v.unknown()), {})
const optionalText = v.optional(v.string())
const names = v.optional(v.array(v.string()), [])

const pathOf = (profile: string): JsonPath => profile.split('.').flatMap((name) => ['profiles', name])

/** Zowe's team configuration: the project's files, then the global ones. A nested profile is named `outer.inner`. */
export class ZoweConfig {
  private constructor(private readonly scopes: readonly (readonly JsonFile[])[]) {}

  static find(workspace: string): ZoweConfig {
    const home = resolve(process.env.ZOWE_CLI_HOME || join(homedir(), '.zowe'))
    const scopes = [projectFiles(resolve(workspace), home), filesIn(home)]
    if (scopes.flat().length === 0) {
      throw new Failure('zowe-config-missing', `there is no zowe.config.json here, in a folder above, or in ${home}`, {
        hint: 'Give --type zosmf and --url instead.',
      })
    }
    return new ZoweConfig(scopes)
  }

  defaultProfile(type: string): string | undefined {
    return firstText(this.scopes.flat(), ['defaults', type])
  }

  profilesOfType(type: string): string[] {
    const all = new Set(this.scopes.flat().flatMap((file) => profilesIn(file)))
    return [...all].filter((profile) => firstText(this.filesOf(profile), [...pathOf(profile), 'type']) === type)
  }

  /** From the first of these profiles that has the property, itself or from one that it is nested in. */
  property<Schema extends v.GenericSchema>(
    profiles: readonly string[],
    name: string,
    schema: Schema,
  ): v.InferOutput<Schema> | undefined {
    for (const profile of profiles.flatMap(withOuterProfiles)) {
      const path = pathOf(profile)
      for (const file of this.filesOf(profile)) {
        if (file.read([...path, 'secure'], names).includes(name))
          file.fail([...path, 'secure'], `${name} is in Zowe's credential store, which erx does not read; give --url`)
        const value = file.read([...path, 'properties', name], v.optional(schema))
        if (value !== undefined) return value
      }
    }
    return undefined
  }

  /** A project's profile hides a global one of the same name; the two are not merged. */
  private filesOf(profile: string): readonly JsonFile[] {
    const path = pathOf(profile).slice(0, 2)
    return this.scopes.find((files) => files.some((file) => file.read(path, v.unknown()) !== undefined)) ?? []
  }
}

function filesIn(folder: string): JsonFile[] {
  return FILE_NAMES.map((name) => join(folder, name))
    .filter((path) => statOf(path))
    .map((path) => new JsonFile(readSource(displayPath(path)), 'zowe-config-invalid'))
}

function projectFiles(folder: string, home: string): JsonFile[] {
  const files = folder === home ? [] : filesIn(folder)
  return files.length > 0 || dirname(folder) === folder ? files : projectFiles(dirname(folder), home)
}

function firstText(files: readonly JsonFile[], path: JsonPath): string | undefined {
  return files.map((file) => file.read(path, optionalText)).find(Boolean)
}

function profilesIn(file: JsonFile, outer?: string): string[] {
  const inner = Object.keys(file.read([...(outer === undefined ? [] : pathOf(outer)), 'profiles'], children))
  return inner
    .map((name) => (outer === undefined ? name : `${outer}.${name}`))
    .flatMap((profile) => [profile, ...profilesIn(file, profile)])
}

/** `a.b.c`, `a.b`, `a`. */
function withOuterProfiles(profile: string): string[] {
  return profile.split('.').map((_, dropped, parts) => parts.slice(0, parts.length - dropped).join('.'))
}
