import {type Selected, selectSubprograms} from '../../core/extract/natural'
import {Failure, UsageError} from '../../core/io/failure'
import {expandArguments} from '../../core/io/path-arguments'
import type {Progress} from '../../core/model/progress'
import {argument} from '../positional-argument'
import {type SelectionCall, looksLikePath, selectionOf} from './natural-selection'

export const naturalArgs = {
  path: argument({
    description: 'Natural projects, folders or files. A word that is none of them is the name of an object.',
    multiple: true,
    default: ['.'],
  }),
}

/** What `extract:natural` and `list:natural` share. */
export async function selectedBy(words: readonly string[], call: SelectionCall, progress: Progress): Promise<Selected> {
  const exists = (word: string): Promise<boolean> => expandArguments([word], call.workspace).then(Boolean, () => false)
  const isPath = await Promise.all(
    words.map(async (word) => looksLikePath(word) || (!call.isGiven('source') && exists(word))),
  )
  const [paths, names] = [words.filter((_, at) => isPath[at]), words.filter((_, at) => !isPath[at])]
  const {sources, selection} = await selectionOf(call, {paths, names}, 'N')
  const requireMatches = (): void => {
    const [slip] = names.filter((name) => selection.unmatchedNames.includes(name))
    if (slip !== undefined && !call.isGiven('source'))
      throw new UsageError(`${slip}: no such file or folder, and no object has that name`, undefined, 'path-not-found')
  }
  try {
    const selected = selectSubprograms(sources, selection, progress)
    requireMatches()
    return selected
  } catch (error) {
    if (error instanceof Failure && error.code === 'nothing-selected') requireMatches()
    throw error
  }
}
