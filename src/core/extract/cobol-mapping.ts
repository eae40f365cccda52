import {type DataItem, ancestorsOf, itemsIn, ItemIndex} from '../formats/cobol/data-item'
import {fieldOf} from '../formats/cobol/field-mapping'
import {type Place, type Places, alignmentOf, elementSize, placesIn, withBases} from '../formats/cobol/placement'
import type {CobolUnit} from '../formats/cobol/reader'
import {IMS_PREFIX_BYTES, TRANSACTION_BYTES} from '../formats/cobol/standard-layout'
import {type Diagnostic, InputFailure, diagnosticsOf, failAt, warningAt} from '../model/diagnostic'
import type {Parameter} from '../model/interface'
import {type Area, type Layout, type Slot, pad} from '../model/layout'
import {append, largest, smallest} from '../model/lists'
import {type ChosenItem, type CobolInterface} from './cobol-interface'

export interface MappingChoice {
  readonly redefinitions: readonly DataItem[]
  /** The transaction code of an IMS message is a parameter, not a constant. */
  readonly passesTransaction: boolean
}

export interface Mapped {
  readonly parameters: readonly Parameter[]
  readonly layout: Layout
  /** A REDEFINES was met, so the IDL shows only one reading of the data. */
  readonly hasAlternatives: boolean
  /** The field for the transaction code, where that is not a parameter. */
  readonly transactionField?: DataItem
  readonly warnings: readonly Diagnostic[]
}

interface Part {
  readonly parameters: Parameter[]
  readonly slots: Slot[]
}

/** Turns the chosen items into IDL parameters, and the layout that finds them again. Throws with every item that it cannot map. */
export function mapInterface(unit: CobolUnit, chosen: CobolInterface, choice: MappingChoice): Mapped {
  return new Mapper(unit, chosen, choice).map()
}

/** What is asked of a record once for each of its tables. */
interface RecordOutline {
  readonly items: ItemIndex
  /** Those with OCCURS DEPENDING ON, and where the first of them ends. */
  readonly tables: readonly DataItem[]
  readonly firstEnd: number
}

class Mapper {
  private readonly places: Places
  private readonly argumentItems: ItemIndex
  private readonly outlines = new Map<DataItem, RecordOutline>()
  /** Fields that hold no parameter: counters, and the prefix of an IMS message. */
  private readonly hidden = new Set<DataItem>()
  private readonly counters = new Map<DataItem, number>()
  private readonly counterOf = new Map<DataItem, number>()
  private readonly faults: Diagnostic[] = []
  private readonly warnings: Diagnostic[] = []
  private hasAlternatives = false

  constructor(
    private readonly unit: CobolUnit,
    private readonly chosen: CobolInterface,
    private readonly choice: MappingChoice,
  ) {
    // Only erx's server reads the layout, and it runs what GnuCOBOL built.
    const records = [...new Set(chosen.arguments.flat())]
    this.places = new Map(records.flatMap((record) => [...placesIn(record, 'gnucobol')]))
    this.argumentItems = new ItemIndex(records.map(({item}) => item))
  }

  map(): Mapped {
    const {items, kind} = this.chosen
    const transactionField = kind === 'IMS_MPP' ? items.map((each) => this.hideMessagePrefix(each))[0] : undefined
    for (const {item} of items) {
      this.requireFixedPlace(item)
      for (const table of this.onPath(item)) this.findCounter(table)
    }
    const argumentOf = new Map(
      this.chosen.arguments
        .flatMap((records, argument) => records.map(({item}) => [item, argument] as const))
        .reverse(),
    )
    const counterAreas = [...this.counters].map(([item, counter]): Area => {
      const argument = argumentOf.get(ancestorsOf(item).at(-1) ?? item) ?? -1
      return {
        argument,
        offset: this.placeOf(item).offset,
        slots: [{size: this.placeOf(item).length, storage: fieldOf(item).storage, counter}],
      }
    })
    const parts = items.map(({item, argument, direction}) => {
      const {parameters, slots} = this.part(item, true)
      return {
        parameters: parameters.map((parameter) => ({...parameter, direction})),
        area: {argument, offset: this.placeOf(item).offset, slots},
      }
    })
    if (this.faults.length > 0) throw new InputFailure(this.faults)

    const sizes = this.chosen.arguments.map((records) =>
      largest(records.map(({item}) => this.placeOf(item).length * (item.occurs?.most ?? 1))),
    )
    const parameters = parts.flatMap((part) => part.parameters)
    if (parameters.length === 0) failAt(this.unit.source.path, 'cobol-interface', 'the interface has no named field')
    const hasAlternatives = this.hasAlternatives || this.chosen.arguments.some((records) => records.length > 1)
    return {
      parameters,
      layout: {sizes, areas: [...counterAreas, ...parts.map(({area}) => area)]},
      hasAlternatives,
      transactionField,
      warnings: this.warnings,
    }
  }

  private part(item: DataItem, isTop = false): Part {
    const {length} = this.placeOf(item)
    const {most, least, dependingOn} = item.occurs ?? {}
    const inner = item.members.length > 0 ? this.members(item) : undefined
    const isFiller = item.name === 'FILLER'
    const filler = {parameters: [], slots: [{size: length * (most ?? 1)}]}
    if (inner ? inner.parameters.length === 0 : isFiller || this.hidden.has(item)) {
      if (dependingOn) failAt(item, 'cobol-unmappable', `${item.name} has OCCURS DEPENDING ON but no named field`)
      return filler
    }
    if (inner && isFiller && !most && !isTop) return inner
    try {
      const {type, storage} = inner ? {type: undefined, storage: undefined} : fieldOf(item)
      const {name, source, offset} = item
      const dimensions = most ? [{lower: 1, upper: most, open: dependingOn !== undefined}] : []
      const counter = this.counterOf.get(item)
      const aligned = type !== undefined && alignmentOf(item) > 1
      return {
        parameters: [
          {name, source, offset, type, members: inner?.parameters ?? [], dimensions, direction: 'inout', aligned},
        ],
        slots: [
          {
            size: length,
            storage,
            members: inner?.slots,
            occurs: most ? [most] : undefined,
            ...(counter !== undefined && {counters: [counter], least}),
          },
        ],
      }
    } catch (error) {
      append(this.faults, diagnosticsOf(error, item.source.path))
      return filler
    }
  }

  private members(group: DataItem): Part {
    const result: Part = {parameters: [], slots: []}
    const {offset, length} = this.placeOf(group)
    let end = offset
    for (const member of this.chosenMembers(group)) {
      const place = this.placeOf(member)
      const {parameters, slots} = this.part(member)
      pad(result.slots, place.offset - end)
      for (const parameter of parameters) result.parameters.push(parameter)
      for (const slot of slots) {
        if (slot.storage ?? slot.members) result.slots.push(slot)
        else pad(result.slots, slot.size)
      }
      end = place.offset + place.length * (member.occurs?.most ?? 1)
    }
    pad(result.slots, offset + length - end)
    if (group.occurs && alignmentOf(group) > 1 && end < offset + length) this.warnOfDialect(group)
    return result
  }

  /** One of each set of items that share their storage: the first, unless another is asked for or holds one that is. */
  private chosenMembers({members}: DataItem): DataItem[] {
    const chosen = new Map<DataItem, DataItem>()
    for (const [member, base] of withBases(members)) {
      this.hasAlternatives ||= base !== member
      if (
        base === member ||
        this.choice.redefinitions.some((wanted) => wanted === member || ancestorsOf(wanted).includes(member))
      )
        chosen.set(base, member)
    }
    return [...chosen.values()]
  }

  private onPath(item: DataItem): DataItem[] {
    return [item, ...this.chosenMembers(item).flatMap((member) => this.onPath(member))]
  }

  private findCounter(table: DataItem): void {
    const name = table.occurs?.dependingOn
    if (!name) return
    const counter = this.outlineOf(table).items.first(name) ?? this.argumentItems.first(name)
    const clause = `${table.name} has OCCURS DEPENDING ON ${name.join(' OF ')}`
    if (!counter)
      failAt(
        table,
        'cobol-unmappable',
        `${clause}, which is not part of the interface`,
        'Name the record that describes the data with --input and --output.',
      )
    if (counter.members.length > 0 || !/zoned|packed|binary/.test(fieldOf(counter).storage.kind))
      failAt(table, 'cobol-unmappable', `${clause}, which is not a number`)
    this.requireFixedPlace(counter)
    if (!this.counters.has(counter)) this.counters.set(counter, this.counters.size)
    this.counterOf.set(table, this.counters.get(counter) ?? 0)
    this.hidden.add(counter)
  }

  private requireFixedPlace(item: DataItem): void {
    const ancestors = ancestorsOf(item)
    const {offset} = this.placeOf(item)
    const {tables, firstEnd} = this.outlineOf(item)
    const table =
      ancestors.find(({occurs}) => occurs) ??
      (firstEnd <= offset ? tables.find((other) => this.endOf(other) <= offset) : undefined)
    if (table)
      failAt(
        item,
        'cobol-unmappable',
        `${item.name} lies in or behind the table ${table.name}, so it has no fixed place`,
      )
  }

  private outlineOf(item: DataItem): RecordOutline {
    const root = ancestorsOf(item).at(-1) ?? item
    let outline = this.outlines.get(root)
    if (!outline) {
      const tables = [...itemsIn(root)].filter(({occurs}) => occurs?.dependingOn)
      const firstEnd = smallest(tables.map((table) => this.endOf(table)))
      this.outlines.set(root, (outline = {items: new ItemIndex([root]), tables, firstEnd}))
    }
    return outline
  }

  /** A table that starts before an item but ends after it lies in another redefinition, and does not move it. */
  private endOf(table: DataItem): number {
    const {offset, length} = this.placeOf(table)
    return offset + length * (table.occurs?.most ?? 1)
  }

  /** Gives the transaction code's field, where it is hidden. */
  private hideMessagePrefix({item, direction}: ChosenItem): DataItem | undefined {
    const fields = this.onPath(item).filter(({members}) => members.length === 0)
    const start = this.placeOf(item).offset
    const body = fields.findIndex((field) => this.placeOf(field).offset >= start + IMS_PREFIX_BYTES)
    const [length, first] = [fields[0], fields[body]]
    if (!length || elementSize(length) !== 2 || (first && this.placeOf(first).offset !== start + IMS_PREFIX_BYTES)) {
      failAt(
        item,
        'cobol-interface',
        `${item.name} does not start with LL and ZZ, of two bytes each, so it is no IMS message`,
      )
    }
    for (const field of fields.slice(0, body < 0 ? undefined : body)) this.hidden.add(field)
    const isCode =
      direction === 'in' && first?.picture?.category === 'alphanumeric' && elementSize(first) <= TRANSACTION_BYTES
    if (!isCode || this.choice.passesTransaction) return undefined
    this.hidden.add(first)
    return first
  }

  private warnOfDialect(item: DataItem): void {
    const message = `the slack bytes of ${item.name} follow IBM's rules, and GnuCOBOL may place them otherwise`
    this.warnings.push(
      warningAt(item, 'cobol-slack', message, {hint: 'Write them out as FILLER before running this under erx server.'}),
    )
  }

  private placeOf(item: DataItem): Place {
    return this.places.get(item) ?? {offset: 0, length: 0, leastLength: 0}
  }
}
