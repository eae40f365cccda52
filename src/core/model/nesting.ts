/** Goes level by level, so that it can guard code that recurses. */
export function isDeeperThan<T>(levels: number, root: T, childrenOf: (node: T) => readonly T[]): boolean {
  let nodes = [root]
  for (let level = 0; level < levels && nodes.length > 0; level++) nodes = nodes.flatMap(childrenOf)
  return nodes.length > 0
}
