import {asRedefined} from '../formats/natural/redefinition'
import {boundsOf, naturalType} from '../formats/natural/writer'
import {groupedBy} from '../model/grouped'
import {DIRECTION_LABELS, type FieldType, type Parameter, dimensionsLabel, typeLabel} from '../model/interface'
import {type Difference, RULES} from './difference'
import {diffRedefinitions} from './redefinition-diff'

/** A value is converted to the parameter's format, so its callers may have others. A reference must match. */
const PASSING_LABELS = {reference: 'passed by reference', value: 'BY VALUE', 'value-result': 'BY VALUE RESULT'} as const

/** `throughNatural` leaves out what Natural cannot express, for a comparison between the two languages. */
export function diffParameters(
  before: readonly Parameter[],
  after: readonly Parameter[],
  throughNatural: boolean,
  prefix = '',
): Difference[] {
  const origins = pairUp(before, after)
  const positional = before.length === after.length
  const kept = origins.filter((origin) => origin >= 0)
  const keptInOrder = kept.toSorted((a, b) => a - b)
  const ranks = new Map(kept.map((origin, rank) => [origin, rank]))
  const lastRequired = prefix ? Infinity : after.findLastIndex((parameter) => !isOptional(parameter))
  const differences = after.flatMap((parameter, index): Difference[] => {
    const position = `${prefix}${index + 1}`
    const report = (rule: Difference['rule'], message: string): Difference => ({
      rule,
      parameter: parameter.name,
      position,
      message,
      at: parameter,
    })
    const origin = origins[index] ?? -1
    const old = before[origin]
    if (!old) {
      const trails = index >= before.length && index > lastRequired
      return [
        trails
          ? report('optional-parameter-added', 'is new, and may be left out')
          : report('parameter-added', 'is new'),
      ]
    }
    const moved = positional ? origin !== index : keptInOrder[ranks.get(origin) ?? 0] !== origin
    return [
      ...(moved ? [report('order-changed', `was at position ${prefix}${origin + 1}`)] : []),
      ...closestDifferences(old, parameter, position, throughNatural),
    ]
  })
  const removed = before.flatMap((old, index): Difference[] =>
    ranks.has(index)
      ? []
      : [
          {
            rule: 'parameter-removed',
            parameter: old.name,
            position: `${prefix}${index + 1}`,
            message: 'is gone',
            at: old,
          },
        ],
  )
  return [...differences, ...removed]
}

/** IDL may have been extracted from any view of a redefined parameter, so the first that breaks nothing counts. */
function closestDifferences(
  before: Parameter,
  after: Parameter,
  position: string,
  throughNatural: boolean,
): Difference[] {
  const viewsOf = (parameter: Parameter): Parameter[] => [
    parameter,
    ...(throughNatural ? (parameter.redefinitions ?? []).map((each) => asRedefined(parameter, each)) : []),
  ]
  const formerName = before.name.toUpperCase() === after.name.toUpperCase() ? undefined : before.name
  const [first = [], ...others] = viewsOf(before).flatMap((old) =>
    viewsOf(after).map((now): Difference[] => [
      ...changesOf(old, now, throughNatural, !position.includes('.')).map(([rule, message]) => ({
        rule,
        parameter: now.name,
        position,
        message,
        at: now,
        formerName: rule === 'parameter-renamed' ? formerName : undefined,
      })),
      ...(old.type || now.type ? [] : diffParameters(old.members, now.members, throughNatural, `${position}.`)),
    ]),
  )
  return [first, ...others].find((differences) => !differences.some(({rule}) => RULES[rule])) ?? first
}

/** A name that has left one group for another is a move, although each group alone shows a rename. */
export function withMovesBetweenGroups(differences: readonly Difference[]): Difference[] {
  const renames = differences.filter(({formerName}) => formerName !== undefined)
  const origins = new Map(renames.map(({formerName = '', position}) => [formerName.toUpperCase(), position]))
  return differences.map((difference) => {
    const origin =
      difference.formerName === undefined ? undefined : origins.get(difference.parameter?.toUpperCase() ?? '')
    return origin === undefined
      ? difference
      : {...difference, rule: 'order-changed', message: `was at position ${origin}`}
  })
}

/** For each new parameter the index of its old self, or -1. Names tell a move from a rename; what is left pairs by place. */
function pairUp(before: readonly Parameter[], after: readonly Parameter[]): number[] {
  const byName = groupedBy(before.keys(), (index) => before[index]?.name.toUpperCase() ?? '')
  const origins = after.map(({name}) => byName.get(name.toUpperCase())?.shift() ?? -1)
  const taken = new Set(origins)
  let previous = -1
  return origins.map((origin, index) => {
    const candidate = before.length === after.length ? index : previous + 1
    const paired = origin < 0 && candidate < before.length && !taken.has(candidate) ? candidate : origin
    taken.add(paired)
    if (paired >= 0) previous = paired
    return paired
  })
}

function isOptional({type, optional, members}: Parameter): boolean {
  return type ? optional === true : members.every(isOptional)
}

function changesOf(
  old: Parameter,
  now: Parameter,
  throughNatural: boolean,
  isTop: boolean,
): [Difference['rule'], string][] {
  const changes: [Difference['rule'], string][] = []
  const compare = (rule: Difference['rule'], view: (parameter: Parameter) => string): boolean => {
    const differs = view(old) !== view(now)
    if (differs) changes.push([rule, `was ${view(old)}, is ${view(now)}`])
    return differs
  }
  const typeOf = ({type}: Parameter): FieldType | undefined => (type && throughNatural ? naturalType(type) : type)
  const label = (parameter: Parameter): string => {
    const type = typeOf(parameter)
    return type ? typeLabel(type) : parameter.choice && !throughNatural ? 'a choice' : 'a group'
  }
  const extent = ({dimensions}: Parameter): string => {
    const seen = dimensions.map((each) =>
      throughNatural ? {lower: 1, upper: each.open ? Infinity : each.upper - each.lower + 1, open: each.open} : each,
    )
    return seen.length > 0 ? `/${dimensionsLabel(seen)}` : 'no array'
  }
  if (old.name.toUpperCase() !== now.name.toUpperCase()) changes.push(['parameter-renamed', `was named ${old.name}`])
  compare(
    typeOf(old)?.format === typeOf(now)?.format && old.type && old.type.dynamic === now.type?.dynamic
      ? 'length-changed'
      : 'type-changed',
    label,
  )
  if (!compare('dimension-changed', extent) && !throughNatural) compare('dimension-changed', naturalBounds)
  if (isTop) compare('direction-changed', ({direction}) => DIRECTION_LABELS[direction])
  if (throughNatural) return changes
  compare(now.optional ? 'parameter-made-optional' : 'parameter-made-required', ({optional}) =>
    optional ? 'optional' : 'required',
  )
  compare('alignment-changed', ({aligned}) => (aligned ? 'aligned' : 'not aligned'))
  const restricts = now.passing === undefined || (now.passing === 'value' && now.direction !== 'in')
  compare(restricts ? 'passing-changed' : 'passing-relaxed', ({passing}) => PASSING_LABELS[passing ?? 'reference'])
  return [...changes, ...diffRedefinitions(old, now)]
}

/** Tells apart what IDL writes alike: `1:V`, `1:*` and `*:10`. */
function naturalBounds({dimensions}: Parameter): string {
  return `/${dimensions.map((each) => (each.extensible ? boundsOf(each) : boundsOf(each).replace('*', 'V'))).join(',')}`
}
