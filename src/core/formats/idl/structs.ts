import {MAX_FIELDS, MAX_LEVELS} from '../../io/limits'
import type {Diagnostic} from '../../model/diagnostic'
import {append} from '../../model/lists'
import {idlFault} from './faults'
import type {Block, IdlLibrary, Item} from './syntax'

interface Extent {
  fields: number
  levels: number
}

/**
 * Gives each struct reference its members. Sizes are summed, not walked, so a few structs that would expand to
 * billions of fields are refused at once. A reference in error keeps no members, which leaves no cycle behind.
 */
export function linkStructs(library: IdlLibrary, diagnostics: Diagnostic[]): void {
  const structs = new Map(library.structs.toReversed().map((struct) => [struct.name.toUpperCase(), struct]))
  const extents = new Map<Block, Extent | 'linking'>()

  const report = (block: Block, fault: Diagnostic): void => {
    block.faults.push(fault)
    diagnostics.push(fault)
  }

  function linkBlock(block: Block, depth: number): Extent {
    extents.set(block, 'linking')
    let extent = linkItems(block.parameters, block, depth)
    const excess =
      extent.fields > MAX_FIELDS ? `${MAX_FIELDS} fields` : extent.levels > MAX_LEVELS && `${MAX_LEVELS} levels`
    if (excess) {
      report(block, idlFault(block, 'limit-exceeded', `${block.name} expands to more than ${excess}`))
      block.parameters.length = 0
      extent = {fields: 0, levels: 0}
    }
    extents.set(block, extent)
    return extent
  }

  function linkItems(items: readonly Item[], block: Block, depth: number): Extent {
    const total = {fields: items.length, levels: 1}
    for (const item of items) {
      if (item.type) continue
      const inner = item.struct
        ? linkReference(item, item.struct, block, depth + 1)
        : depth > MAX_LEVELS
          ? {fields: 0, levels: MAX_LEVELS}
          : linkItems(item.members, block, depth + 1)
      total.fields += inner?.fields ?? 0
      total.levels = Math.max(total.levels, 1 + (inner?.levels ?? 0))
    }
    return total
  }

  function linkReference(item: Item, name: string, block: Block, depth: number): Extent | undefined {
    const struct = structs.get(name.toUpperCase())
    const known = struct && extents.get(struct)
    if (!struct)
      report(block, idlFault(item, 'idl-unknown-struct', `library ${library.name} defines no struct ${name}`))
    else if (known === 'linking')
      report(block, idlFault(item, 'idl-recursive-struct', `struct ${name} contains itself`))
    else if (depth > MAX_LEVELS) return {fields: 0, levels: MAX_LEVELS}
    else {
      const extent = known ?? linkBlock(struct, depth)
      item.members = struct.parameters
      if (block.faults.length === 0) append(block.faults, struct.faults.slice(0, 1))
      return extent
    }
    return undefined
  }

  for (const block of [...library.structs, ...library.programs]) if (!extents.has(block)) linkBlock(block, 1)
}
