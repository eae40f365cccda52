// Two views of the built commands: the reference for people, and the surface that releases must keep.
import {readFileSync} from 'node:fs'

function commands() {
  const manifest = JSON.parse(readFileSync(new URL('../oclif.manifest.json', import.meta.url), 'utf8'))
  return Object.values(manifest.commands)
    .map((command) => ({
      ...command,
      name: command.id.replaceAll(':', ' '),
      args: Object.values(command.args),
      flags: Object.values(command.flags),
    }))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
}

/** A line for each thing that a script can rely on. "May be left out" is one of them. */
export function commandSurface() {
  const promises = (prefix, {required, multiple, options = [], default: fallback}) => [
    prefix,
    ...(required ? [] : [`${prefix} optional`]),
    ...(multiple ? [`${prefix} repeatable`] : []),
    ...options.map((option) => `${prefix} takes ${option}`),
    ...(fallback === undefined ? [] : [`${prefix} defaults to ${fallback}`]),
  ]
  return commands().flatMap(({name, args, flags}) => [
    ...args.flatMap((arg, index) => promises(`${name} <${index + 1}>`, arg)),
    ...flags.flatMap((flag) => promises(`${name} --${flag.name}${flag.type === 'option' ? '=' : ''}`, flag)),
    ...flags.flatMap(({aliases = []}) => aliases.map((alias) => `${name} --${alias} is an alias`)),
  ])
}

function row(term, {summary, description, default: fallback, multiple, required}) {
  const text = [
    summary ?? description,
    required && 'Required.',
    multiple && 'Repeatable.',
    fallback !== undefined && `Default: \`${fallback}\`.`,
  ]
  return `| \`${term}\` | ${text.filter(Boolean).join(' ')} |`.replace(/(?<=\S)\|(?=\S)/g, '\\|')
}

function flagRow(flag) {
  const value = flag.type === 'option' ? ` ${flag.options?.join('|') ?? flag.helpValue ?? 'VALUE'}` : ''
  return row(`--${flag.name}${value}`, flag)
}

const table = (rows) => (rows.length > 0 ? ['| Argument or flag | Meaning |', '|---|---|', ...rows].join('\n') : '')
const isGlobal = (flag) => flag.helpGroup === 'GLOBAL'
const isConnection = (flag) => flag.helpGroup === 'CONNECTION'

export function commandReference() {
  const all = commands()
  const sections = all.flatMap(({name, summary, description, args, flags, examples = []}) => [
    `## erx ${name}`,
    [summary, description, flags.some(isConnection) && 'It takes the [connection flags](#connection-flags).']
      .filter(Boolean)
      .join(' '),
    table([
      ...args.map((arg) => row(arg.name.toUpperCase(), arg)),
      ...flags.filter((flag) => !isGlobal(flag) && !isConnection(flag)).map(flagRow),
    ]),
    ['```sh', ...examples, '```'].join('\n'),
  ])
  const sample = all.find(({id}) => id === 'server:ping')
  const blocks = [
    '# Command reference',
    'Made from the commands by `npm run docs`. [Conventions](conventions.md) has the rules that they share. Every command takes:',
    table(sample.flags.filter(isGlobal).map(flagRow)),
    '## Connection flags',
    table(sample.flags.filter(isConnection).map(flagRow)),
    ...sections,
  ]
  return `${blocks.filter(Boolean).join('\n\n')}\n`
}
