import type {Diagnostic, Position} from '../../model/diagnostic'
import {groupedBy} from '../../model/grouped'
import type {Picture} from './picture'

const BINARY = ['BINARY', 'COMP', 'COMP-4']
const NATIVE_SIZES = {'BINARY-CHAR': 1, 'BINARY-SHORT': 2, 'BINARY-LONG': 4, 'BINARY-DOUBLE': 8} as const
const OTHERS = [
  'DISPLAY',
  'DISPLAY-1',
  'NATIONAL',
  'UTF-8',
  'COMP-1',
  'COMP-2',
  'COMP-3',
  'COMP-5',
  'COMP-6',
  'COMP-X',
  'INDEX',
  'POINTER',
  'POINTER-32',
  'PROCEDURE-POINTER',
  'FUNCTION-POINTER',
  'OBJECT',
] as const
const SYNONYMS: Readonly<Record<string, Usage>> = {
  'PACKED-DECIMAL': 'COMP-3',
  'FLOAT-SHORT': 'COMP-1',
  'FLOAT-LONG': 'COMP-2',
  'PROGRAM-POINTER': 'FUNCTION-POINTER',
}

export type Usage = 'BINARY' | keyof typeof NATIVE_SIZES | (typeof OTHERS)[number]

export function usageNamed(word: string): Usage | undefined {
  const name = word.replace('COMPUTATIONAL', 'COMP')
  if (BINARY.includes(name)) return 'BINARY'
  return name in NATIVE_SIZES ? (name as Usage) : (OTHERS.find((usage) => usage === name) ?? SYNONYMS[name])
}

/** The size of the usages that have no picture. */
export function fixedSize(usage: Usage): number | undefined {
  if (usage in NATIVE_SIZES) return NATIVE_SIZES[usage as keyof typeof NATIVE_SIZES]
  if (usage === 'COMP-2' || usage === 'PROCEDURE-POINTER') return 8
  return /^(COMP-1|INDEX|OBJECT)$|POINTER/.test(usage) ? 4 : undefined
}

/** One entry of the data division. Clauses of a group that its members inherit are on the members too. */
export interface DataItem extends Position {
  level: number
  /** FILLER where it has none. */
  name: string
  picture?: Picture
  usage?: Usage
  unsigned?: boolean
  sign?: {readonly leading: boolean; readonly separate: boolean}
  synchronized?: boolean
  justified?: boolean
  blankWhenZero?: boolean
  occurs?: {readonly least: number; readonly most: number; readonly dependingOn?: readonly string[]}
  redefines?: string
  /** Of level 66: the first and last item, each with its qualifiers. */
  renames?: readonly (readonly string[])[]
  value?: string
  readonly members: DataItem[]
  parent?: DataItem
}

/** A level 01 or 77 item, or the items of a copybook that has none. */
export interface DataRecord {
  readonly item: DataItem
  /** LINKAGE, WORKING-STORAGE and so on; empty in a copybook. */
  readonly section: string
  /** The record exists only to hold the items of a copybook. */
  readonly implied: boolean
  readonly renames: DataItem[]
  /** They matter only if the record is used. */
  readonly faults: Diagnostic[]
}

export function* itemsIn(item: DataItem): Generator<DataItem> {
  yield item
  for (const member of item.members) yield* itemsIn(member)
}

export function ancestorsOf({parent}: DataItem): DataItem[] {
  return parent ? [parent, ...ancestorsOf(parent)] : []
}

/** Finds items by a name such as `['AMOUNT', 'TOTALS']`, for AMOUNT OF TOTALS. */
export class ItemIndex {
  private byName?: ReadonlyMap<string, readonly DataItem[]>

  constructor(private readonly roots: readonly DataItem[]) {}

  *all([name = '', ...qualifiers]: readonly string[]): Generator<DataItem, undefined> {
    this.byName ??= groupedBy(
      this.roots.flatMap((root) => [...itemsIn(root)]),
      (item) => item.name.toUpperCase(),
    )
    for (const item of this.byName.get(name) ?? []) {
      if (qualifiers.every((qualifier) => ancestorsOf(item).some((each) => each.name.toUpperCase() === qualifier)))
        yield item
    }
  }

  first(name: readonly string[]): DataItem | undefined {
    return this.all(name).next().value
  }
}
