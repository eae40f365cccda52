import type {Encoding} from '../../io/encoding'
import {errorAt} from '../../model/diagnostic'
import {BAD_CONFIGURATION, COMMAND_LINE, Settings} from './settings'

const TOO_MANY = 'there are more arguments than broker, class, server and service'

/** The arguments of a start, from left to right: `CFG=file`, `keyword=value`, and broker, class, server and service. */
export function settingsFromArguments(words: readonly string[], encoding?: Encoding): Settings {
  const settings = new Settings()
  const positions = ['brokerid', 'class', 'servername', 'service']
  for (const word of words) {
    const [, key, value = ''] = /^(?:--)?(\w+)=(.*)$/s.exec(word) ?? []
    if (key?.toUpperCase() === 'CFG') settings.readFile(value, encoding)
    else if (key) settings.set(key, value)
    else if (/\.cfg$/i.test(word)) settings.readFile(word, encoding)
    else {
      for (const part of /^(.*)@([^/@]+)\/([^/]+)\/([^/]+)$/s.exec(word)?.slice(1) ?? [word]) {
        const name = positions.shift()
        if (name) settings.set(name, part)
        else
          settings.diagnostics.push(
            errorAt(COMMAND_LINE, BAD_CONFIGURATION, TOO_MANY, {entirexCode: BAD_CONFIGURATION}),
          )
      }
    }
  }
  return settings
}
