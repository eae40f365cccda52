import {Config} from '@oclif/core/config'
import {settings} from '@oclif/core/settings'
import {readFileSync} from 'node:fs'
import {join} from 'node:path'
import {commandArguments, splitCall} from './command-line'
import {watchOutput} from './output/lost-output'
import {printFailure} from './output/printing'
import {Terminal} from './output/terminal'

const COMPLETION_PLUGIN = '@oclif/plugin-autocomplete'

/** Runs one call and leaves its status in `process.exitCode`. */
export async function main(argv: readonly string[], root: string): Promise<void> {
  settings.enableAutoTranspile = false
  watchOutput()
  try {
    await dispatch(argv, root)
  } catch (error) {
    process.exitCode = await printFailure(
      await Terminal.open(),
      error,
      argv.some((word) => /^--?json$/.test(word)) ? 'json' : 'text',
    )
  }
}

async function dispatch(argv: readonly string[], root: string): Promise<void> {
  const call = splitCall(argv)
  const [first = ''] = call.words
  // The plugin costs every other command start-up time, so it joins only where it can be seen.
  const withCompletion = first === '' || first.startsWith('autocomplete')
  const config = await Config.load({
    root,
    pjson: JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Config['pjson'],
    userPlugins: false,
    devPlugins: false,
    pluginAdditions: {core: withCompletion ? [COMPLETION_PLUGIN] : undefined},
  })
  if (call.version) {
    process.stdout.write(call.json ? `${JSON.stringify({version: config.version})}\n` : `${config.userAgent}\n`)
    return
  }

  const {id, rest} = longestId(call.words, config)
  const command = config.findCommand(id)
  if (command && !call.help) {
    await config.runCommand(
      id,
      command.pluginName === COMPLETION_PLUGIN ? rest : commandArguments([...call.leading, ...rest], command),
      command,
    )
    return
  }
  const wantsHelp =
    command !== undefined || (rest.every((word) => word.startsWith('--')) && (id !== '' || rest.length === 0))
  const {unknownCommand, missingCommand} = await import('./unknown-command')
  if (!wantsHelp) throw unknownCommand(call.words, config)
  if (call.json && !call.help) throw missingCommand(id)
  const {ErxHelp} = await import('./help')
  await new ErxHelp(config, {hideAliasesFromRoot: true}).showHelp(id ? [id] : [])
}

/** The longest run of leading words that names a command or a topic. */
function longestId(words: readonly string[], config: Config): {id: string; rest: string[]} {
  for (let count = Math.min(words.length, 3); count > 0; count--) {
    const id = words.slice(0, count).join(':').toLowerCase()
    if (config.findCommand(id) ?? config.findTopic(id)) return {id, rest: words.slice(count)}
  }
  return {id: '', rest: [...words]}
}
