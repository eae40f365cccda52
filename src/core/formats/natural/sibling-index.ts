import type {Parameter} from '../../model/interface'

/** Finds a name in a list of parameters that is still growing. Each parameter is looked at once. */
export class SiblingIndex {
  private readonly positions = new Map<string, number>()
  private seen = 0

  constructor(private readonly siblings: readonly Parameter[]) {}

  /** `name` is in upper case. -1 if no sibling has it. */
  lastIndexOf(name: string): number {
    for (const sibling of this.siblings.slice(this.seen)) this.positions.set(sibling.name.toUpperCase(), this.seen++)
    return this.positions.get(name) ?? -1
  }
}
