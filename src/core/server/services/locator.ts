import type {EntryPoint} from '../../runtime/frames'
import {modulesIn} from '../../runtime/modules'
import type {LibraryRule} from '../config/parameters'
import type {Served} from './interfaces'

export const DEFAULT_LIBRARY_RULES: readonly LibraryRule[] = [
  {kind: 'PREFIX', text: 'D'},
  {kind: 'PREFIX', text: ''},
]

/**
 * Where a program may be, in the order to try: the files that the `library` rules name, then a COBOL module of the
 * program's own name. Names are matched against folder listings, in any case, and so never become paths.
 */
export function entryPointsFor(
  {library, program}: Served,
  module: string | undefined,
  rules: readonly LibraryRule[],
  folders: readonly string[],
): {entryPoints: EntryPoint[]; names: string[]} {
  const symbols = [
    ...new Set(
      module ? [module, module.toUpperCase()] : [program.name, program.name.toUpperCase(), program.alias ?? []].flat(),
    ),
  ]
  const byRule = rules.map(({kind, text}) => (kind === 'PREFIX' ? text + library : text || program.name))
  const names = [...new Set([...byRule, ...symbols])]
  const listing = modulesIn(folders)
  const files = names.flatMap((name) => [
    ...listing.filter(({stem}) => stem === name),
    ...listing.filter(({stem}) => [name, `lib${name}`].some((each) => each.toLowerCase() === stem.toLowerCase())),
  ])
  return {entryPoints: [...new Set(files)].flatMap(({file}) => symbols.map((symbol) => ({file, symbol}))), names}
}
