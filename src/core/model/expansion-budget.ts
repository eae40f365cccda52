import {MAX_EXPANDED_CHARACTERS} from '../io/limits'
import {type Position, failAt} from './diagnostic'

/**
 * The text that includes and replacements may go through for one object. Limits on their number and depth do not
 * suffice, since each can multiply the text of the one before.
 */
export class ExpansionBudget {
  private left = MAX_EXPANDED_CHARACTERS

  spend(characters: number, at: Position): void {
    this.left -= characters
    if (this.left < 0)
      failAt(
        at,
        'limit-exceeded',
        `includes and replacements go through more than ${MAX_EXPANDED_CHARACTERS / 2 ** 20} MB of text`,
      )
  }
}
