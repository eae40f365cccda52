import {type Diagnostic, errorAt, warningAt} from '../../model/diagnostic'
import {type Direction, MAX_DIMENSIONS, type Parameter, isDecimal} from '../../model/interface'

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

/** What the Natural callers of a stub must know about its open arrays. */
export function openArrayWarnings(parameters: readonly Parameter[], direction?: Direction): Diagnostic[] {
  return parameters.flatMap((parameter) => {
    const {name, type, dimensions, members} = parameter
    const travels = direction ?? parameter.direction
    const warnings = []
    if (dimensions.some(({open, extensible}) => open && !extensible)) {
      const message = `${name} has a variable bound, which a stub cannot have, so its callers need an X-array`
      warnings.push(warningAt(parameter, 'natural-x-array', message, {hint: 'Define it with (1:*) in each caller.'}))
    }
    if (!type && travels === 'inout' && dimensions.some(({open}) => open)) {
      const message = `${name} is an open group that travels both ways, so a call can end in NAT1257`
      const hint = 'Give it occurrences before the call, or make it In or Out.'
      warnings.push(warningAt(parameter, 'natural-open-group', message, {hint}))
    }
    return [...warnings, ...openArrayWarnings(members, travels)]
  })
}
