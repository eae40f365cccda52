/** Hands out names of limited length that differ from each other, with case ignored. */
export class UniqueNames {
  private readonly taken = new Set<string>()
  private readonly lastSuffix = new Map<string, number>()

  constructor(
    private readonly maxLength: number,
    private readonly separator = '',
    /** Its names are taken too. */
    private readonly outer?: UniqueNames,
  ) {}

  has(name: string): boolean {
    return this.taken.has(name.toUpperCase()) || (this.outer?.has(name) ?? false)
  }

  reserve(name: string): void {
    this.taken.add(name.toUpperCase())
  }

  claim(wanted: string): string {
    const stem = wanted.slice(0, this.maxLength)
    let name = stem
    let suffix = this.lastSuffix.get(stem) ?? 1
    while (this.has(name)) {
      const ending = `${this.separator}${++suffix}`
      name = stem.slice(0, this.maxLength - ending.length).replace(/-$/, '') + ending
    }
    this.lastSuffix.set(stem, suffix)
    this.reserve(name)
    return name
  }
}
