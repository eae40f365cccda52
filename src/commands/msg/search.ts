import {ErxCommand} from '../../cli/base-command'
import type {Outcome} from '../../cli/output/outcome'
import {argument} from '../../cli/positional-argument'
import {messageTable} from '../../cli/topics/msg'
import {search} from '../../core/messages/search'
import {siteCatalogue} from '../../core/messages/site-messages'

export default class Search extends ErxCommand {
  static override summary = 'Find messages by the words in them.'
  static override description =
    'Lists the messages that hold every word, those with the words in their title first. No match exits 1.'
  static override examples = ['erx msg search shared library']
  static override args = {words: argument({description: 'Words, or their beginnings.', required: true, multiple: true})}

  protected async execute(): Promise<Outcome> {
    const query = (await this.parse(Search)).args.words.join(' ')
    const messages = search(siteCatalogue(), query)
    if (messages.length > 0) return {json: {messages}, text: () => messageTable(messages)}
    return {
      json: {messages},
      text: () => [],
      failure: {code: 'nothing-selected', message: `no message holds all of "${query}"`, hint: 'Try fewer words.'},
    }
  }
}
