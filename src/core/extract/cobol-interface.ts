import {type DataItem, type DataRecord, ancestorsOf, itemsIn, ItemIndex} from '../formats/cobol/data-item'
import type {CobolUnit} from '../formats/cobol/reader'
import {InputFailure, errorAt, failAt} from '../model/diagnostic'
import {groupedBy} from '../model/grouped'
import type {Direction} from '../model/interface'
import type {InterfaceKind} from '../model/layout'
import {listed} from '../model/wording'
import {imsMessagesIn} from './ims-messages'

export interface InterfaceChoice {
  readonly kind?: InterfaceKind
  readonly inputs: readonly string[]
  readonly outputs: readonly string[]
  /** The redefinitions to take in place of what they redefine. */
  readonly redefines: readonly string[]
}

export interface ChosenItem {
  readonly item: DataItem
  readonly direction: Direction
  readonly argument: number
}

/** Which items of a program are its parameters. */
export interface CobolInterface {
  readonly kind: InterfaceKind
  /** For each argument of the call, the records that describe it. */
  readonly arguments: readonly (readonly DataRecord[])[]
  readonly items: readonly ChosenItem[]
}

function recordOf(unit: CobolUnit, item: DataItem): DataRecord {
  const root = ancestorsOf(item).at(-1) ?? item
  return unit.records.find((record) => record.item === root) as DataRecord
}

/** `NAME`, `NAME OF GROUP` or `GROUP.NAME`. */
export function itemNamed(unit: CobolUnit, text: string): DataItem {
  const name = text.includes('.')
    ? text.toUpperCase().split('.').reverse()
    : text.toUpperCase().split(/(?<!\s)\s+(?:OF|IN)\s+/)
  const [item, rival] = new ItemIndex(unit.records.map((record) => record.item)).all(name)
  if (rival)
    failAt(
      rival,
      'cobol-name',
      `${text} names more than one item`,
      `Qualify it: ${ancestorsOf(rival).at(-1)?.name ?? 'RECORD'}.${rival.name}`,
    )
  return item ?? failMissing(unit, `there is no item ${text}`)
}

/** A copybook that was not found, or an entry that was not understood, is the likelier cause. */
function failMissing({source, missing, records}: CobolUnit, message: string, hint?: string): never {
  const names = records.map(({item}) => item.name)
  const advice = hint ?? (names.length > 0 ? `The records are ${listed(names)}.` : undefined)
  throw new InputFailure([
    ...missing,
    ...records.flatMap(({faults}) => faults),
    errorAt(source.path, 'cobol-interface', message, {hint: advice}),
  ])
}

export function interfaceOf(unit: CobolUnit, choice: InterfaceChoice): CobolInterface {
  const commarea = unit.records.find(({item}) => item.name.toUpperCase() === 'DFHCOMMAREA')
  const messages = imsMessagesIn(unit)
  const kind = choice.kind ?? (commarea ? 'DFHCOMMAREA' : messages.inputs.length > 0 ? 'IMS_MPP' : 'LINKAGE')
  const given = (key: 'inputs' | 'outputs'): DataItem[] =>
    (choice[key].length === 0 && kind === 'IMS_MPP' ? messages[key] : choice[key]).map((name) => itemNamed(unit, name))
  const [inputs, outputs] = [given('inputs'), given('outputs')]
  const named = [...new Set([...inputs, ...outputs])]
  const directionOf = (item: DataItem): Direction =>
    inputs.includes(item) === outputs.includes(item) ? 'inout' : inputs.includes(item) ? 'in' : 'out'

  if (kind === 'IMS_MPP') {
    if (inputs.length !== 1 || outputs.length > 1)
      failMissing(
        unit,
        'name the input message with --input, and the output message with --output',
        candidates(messages),
      )
    const items = [...inputs, ...outputs].map(
      (item, argument) => ({item, argument, direction: argument === 0 ? 'in' : 'out'}) as const,
    )
    return {kind, arguments: items.map(({item}) => [recordOf(unit, item)]), items}
  }
  // A COMMAREA is often copied to a record elsewhere, which then describes it.
  const bases =
    kind === 'DFHCOMMAREA'
      ? [commarea ?? (unit.programId ? undefined : unit.records[0])].flatMap((record) => record ?? [])
      : linkageRecords(unit)
  const overlays = groupedBy(unit.records, ({item}) => item.redefines ?? '')
  const groups = bases.map((base) => [base, ...(overlays.get(base.item.name.toUpperCase()) ?? [])])
  if (kind === 'DFHCOMMAREA' && named.length > 0) groups[0] = [...new Set(named.map((item) => recordOf(unit, item)))]
  if (groups.length === 0)
    failMissing(
      unit,
      noInterface(unit, kind),
      'Name the items with --input and --output, and the kind with --interface.',
    )

  const stranger = named.find((item) => !groups.flat().includes(recordOf(unit, item)))
  if (stranger)
    failAt(stranger, 'cobol-interface', `${stranger.name} is not part of an item that the program is called with`)
  const redefinitions = choice.redefines.map((name) => itemNamed(unit, name))
  const all = groups.map((records) => {
    const inside = records.flatMap((record) => [...itemsIn(record.item)].filter((item) => named.includes(item)))
    const whole = records.find(({item}) => redefinitions.includes(item)) ?? records[0]
    // Of a copybook's records, only those that are named belong to the interface.
    return {
      records,
      items: inside.length > 0 || (named.length > 0 && !unit.programId) ? inside : whole ? [whole.item] : [],
    }
  })
  const used = all.filter(({items}) => items.length > 0)
  return {
    kind,
    arguments: used.map(({records}) => records),
    items: used.flatMap(({items}, argument) => items.map((item) => ({item, argument, direction: directionOf(item)}))),
  }
}

function candidates({inputs, outputs}: ReturnType<typeof imsMessagesIn>): string | undefined {
  return inputs.length > 0
    ? `The program gets ${listed(inputs)}, and inserts ${listed(outputs) || 'nothing'}.`
    : undefined
}

function noInterface({programId}: CobolUnit, kind: InterfaceKind): string {
  return !programId
    ? 'the file holds no data description'
    : kind === 'LINKAGE'
      ? `${programId} has no USING items and no DFHCOMMAREA`
      : `${programId} has no DFHCOMMAREA`
}

function linkageRecords(unit: CobolUnit): DataRecord[] {
  if (!unit.programId) return unit.records.filter(({item}) => !item.redefines)
  const header = unit.procedure.slice(
    2,
    unit.procedure.findIndex(({text}) => text === '.'),
  )
  const unmappable = header.find(({upper}) => upper === 'VALUE' || upper === 'RETURNING')
  if (unmappable)
    failAt(
      unmappable,
      'cobol-unmappable',
      `${unmappable.upper === 'VALUE' ? 'USING BY VALUE' : 'RETURNING'} is not part of the standard linkage`,
    )
  const linkage = groupedBy(
    unit.records.filter(({section}) => section === 'LINKAGE'),
    ({item}) => item.name.toUpperCase(),
  )
  return header
    .filter(({upper}) => !['USING', 'BY', 'REFERENCE', 'OPTIONAL'].includes(upper))
    .flatMap(({upper}) => upper.split(',').filter(Boolean))
    .map((name) => linkage.get(name)?.[0] ?? failMissing(unit, `the linkage section lacks ${name}, which USING names`))
}
