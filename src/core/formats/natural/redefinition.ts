import type {Parameter} from '../../model/interface'
import {storageLength} from './storage'

/** A parameter as a group with the fields of one of its redefinitions, filled up to its own size. */
export function asRedefined(parameter: Parameter, redefinition: Parameter): Parameter {
  const length = (storageLength([parameter]) ?? 0) - (storageLength(redefinition.members) ?? 0)
  const rest = {
    ...redefinition,
    name: 'FILLER',
    members: [],
    type: {format: 'A', length, decimals: 0, dynamic: false} as const,
  }
  const members = numberFillers([...redefinition.members, ...(length > 0 ? [rest] : [])])
  return {...redefinition, name: parameter.name, direction: parameter.direction, members}
}

export const isFiller = ({name}: Parameter): boolean => name.toUpperCase() === 'FILLER'

/** They stay, so that the fields keep their places. */
function numberFillers(members: readonly Parameter[]): Parameter[] {
  let count = 0
  return members.map((member) =>
    isFiller(member) ? {...member, name: `FILLER-${++count}`} : {...member, members: numberFillers(member.members)},
  )
}
