import * as Flags from '@oclif/core/flags'
import {inGroup, parseSize, parsedFlag, steplibFlag} from '../../cli/flags'
import type {Outcome} from '../../cli/output/outcome'
import type {Terminal} from '../../cli/output/terminal'
import {argument} from '../../cli/positional-argument'
import {
  PreloadCommand,
  folderFlags,
  listJson,
  listNameArgs,
  systemFileFlags,
  writingFlags,
} from '../../cli/topics/preload'
import {UsageError} from '../../core/io/failure'
import {expandArguments} from '../../core/io/path-arguments'
import {isNameRange} from '../../core/model/name-pattern'
import {counted} from '../../core/model/wording'
import {parseThreshold, selectFromPool} from '../../core/preload/from-pool'
import {selectFromSource} from '../../core/preload/from-source'
import {objectFilter, saveGenerated} from '../../core/preload/generate'
import {parseListName} from '../../core/preload/list-folder'
import {openNaturalTree} from '../../core/sources/source-files'

const poolOnly = {exclusive: ['from-source']}

export default class Generate extends PreloadCommand {
  static override summary = 'Generate a preload list from a buffer pool snapshot, or from the calls in the sources.'
  static override description = 'Every entry is resident, and library SYSBPM is left out.'
  static override examples = [
    'erx preload generate HOT --pool list-objects.txt --total-use-count 19',
    "erx preload generate ONLINE 'SHOP*' --pool monday.csv --pool friday.csv --max-size 20MB",
    'erx preload generate ORDERS --from-source Natural-Libraries --entry ORD-SHOW',
  ]
  static override args = {...listNameArgs, library: argument({description: 'The same as --library.'})}
  static override flags = {
    ...inGroup('SOURCE', {
      'from-source': Flags.string({
        summary: 'Follow the calls in these Natural sources instead.',
        helpValue: 'PATH',
        multiple: true,
        dependsOn: ['entry'],
      }),
      entry: Flags.string({
        summary: 'Where the calls start: PROGRAM or LIBRARY/PROGRAM.',
        helpValue: 'PROGRAM…',
        multiple: true,
        dependsOn: ['from-source'],
      }),
      steplib: steplibFlag,
    }),
    library: Flags.string({
      summary: 'Only this library; asterisk notation. Loose sources take it as theirs.',
      helpValue: 'LIBRARY',
    }),
    objects: Flags.string({
      summary: 'Only these objects; asterisk notation.',
      helpValue: 'NAME',
      default: '*',
      aliases: ['object'],
    }),
    ...inGroup('POOL', {
      pool: Flags.string({
        summary: 'SYSBPM’s List Objects screens, or its work file.',
        helpValue: 'FILE',
        multiple: true,
        ...poolOnly,
      }),
      resident: Flags.option({options: ['Y', 'N', '*'] as const})({
        summary: 'Only objects that are resident now (Y, or no value), or are not.',
        helpValue: '[Y|N|*]',
        ...poolOnly,
      }),
      'use-count': parsedFlag(parseThreshold)({
        summary: 'Only objects with at least this current use count.',
        helpValue: 'N',
        ...poolOnly,
      }),
      'total-use-count': parsedFlag(parseThreshold)({
        summary: 'Only objects with at least this total use count.',
        helpValue: 'N',
        ...poolOnly,
      }),
      'max-size': parsedFlag(parseSize)({
        summary: 'Keep the objects with most use per byte that fit, such as 20MB.',
        helpValue: 'SIZE',
        ...poolOnly,
      }),
      'keep-placeholders': Flags.boolean({
        summary: 'Keep objects so small that they look like BP82 placeholders.',
        ...poolOnly,
      }),
    }),
    ...writingFlags,
    ...systemFileFlags,
    ...folderFlags,
  }

  protected async execute({progress}: Terminal): Promise<Outcome> {
    const {args, flags} = await this.parse(Generate)
    const {encoding, pool, resident = '*'} = flags
    if (!pool && !flags['from-source'])
      throw new UsageError('give a snapshot with --pool, or sources with --from-source')
    if (args.library && flags.library) throw new UsageError('give the library once, as an argument or with --library')
    const destination = {name: parseListName(args.name), like: this.model(flags), force: flags.force}
    const library = args.library ?? flags.library ?? '*'
    const selects = objectFilter(library, flags.objects)
    const paths = await expandArguments(pool ?? flags['from-source'] ?? [], this.workspace)

    const {entries, totalSize, notices, diagnostics} = pool
      ? selectFromPool({
          files: paths,
          selects,
          resident: resident === '*' ? undefined : resident === 'Y',
          useCount: flags['use-count'],
          totalUseCount: flags['total-use-count'],
          maxSize: flags['max-size'],
          keepPlaceholders: flags['keep-placeholders'],
          encoding,
          progress,
        })
      : selectFromSource({
          tree: openNaturalTree(paths, encoding, isNameRange(library) ? undefined : library),
          entryPoints: (flags.entry ?? []).flatMap((each) => each.split(',')),
          steplibs: flags.steplib,
          selects,
          progress,
        })
    if (entries.length === 0)
      return {
        json: {},
        text: () => [],
        diagnostics,
        notices,
        failure: {code: 'nothing-selected', message: 'no object passes the filters; no list was written'},
      }

    const list = await saveGenerated(this.folder(flags), destination, entries, this.systemFiles(flags))
    const size = totalSize === null ? '' : `, ${totalSize} bytes`
    return {
      json: {...listJson(list), totalSize},
      text: () => [`Wrote ${list.source.path}: ${counted(entries.length, 'object')}${size}.`],
      diagnostics,
      notices,
    }
  }
}
