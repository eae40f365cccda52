import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {table} from '../../cli/output/table'
import {wrapText} from '../../cli/output/wrap-text'
import {argument} from '../../cli/positional-argument'
import {messageTable} from '../../cli/topics/msg'
import {Failure} from '../../core/io/failure'
import {siteCatalogue} from '../../core/messages/site-messages'
import {parseClass} from '../../core/messages/typed-codes'

export default class List extends ErxCommand {
  static override summary = 'List the message classes, or the messages of one.'
  static override examples = ['erx msg list', 'erx msg list 1005']
  static override args = {class: argument({description: 'A class such as 1005, 7 or NAT.'})}

  protected async execute(): Promise<Outcome> {
    const {args} = await this.parse(List)
    const catalogue = siteCatalogue()
    const all = catalogue.all()
    const inClass = (name: string): typeof all =>
      all.filter((each) => each.class === name || catalogue.classNamed(each.class)?.class === name)
    if (args.class === undefined) {
      const classes = catalogue.classes.map((each) => ({...each, listed: inClass(each.class).length}))
      const rows = classes.map((each) => [
        each.class,
        each.listed,
        each.name + (each.unconfirmed ? ' (unconfirmed)' : ''),
        each.source,
      ])
      return {json: {classes, messages: all}, text: () => table(['Class', 'Listed', 'About', 'Raised by'], rows)}
    }
    const name = parseClass(args.class)
    const found = catalogue.classNamed(name)
    if (!found)
      throw new Failure('unknown-class', `class ${name} is not known to erx`, {
        hint: '"erx msg list" shows the known ones.',
      })
    const messages = inClass(name)
    return {
      json: {classes: [{...found, listed: messages.length}], messages},
      text: () => [
        {text: `Class ${found.class}: ${found.name}`, tone: 'bold'},
        ...wrapText(found.about, ''),
        '',
        ...(messages.length > 0 ? messageTable(messages) : ['No code of this class is listed.']),
      ],
    }
  }
}
