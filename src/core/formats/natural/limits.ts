import {type Diagnostic, errorAt, warningAt} from '../../model/diagnostic'
import {MAX_DIMENSIONS, type Parameter, isDecimal} from '../../model/interface'

/** Recalled, not documented, so passing it is a warning. */
const LIKELY_MAX_DIGITS = 29

/** What Natural, or its RPC, cannot hold. */
export function naturalLimits(
  parameters: readonly Parameter[],
  inherited = 0,
  diagnostics: Diagnostic[] = [],
): Diagnostic[] {
  for (const parameter of parameters) {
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
    } else if (!type) naturalLimits(members, dimensions, diagnostics)
    else if (type.format === 'C' || type.format === 'HANDLE') {
      diagnostics.push(
        warningAt(
          parameter,
          'rpc-format',
          `${name} has format ${type.format}, which IDL lacks and a remote call may refuse`,
        ),
      )
    } else if (isDecimal(type) && type.length + type.decimals > LIKELY_MAX_DIGITS) {
      diagnostics.push(
        warningAt(
          parameter,
          'natural-digits',
          `${name} has more than ${LIKELY_MAX_DIGITS} digits, which Natural may refuse`,
        ),
      )
    }
  }
  return diagnostics
}
