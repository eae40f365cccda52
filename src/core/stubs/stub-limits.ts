import {naturalLimits} from '../formats/natural/limits'
import {type Diagnostic, errorAt, warningAt} from '../model/diagnostic'
import type {Parameter, Program} from '../model/interface'
import type {Measures} from './measure'

/** Recalled, not documented, so passing it is a warning. */
const LIKELY_MAX_BYTES = 1_073_739_357

/** What stands between an interface and a Natural stub for it. */
export function stubLimits(program: Program, parameters: readonly Parameter[], measures: Measures): Diagnostic[] {
  const diagnostics = measures.fitsNatural ? [] : naturalLimits(parameters)
  const longest = Math.max(measures.sendLength, measures.receiveLength)
  if (!Number.isSafeInteger(longest))
    diagnostics.push(errorAt(program, 'limit-exceeded', `${program.name} is too large to measure`))
  else if (longest > LIKELY_MAX_BYTES)
    diagnostics.push(
      warningAt(program, 'rpc-length', `${program.name} needs more than 1 GB, which a remote call may refuse`),
    )
  return diagnostics
}
