import {Failure} from './failure'

/** A change failed, and is known to have left its target as it was. */
export class Refusal extends Failure {}
