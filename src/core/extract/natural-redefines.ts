import {asRedefined, isFiller} from '../formats/natural/redefinition'
import {storageLength} from '../formats/natural/storage'
import {type Diagnostic, errorAt, warningAt} from '../model/diagnostic'
import type {Parameter} from '../model/interface'

const MAPPING_HINT =
  "A Natural RPC server needs a mapping from the vendor's extractor to take these fields for one parameter."

/** Chooses, for each redefined parameter, between its first description and a REDEFINE. */
export class Redefines {
  private readonly unused: Set<string>

  /** A REDEFINE has no name. Each of `picks` is a field in it, or the redefined field, perhaps as `GROUP.FIELD`. */
  constructor(private readonly picks: readonly string[]) {
    this.unused = new Set(picks)
  }

  get unmatched(): string[] {
    return [...this.unused]
  }

  choose(parameter: Parameter, groups: readonly string[], faults: Diagnostic[]): Parameter {
    const {name, redefinitions = []} = parameter
    if (redefinitions.length === 0) return parameter
    const path = [...groups, name.toUpperCase()]
    const [chosen, rival] = redefinitions.filter(
      ({members}) => this.isPicked(parameter, groups) || this.holdsPick(members, path),
    )
    if (!chosen) {
      for (const each of redefinitions) {
        const hint = `To extract it instead, use --redefines '${each.members.find((member) => !isFiller(member))?.name ?? name}'.`
        faults.push(warningAt(each, 'redefine-left-out', `this REDEFINE of ${name} is left out`, {hint}))
      }
      return parameter
    }
    if (rival)
      faults.push(
        errorAt(rival, 'redefine-ambiguous', `--redefines names more than one REDEFINE of ${name}`, {
          hint: 'Name one field of the one that you want.',
        }),
      )
    if (storageLength([parameter]) === null)
      faults.push(errorAt(chosen, 'natural-unmappable', `${name} has no fixed size, so a REDEFINE cannot stand for it`))
    else
      faults.push(
        warningAt(chosen, 'redefine-chosen', `the IDL has this REDEFINE in place of ${name}`, {hint: MAPPING_HINT}),
      )
    return asRedefined(parameter, chosen)
  }

  private holdsPick(members: readonly Parameter[], groups: readonly string[]): boolean {
    return members.some((member) => {
      const inner = [member, ...(member.redefinitions ?? [])].flatMap((each) => each.members)
      return this.isPicked(member, groups) || this.holdsPick(inner, [...groups, member.name.toUpperCase()])
    })
  }

  private isPicked({name}: Parameter, groups: readonly string[]): boolean {
    const matching = this.picks.filter((pick) => {
      const [field, ...qualifiers] = pick.toUpperCase().split('.').reverse()
      return field === name.toUpperCase() && qualifiers.every((qualifier) => groups.includes(qualifier))
    })
    for (const pick of matching) this.unused.delete(pick)
    return matching.length > 0
  }
}
