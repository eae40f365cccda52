import * as v from 'valibot'
import {readIdlFile} from '../formats/idl/reader'
import {signatureOf} from '../formats/svm/erx-mapping'
import type {Encoding} from '../io/encoding'
import {UsageError} from '../io/failure'
import {InputFailure} from '../model/diagnostic'
import {type Program, transmitted} from '../model/interface'
import {listed} from '../model/wording'
import type {Call} from '../rpc/call'
import {parseExactJson} from '../rpc/exact-json'
import {checked} from '../rpc/protocol'
import {inputFromJson, valuesToJson, withNames} from '../rpc/values/json-values'
import type {Transport} from './transport'

export interface Callee {
  readonly library: string
  readonly program: Program
}

/** `name` is PROGRAM or LIBRARY/PROGRAM, or an alias, in any case. */
export function findCallee(idlPath: string, name: string, encoding?: Encoding): Callee {
  const {libraries, diagnostics} = readIdlFile(idlPath, encoding)
  if (diagnostics.length > 0) throw new InputFailure(diagnostics)
  const all = libraries.flatMap((library) => library.programs.map((program) => ({library: library.name, program})))
  const namesOf = ({library, program}: Callee): string[] =>
    [program.name, program.alias ?? []].flat().flatMap((each) => [each, `${library}/${each}`])
  const [found, rival] = all.filter((callee) =>
    namesOf(callee).some((each) => each.toUpperCase() === name.toUpperCase()),
  )
  if (found && !rival) return found
  const message = rival ? `${name} is in several libraries of ${idlPath}` : `${idlPath} has no program ${name}`
  throw new UsageError(
    message,
    `It has ${listed(all.map(({library, program}) => `${library}/${program.name}`))}.`,
    'unknown-program',
  )
}

/** Checks the input against the IDL. Without `timeout`, the server's own limit counts. */
export function prepareCall({library, program}: Callee, json: string, timeout?: number): Call {
  const parameters = transmitted(program)
  const values = inputFromJson(parameters, parseExactJson(json), 'names')
  return {
    library,
    program: program.name,
    signature: signatureOf(program),
    parameters: valuesToJson(parameters, values, 'out', 'positions'),
    timeout,
  }
}

/** The Out and In Out parameters, by name. */
export async function performCall(transport: Transport, {program}: Callee, call: Call): Promise<object> {
  const answer = await transport.request('call', call, {isOpenEnded: call.timeout === undefined})
  const {result} = checked(v.object({result: v.array(v.unknown())}), answer)
  return withNames(transmitted(program), result)
}
