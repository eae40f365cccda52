import type {Direction, Parameter} from '../../model/interface'

/** The direction that a comment states: the word alone, which a further comment may follow. */
export function directionIn(comment: string): Direction | undefined {
  return /^\s*(inout|in|out)\s*(?:$|\/\*|\*\/\s*$)/i.exec(comment)?.[1]?.toLowerCase() as Direction | undefined
}

/** The direction that the vendor's extractor, which seems to match a prefix, might take from other words. */
export function accidentalDirection(comment: string): Direction | undefined {
  return /^\s*(in(?!out)|out)/i.exec(comment)?.[1]?.toLowerCase() as Direction | undefined
}

/** BY VALUE stands on fields, so a group is passed by value where all its fields are. */
export function isPassedByValue({type, passing, members}: Parameter): boolean {
  return type ? passing === 'value' : members.every(isPassedByValue)
}
