import {storageLength} from '../formats/natural/storage'
import {type Parameter, shapeLabel} from '../model/interface'
import type {Difference} from './difference'

/** A field of a REDEFINE, and the bytes of the parameter that it stands for. */
interface Overlay {
  readonly name: string
  readonly start: number
  readonly end: number
  /** Its type, bounds and place. */
  readonly form: string
}

/** A caller fills a redefined parameter by its fields, so a field that moves or changes breaks it as a parameter would. */
export function diffRedefinitions(before: Parameter, after: Parameter): [Difference['rule'], string][] {
  if (!before.redefinitions && !after.redefinitions) return []
  const [old, now] = [overlaysOf(before), overlaysOf(after)]
  const without = (some: Overlay[], others: Overlay[]): Overlay[] =>
    some.filter(({name, form}) => !others.some((other) => other.name === name && other.form === form))
  const [gone, come] = [without(old, now), without(now, old)]
  const explained = new Set<Overlay>()
  const changes = gone.map((field): [Difference['rule'], string] => {
    const namesake = come.find(({name}) => name === field.name)
    const successor =
      namesake ??
      come.find(({form}) => form === field.form) ??
      come.find(({start, end}) => start < field.end && field.start < end)
    if (!successor) return ['redefinition-removed', `no longer has ${field.name} in a redefinition`]
    explained.add(successor)
    if (namesake) return ['redefinition-changed', `had ${field.name} as ${field.form}, and has it as ${namesake.form}`]
    return successor.form === field.form && !old.some(({name}) => name === successor.name)
      ? ['parameter-renamed', `had ${successor.name} in a redefinition as ${field.name}`]
      : ['redefinition-changed', `had ${field.name} as ${field.form}, where ${successor.name} is ${successor.form}`]
  })
  const added = come.filter((field) => !explained.has(field))
  return [
    ...changes,
    ...added.map(({name}): [Difference['rule'], string] => ['redefinition-added', `has ${name} in a redefinition`]),
  ]
}

function overlaysOf({redefinitions = []}: Parameter, start = 0, within = '', group = ''): Overlay[] {
  return redefinitions.flatMap(({members}) => fieldsOf(members, start, within, group))
}

function fieldsOf(members: readonly Parameter[], from: number, within: string, group: string): Overlay[] {
  let end = from
  return members.flatMap((member) => {
    const [name, start] = [member.name.toUpperCase(), end]
    end += storageLength([member]) ?? 0
    const table = member.dimensions.length > 0 ? ` in a table ${shapeLabel(member)} of ${end - start} bytes` : ''
    const own = member.type
      ? [{name: group + name, start, end, form: `${shapeLabel(member)} at byte ${start + 1}${within}`}]
      : fieldsOf(member.members, start, within + table, `${group}${name}.`)
    return name === 'FILLER' ? [] : [...own, ...overlaysOf(member, start, within, group)]
  })
}
