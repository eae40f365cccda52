import * as Flags from '@oclif/core/flags'
import type {InferredFlags} from '@oclif/core/interfaces'
import {existing, expandArguments, inWorkspace} from '../../core/io/path-arguments'
import type {SourceRequest} from '../../core/sources/interfaces'
import {Selection} from '../../core/sources/selection'
import {encodingFlag, inGroup, steplibFlag} from '../flags'

const PATTERN = {helpValue: 'NAME', multiple: true} as const

/** How sgmass, csmass, extract:natural and list:natural are told what to read. */
export const selectionFlags = {
  ...inGroup('SOURCE', {
    source: Flags.string({
      summary: 'Project, folder or file to read.',
      helpValue: 'PATH',
      multiple: true,
      default: ['.'],
    }),
    steplib: steplibFlag,
    encoding: encodingFlag,
  }),
  ...inGroup('SELECTION', {
    library: Flags.string({
      summary: 'Only this library, by its name or alias; asterisk notation. Loose files take it as theirs.',
      helpValue: 'LIBRARY',
    }),
    object: Flags.string({
      aliases: ['objects', 'filter'],
      summary: 'Only these objects; asterisk notation.',
      default: ['*'],
      ...PATTERN,
    }),
    exclude: Flags.string({
      summary: 'Leave these objects out: NAME or LIBRARY/NAME, in asterisk notation.',
      ...PATTERN,
    }),
    list: Flags.string({summary: 'Only the objects that this file names, one a line.', helpValue: 'FILE'}),
    type: Flags.option({options: ['subprogram', 'pda'] as const})({
      summary: 'Only subprograms, or only parameter data areas.',
    }),
  }),
}

/** The arguments of a call, sorted. */
export interface Operands {
  readonly paths: readonly string[]
  readonly names: readonly string[]
}

export interface SelectionCall {
  readonly flags: Omit<InferredFlags<typeof selectionFlags>, 'json'> & {readonly directions?: 'comments' | 'none'}
  readonly workspace: string
  readonly isGiven: (flag: string) => boolean
}

/** No object's name has a slash or a point. */
export function looksLikePath(word: string): boolean {
  return /[\\/]|\.\w*$/.test(word)
}

export async function selectionOf(
  {flags, workspace, isGiven}: SelectionCall,
  operands: Operands,
  defaultType?: 'N',
): Promise<{sources: SourceRequest; selection: Selection}> {
  const {library, steplib: steplibs, encoding, directions, list, type} = flags
  const together = (words: readonly string[], flag: 'source' | 'object'): string[] => [
    ...words,
    ...(words.length === 0 || isGiven(flag) ? flags[flag] : []),
  ]
  const selection = new Selection({
    library,
    names: together(operands.names, 'object'),
    excludes: flags.exclude,
    list: list === undefined || list === '-' ? list : existing(inWorkspace(list, workspace)),
    type: type === undefined ? defaultType : type === 'pda' ? 'A' : 'N',
  })
  const paths = await expandArguments(together(operands.paths, 'source'), workspace)
  return {sources: {paths, library, steplibs, encoding, directions}, selection}
}
