import * as v from 'valibot'
import {Config} from '../io/config'
import {JsonFile} from '../io/json-file'
import {readSource} from '../io/source-file'
import {Catalogue} from './catalogue'
import {type MessageFile, messageFileSchema} from './schema'

const SITE_CODE = /^(1002|1022|8(?!000)\d{3})\d{4}$/

/** The catalogue, with the files that `messages` names in the configuration. */
export function siteCatalogue(config: Config = Config.find()): Catalogue {
  const named = config.read(['messages'], v.optional(v.union([v.string(), v.array(v.string())]), []))
  const site: MessageFile = {}
  for (const path of [named].flat()) {
    const file = new JsonFile(readSource(config.pathTo(path)), 'messages-invalid')
    for (const [code, entry] of Object.entries(file.read([], messageFileSchema))) {
      if (!SITE_CODE.test(code))
        file.fail([code], "a site's code has eight digits and lies in class 1002, 1022 or 8001 to 8999")
      site[code] = entry
    }
  }
  return new Catalogue(site)
}
