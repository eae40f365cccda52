// A spread puts each item on the stack, which overflows at about 120,000. These take a list of any length.

export function append<T>(list: T[], items: Iterable<T>): void {
  for (const item of items) list.push(item)
}

export function largest(numbers: readonly number[], atLeast = -Infinity): number {
  return numbers.reduce((most, number) => Math.max(most, number), atLeast)
}

export function smallest(numbers: readonly number[]): number {
  return numbers.reduce((least, number) => Math.min(least, number), Infinity)
}
