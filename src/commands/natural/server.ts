import type {Outcome} from '../../cli/output/outcome'
import {WrapperCommand, wrapperArgs, wrapperFlags} from '../../cli/topics/natural-wrapper'

export default class Server extends WrapperCommand {
  static override summary = 'Generate Natural server skeletons from IDL, each with a parameter data area.'
  static override description = 'The data area follows the IDL. A skeleton that someone filled in is never overwritten.'
  static override examples = ['erx natural server idl/orders.idl --layout project --out .']
  static override args = wrapperArgs
  static override flags = wrapperFlags

  protected async execute(): Promise<Outcome> {
    const {flags} = await this.parse(Server)
    return this.wrap('server', flags)
  }
}
