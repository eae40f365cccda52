import * as Flags from '@oclif/core/flags'
import type {InferredFlags} from '@oclif/core/interfaces'
import {timestamp} from '../../core/io/clock'
import {Failure, UsageError} from '../../core/io/failure'
import {isFolder} from '../../core/io/find-files'
import {counted} from '../../core/model/wording'
import type {Compression} from '../../core/stubs/measure'
import {type LibraryReport, reportLines} from '../../core/stubs/report'
import {type SgmassResult, sgmass} from '../../core/stubs/sgmass'
import type {StubOutput} from '../../core/stubs/stub-folder'
import {directionsFlag, formatFlag, parseSize, parsedFlag} from '../flags'
import {type Outcome, failureFrom} from '../output/outcome'
import type {Terminal} from '../output/terminal'
import {argument} from '../positional-argument'
import {type Operands, type SelectionCall, looksLikePath, selectionFlags, selectionOf} from './natural-selection'
import {shareLines, summaryLines} from './sgmass-tables'

export const sgmassArgs = {
  name: argument({
    description: "NAME, 'NAME*', 'NAME<' (up to), 'NAME>' (from) or '*', the default. A path is a source.",
  }),
  compression: argument({
    description: '0, 1 (the default) or 2, after any further names and paths. It may stand alone.',
  }),
}

export const sgmassFlags = {
  out: Flags.string({
    summary: 'Folder of sgmass’s stubs, which is not read as input.',
    helpValue: 'DIR',
    default: 'stubs',
  }),
  directions: directionsFlag,
  'max-length': parsedFlag(parseSize)({
    summary: 'Fail an interface whose send or receive length is larger.',
    helpValue: 'BYTES',
  }),
  explain: Flags.boolean({summary: 'Show each field’s share of the lengths.'}),
  summary: Flags.boolean({summary: 'Print one table for all libraries, largest interface first.'}),
  format: formatFlag,
  ...selectionFlags,
}

interface SgmassCall extends SelectionCall {
  readonly flags: Omit<InferredFlags<typeof sgmassFlags>, 'json'>
  readonly words: readonly string[]
  readonly stubs?: StubOutput
}

/** What `sgmass` and `csmass` share. */
export async function sgmassOutcome(call: SgmassCall, terminal: Terminal): Promise<Outcome> {
  const {words, compression} = splitCompression(call.words)
  const mayBeFolder = (word: string): boolean => !call.isGiven('source') && isFolder(word)
  const paths = words.filter((word) => looksLikePath(word) || (words.length > 1 && mayBeFolder(word)))
  const names = words.filter((word) => !paths.includes(word))
  try {
    return await outcomeOf(call, {paths, names}, compression, terminal)
  } catch (error) {
    // A lone word is a name first, as in SYSRPC.
    if (!(error instanceof Failure) || error.code !== 'nothing-selected' || !names.some(mayBeFolder)) throw error
    return outcomeOf(call, {paths: words, names: []}, compression, terminal)
  }
}

async function outcomeOf(
  call: SgmassCall,
  operands: Operands,
  compression: Compression,
  {progress}: Terminal,
): Promise<Outcome> {
  const {flags, stubs} = call
  const {sources, selection} = await selectionOf(call, operands)
  const pattern = selection.request.names.join(' ')
  const heading = {job: stubs ? 'sgmass' : 'csmass', pattern, compression, time: timestamp()} as const
  const options = {compression, explain: flags.explain, maxLength: flags['max-length']}
  const result = sgmass({sources: {...sources, output: flags.out}, selection, stubs, progress, ...options})
  const {libraries, diagnostics} = result
  const shares = ({objects}: LibraryReport): string[] => (flags.explain ? objects.flatMap(shareLines) : [])
  return {
    json: {libraries},
    text: () =>
      flags.summary
        ? [...summaryLines(libraries), ...libraries.flatMap(shares)]
        : libraries.flatMap((report, index) => [
            ...(index > 0 ? [''] : []),
            ...reportLines(report, heading),
            ...shares(report),
          ]),
    diagnostics,
    notices: [...(flags.summary ? [] : namesakeNotices(libraries)), ...(stubs ? stubNotices(libraries, stubs) : [])],
    failure: failureOf(result),
  }
}

/** No name starts with a digit. */
function splitCompression(all: readonly string[]): {words: readonly string[]; compression: Compression} {
  const at = all.findIndex((word) => /^\d+$/.test(word))
  if (at < 0) return {words: all, compression: 1}
  const [given = '', extra] = all.slice(at)
  if (!/^[012]$/.test(given)) throw new UsageError(`the compression is 0, 1 or 2, not "${given}"`)
  if (extra !== undefined) throw new UsageError(`"${extra}" follows the compression, which comes last`)
  return {words: all.slice(0, at), compression: Number(given) as Compression}
}

function namesakeNotices(libraries: readonly LibraryReport[]): string[] {
  return libraries.flatMap(({library, folder}, index) =>
    libraries.some((other, position) => position !== index && other.library === library)
      ? [`Report ${index + 1} is of the ${library} in ${folder ?? 'the IDL files'}.`]
      : [],
  )
}

function stubNotices(
  libraries: readonly LibraryReport[],
  {folder, check, layout, targetLibrary}: StubOutput,
): string[] {
  const rows = libraries.flatMap(({objects}) => objects).filter(({stub}) => stub)
  const written = rows.filter(({stub}) => stub?.status === 'written')
  return [
    ...written
      .filter(({name, program}) => name !== program.toUpperCase())
      .map(({name, program}) => `${name} is the stub of ${program}.`),
    ...(layout === 'project' && !targetLibrary && libraries.some((each) => each.folder)
      ? [
          "These libraries have their servers' names, so never upload them to the servers' system file. --target-library gives another.",
        ]
      : []),
    check
      ? `${counted(rows.length, 'stub')} current in ${folder}.`
      : `${counted(written.length, 'stub')} written to ${folder}, ${rows.length - written.length} unchanged.`,
  ]
}

function failureOf({libraries, diagnostics}: SgmassResult): Outcome['failure'] {
  const total = (key: 'found' | 'failed'): number => libraries.reduce((sum, report) => sum + report[key], 0)
  if (total('failed') > 0)
    return {code: 'objects-failed', message: `${total('failed')} of ${counted(total('found'), 'object')} failed`}
  return failureFrom(diagnostics)
}
