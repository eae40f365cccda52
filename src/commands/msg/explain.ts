import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {explanationLines, serverKindFlag} from '../../cli/topics/msg'
import {readSource} from '../../core/io/source-file'
import {explain} from '../../core/messages/explain'
import {siteCatalogue} from '../../core/messages/site-messages'
import {codesIn} from '../../core/messages/typed-codes'

export default class Explain extends ErxCommand {
  static override summary = 'Explain EntireX and Natural codes: the cause, and what to do.'
  static override description = 'A code that is not listed gets what its class means, and exit status 1.'
  static override examples = [
    'erx msg explain 10050082',
    'erx msg explain 1005/0082 --server natural',
    "erx msg explain 'Broker Error 0007 0007: Service not registered' NAT3148",
  ]
  static override args = {
    code: argument({
      description: '10050082, 1005 0082, NAT0082, 2150148, a pasted error line, or - for stdin.',
      required: true,
      multiple: true,
    }),
  }
  static override flags = {server: serverKindFlag}

  protected async execute(): Promise<Outcome> {
    const {args, flags} = await this.parse(Explain)
    const catalogue = siteCatalogue()
    const words = args.code.map((word) => (word === '-' ? readSource(word).text.trim() : word))
    const messages = codesIn(catalogue, words).map((code) => explain(catalogue, code, flags.server))
    const unlisted = messages.filter(({listed}) => !listed).map(({code}) => code)
    return {
      json: {messages},
      text: () =>
        messages.flatMap((message, index) => [...(index > 0 ? [''] : []), ...explanationLines(catalogue, message)]),
      failure:
        unlisted.length > 0
          ? {code: 'code-not-listed', message: `the catalogue does not list ${unlisted.join(', ')}`}
          : undefined,
    }
  }
}
