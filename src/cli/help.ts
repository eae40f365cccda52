import type {Command} from '@oclif/core'
import {CommandHelp, Help} from '@oclif/core/help'

type FlagGroups = ReturnType<CommandHelp['groupFlags']>

const LAST_GROUPS = ['CONNECTION', 'GLOBAL']

class ErxCommandHelp extends CommandHelp {
  /** Only what a call needs: oclif's line repeats every flag, and garbles those that exclude each other. */
  protected override defaultUsage(): string {
    const {args, flags} = this.command
    const operands = Object.values(args).map((arg) => `${this.arg(arg)}${arg.multiple ? '...' : ''}`)
    const required = Object.values(flags).flatMap((flag) =>
      flag.required && flag.type === 'option'
        ? `--${flag.name} ${String(flag.helpValue ?? flag.name.toUpperCase())}`
        : [],
    )
    return ['<%= command.id %>', ...operands, ...required, '[FLAGS]'].join(' ')
  }

  protected override groupFlags(flags: Command.Flag.Any[]): FlagGroups {
    const {mainFlags, flagGroups} = super.groupFlags(flags)
    const ordered = Object.entries(flagGroups).sort(
      ([a], [b]) => LAST_GROUPS.indexOf(a) - LAST_GROUPS.indexOf(b) || a.localeCompare(b),
    )
    return {mainFlags, flagGroups: Object.fromEntries(ordered)}
  }

  /** oclif adds dots to a repeatable flag, also where its value has them. */
  override generate(): string {
    return super.generate().replaceAll('…...', '... ')
  }
}

export class ErxHelp extends Help {
  protected override CommandHelpClass = ErxCommandHelp
}
