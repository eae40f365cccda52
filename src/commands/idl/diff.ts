import * as Flags from '@oclif/core/flags'
import {ErxCommand} from '../../cli/base-command'
import {directionsFlag, encodingFlag, formatFlag, steplibFlag} from '../../cli/flags'
import {type Outcome, failureFrom} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {argument} from '../../cli/positional-argument'
import {type InterfaceChange, diffInterfaces} from '../../core/check/diff'
import {checkOut} from '../../core/check/git-tree'
import {expandArguments} from '../../core/io/path-arguments'
import type {Diagnostic} from '../../core/model/diagnostic'
import {counted} from '../../core/model/wording'

export default class Diff extends ErxCommand {
  static override summary = 'List the changes to interfaces, and fail on those that break a caller.'
  static override description = 'Either side can be IDL or Natural source.'
  static override examples = [
    'erx idl diff idl --against git:origin/main',
    'erx idl diff Natural-Libraries --against idl/SHOP.idl',
  ]
  static override args = {
    path: argument({description: 'The interfaces as they are now.', required: true, multiple: true}),
  }
  static override flags = {
    against: Flags.string({
      summary: 'What callers were built for: a path, or the same paths at a git revision.',
      helpValue: 'PATH|git:REF',
      required: true,
    }),
    steplib: steplibFlag,
    directions: directionsFlag,
    encoding: encodingFlag,
    format: formatFlag,
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Diff)
    const options = {steplibs: flags.steplib, directions: flags.directions, encoding: flags.encoding}
    const paths = await expandArguments(args.path, this.workspace)
    const tree = flags.against.startsWith('git:') ? checkOut(flags.against.slice(4), paths) : undefined
    try {
      const before = tree?.paths ?? (await expandArguments([flags.against], this.workspace))
      const result = diffInterfaces(
        before.length > 0 ? {...options, paths: before} : undefined,
        {...options, paths},
        tree !== undefined,
      )
      const labelled = <T extends {file: string; message: string}>(each: T): T =>
        tree ? {...each, file: tree.label(each.file), message: tree.label(each.message)} : each
      const [changes, diagnostics] = [result.changes.map(labelled), result.diagnostics.map(labelled)]
      const breaking = changes.filter((change) => change.breaking)
      const rows = changes.map((each) => [
        each.breaking ? 'BREAKS' : 'safe',
        each.rule,
        `${each.library}/${each.program}`,
        each.position,
        each.parameter,
        each.message,
      ])
      return {
        json: {changes},
        text: () =>
          rows.length > 0
            ? table(['Callers', 'Rule', 'Program', 'Position', 'Parameter', 'Change'], rows)
            : failureFrom(diagnostics)
              ? []
              : ['No changes.'],
        diagnostics: flags.format === 'text' ? diagnostics : [...diagnostics, ...breaking.map(asDiagnostic)],
        failure:
          failureFrom(diagnostics) ??
          (breaking.length > 0
            ? {code: 'breaking-changes', message: `${counted(breaking.length, 'change')} would break callers`}
            : undefined),
      }
    } finally {
      tree?.remove()
    }
  }
}

function asDiagnostic({file, line, rule, program, parameter, position, message}: InterfaceChange): Diagnostic {
  const subject = parameter ? `${program}: parameter ${position ?? ''}, ${parameter},` : program
  return {file, line, column: 1, severity: 'error', code: rule, message: `${subject} ${message}`}
}
