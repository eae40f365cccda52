import * as Flags from '@oclif/core/flags'
import type {Outcome} from '../../cli/output/outcome'
import {WrapperCommand, wrapperArgs, wrapperFlags} from '../../cli/topics/natural-wrapper'
import type {Compression} from '../../core/stubs/measure'

export default class Client extends WrapperCommand {
  static override summary = 'Generate Natural client stubs from IDL, each with a parameter data area.'
  static override description =
    'A caller declares the data area with LOCAL USING, and passes its fields in a CALLNAT of the stub.'
  static override examples = [
    'erx natural client idl/orders.idl --out client',
    'erx -natural:client /Shop/orders.idl -operationtype GET -targetlibrary SHOPCLT -layout project -folder /Shop',
  ]
  static override args = wrapperArgs
  static override flags = {
    ...wrapperFlags,
    compression: Flags.option({options: ['0', '1', '2'] as const})({summary: 'As for sgmass.', default: '1'}),
  }

  protected async execute(): Promise<Outcome> {
    const {flags} = await this.parse(Client)
    return this.wrap('client', flags, Number(flags.compression) as Compression)
  }
}
