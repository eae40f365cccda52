import * as Flags from '@oclif/core/flags'
import {argument} from '../cli/args'
import {ErxCommand} from '../cli/base-command'
import {encodingFlag} from '../cli/flags'
import {explainedFailure} from '../cli/message-text'
import type {Outcome} from '../cli/outcome'
import {serverFlags, withServer} from '../cli/server-command'
import {readSource} from '../core/io/source-file'
import {findCallee, performCall, prepareCall} from '../core/rpc/client/call'

export default class Call extends ErxCommand {
  static override summary = 'Call a program on erx’s RPC server.'
  static override description = 'Checks the input against the IDL, and prints the Out and In Out parameters as JSON.'
  static override examples = [
    `erx call fixtures/example/example.idl CALC --data '{"Operator": "+", "Operand_1": 2, "Operand_2": 3}'`,
    'erx call invoice.idl INVOICE --server localhost:1971@RPC/SRV1/CALLNAT --data @request.json',
  ]
  static override args = {
    idl: argument({description: 'The IDL file.', required: true}),
    program: argument({description: 'PROGRAM, or LIBRARY/PROGRAM.', required: true}),
  }
  static override flags = {
    data: Flags.string({
      summary: 'The In and In Out parameters by name: JSON, @FILE, or @- for stdin.',
      helpValue: 'JSON',
      default: '{}',
    }),
    ...serverFlags,
    encoding: encodingFlag,
  }

  /** Here `--data` is the call's. */
  protected override get workspace(): string {
    return process.cwd()
  }

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Call)
    const callee = findCallee(this.path(args.idl), args.program, flags.encoding)
    const call = prepareCall(
      callee,
      flags.data.startsWith('@') ? readSource(flags.data.slice(1)).text : flags.data,
      flags.timeout,
    )
    try {
      const result = await withServer(flags, (transport) => performCall(transport, callee, call))
      return {json: {result}, text: () => [JSON.stringify(result, null, 2)]}
    } catch (error) {
      return explainedFailure(error)
    }
  }
}
