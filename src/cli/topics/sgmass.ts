import * as Flags from '@oclif/core/flags'
import type {InferredArgs, InferredFlags} from '@oclif/core/interfaces'
import {timestamp} from '../../core/io/clock'
import {UsageError} from '../../core/io/failure'
import {expandArguments} from '../../core/io/path-arguments'
import {DIRECTION_LABELS} from '../../core/model/interface'
import {counted} from '../../core/model/wording'
import {CONTROL_BLOCK_BYTES, type Compression} from '../../core/stubs/measure'
import {type LibraryReport, type ObjectRow, reportLines} from '../../core/stubs/report'
import {type SgmassResult, sgmass} from '../../core/stubs/sgmass'
import type {StubOutput} from '../../core/stubs/stub-folder'
import {directionsFlag, encodingFlag, formatFlag, inGroup, parseSize, parsedFlag, steplibFlag} from '../flags'
import {type Outcome, failureFrom} from '../output/outcome'
import {table} from '../output/table'
import type {Terminal} from '../output/terminal'
import {argument} from '../positional-argument'

export const sgmassArgs = {
  name: argument({description: "NAME, 'NAME*', 'NAME<' (up to), 'NAME>' (from) or '*', the default."}),
  compression: argument({description: '0, 1 (the default) or 2. It may stand alone.'}),
}

export const sgmassFlags = {
  ...inGroup('SOURCE', {
    source: Flags.string({
      summary: 'Project, folder or file to read.',
      helpValue: 'PATH',
      multiple: true,
      default: ['.'],
    }),
    library: Flags.string({summary: 'Only this library. Loose files take it as their library.', helpValue: 'LIBRARY'}),
    steplib: steplibFlag,
  }),
  out: Flags.string({summary: 'Folder of the stubs. It is not read as input.', helpValue: 'DIR', default: 'stubs'}),
  directions: directionsFlag,
  'max-length': parsedFlag(parseSize)({
    summary: 'Fail an interface whose send or receive length is larger.',
    helpValue: 'BYTES',
  }),
  explain: Flags.boolean({summary: 'Show each field’s share of the lengths.'}),
  encoding: encodingFlag,
  format: formatFlag,
}

interface SgmassCall {
  readonly args: InferredArgs<typeof sgmassArgs>
  readonly flags: Omit<InferredFlags<typeof sgmassFlags>, 'json'>
  readonly workspace: string
  readonly stubs?: StubOutput
}

/** What `sgmass` and `csmass` share. */
export async function sgmassOutcome({args, flags, workspace, stubs}: SgmassCall, terminal: Terminal): Promise<Outcome> {
  const {pattern, compression} = selectionOf(args)
  const heading = {job: stubs ? 'sgmass' : 'csmass', pattern, compression, time: timestamp()} as const
  const {library, steplib: steplibs, encoding, directions, explain} = flags
  const sources = {
    paths: await expandArguments(flags.source, workspace),
    library,
    steplibs,
    encoding,
    directions,
    output: flags.out,
  }
  const result = sgmass({
    sources,
    pattern,
    compression,
    explain,
    stubs,
    maxLength: flags['max-length'],
    progress: terminal.progress,
  })
  const {libraries, diagnostics} = result
  return {
    json: {libraries},
    text: () =>
      libraries.flatMap((report, index) => [
        ...(index > 0 ? [''] : []),
        ...reportLines(report, heading),
        ...report.objects.flatMap(shareLines),
      ]),
    diagnostics,
    notices: [...namesakeNotices(libraries), ...(stubs ? stubNotices(libraries, stubs) : [])],
    failure: failureOf(result),
  }
}

function selectionOf({name, compression}: SgmassCall['args']): {pattern: string; compression: Compression} {
  const lone = compression === undefined && /^\d+$/.test(name ?? '')
  const given = (lone ? name : compression) ?? '1'
  if (!/^[012]$/.test(given)) {
    throw new UsageError(
      `the compression is 0, 1 or 2, not "${given}"`,
      /^\d+$/.test(given) ? undefined : "Put a range in quotes, as in 'RPC*', or the shell expands it.",
    )
  }
  if (/[\\/]|\.(idl|NS.)$|^\.+$/i.test(name ?? ''))
    throw new UsageError(`"${name ?? ''}" is a path, not an object name`, `Write --source ${name ?? ''}`)
  return {pattern: lone ? '*' : (name ?? '*'), compression: Number(given) as Compression}
}

function shareLines({name, shares, compression, sendLength, receiveLength, variable}: ObjectRow): string[] {
  if (!shares) return []
  const rows = shares.map((share) => [
    `${'  '.repeat(share.level - 1)}${share.level} ${share.name}`,
    share.type,
    share.level === 1 ? DIRECTION_LABELS[share.direction] : '',
    share.entries,
    share.sendLength,
    share.receiveLength,
    share.variable ? 'at least' : '',
  ])
  return [
    '',
    ...table(
      [name, 'Type', 'Direction', 'Format buffer', 'Send', 'Receive', ''],
      [
        ['Control block', '', '', '', CONTROL_BLOCK_BYTES, CONTROL_BLOCK_BYTES],
        ...rows,
        ['End of format buffer', '', '', '.', 1, compression === 1 ? 0 : 1],
        ['Total', '', '', '', sendLength, receiveLength, variable ? 'at least' : ''],
      ],
    ),
  ]
}

function namesakeNotices(libraries: readonly LibraryReport[]): string[] {
  return libraries.flatMap(({library, folder}, index) =>
    libraries.some((other, position) => position !== index && other.library === library)
      ? [`Report ${index + 1} is of the ${library} in ${folder ?? 'the IDL files'}.`]
      : [],
  )
}

function stubNotices(libraries: readonly LibraryReport[], {folder, check}: StubOutput): string[] {
  const rows = libraries.flatMap(({objects}) => objects).filter(({stub}) => stub)
  const written = rows.filter(({stub}) => stub?.status === 'written')
  return [
    ...written
      .filter(({name, program}) => name !== program.toUpperCase())
      .map(({name, program}) => `${name} is the stub of ${program}.`),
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
