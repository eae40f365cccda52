import {shapeLabel} from '../../src/core/model/interface'

/** A parameter tree as `1 NAME A10/5 in` lines. */
export function outline(parameters, level = 1) {
  return parameters.flatMap((parameter) => [
    [level, parameter.name, shapeLabel(parameter), level === 1 && parameter.direction].filter(Boolean).join(' '),
    ...outline(parameter.members, level + 1),
  ])
}

export const faults = (diagnostics) => diagnostics.map(({line, code}) => `${line} ${code}`)
