import {type Diagnostic, errorAt, warningAt} from '../model/diagnostic'
import {MAX_DIMENSIONS, type Parameter, type Program, isDecimal} from '../model/interface'
import type {Measures} from './measure'

// These limits are recalled, not documented, so passing one is a warning.
const LIKELY_MAX_DIGITS = 29
const LIKELY_MAX_BYTES = 1_073_739_357

/** What stands between an interface and a Natural stub for it. */
export function stubLimits(program: Program, parameters: readonly Parameter[], measures: Measures): Diagnostic[] {
  const diagnostics: Diagnostic[] = []
  const visit = (parameter: Parameter, inherited: number): void => {
    const {name, type, members} = parameter
    const dimensions = inherited + parameter.dimensions.length
    if (dimensions > MAX_DIMENSIONS) {
      diagnostics.push(
        errorAt(
          parameter,
          'natural-array',
          `${name} has ${dimensions} dimensions with those of its groups, and Natural allows ${MAX_DIMENSIONS}`,
        ),
      )
      return
    }
    if (type?.format === 'C' || type?.format === 'HANDLE') {
      diagnostics.push(
        warningAt(
          parameter,
          'rpc-format',
          `${name} has format ${type.format}, which IDL lacks and a remote call may refuse`,
        ),
      )
    } else if (type && isDecimal(type) && type.length + type.decimals > LIKELY_MAX_DIGITS) {
      diagnostics.push(
        warningAt(
          parameter,
          'natural-digits',
          `${name} has more than ${LIKELY_MAX_DIGITS} digits, which Natural may refuse`,
        ),
      )
    }
    for (const member of members) visit(member, dimensions)
  }
  for (const parameter of parameters) visit(parameter, 0)

  const longest = Math.max(measures.sendLength, measures.receiveLength)
  if (!Number.isSafeInteger(longest))
    diagnostics.push(errorAt(program, 'limit-exceeded', `${program.name} is too large to measure`))
  else if (longest > LIKELY_MAX_BYTES)
    diagnostics.push(
      warningAt(program, 'rpc-length', `${program.name} needs more than 1 GB, which a remote call may refuse`),
    )
  return diagnostics
}
