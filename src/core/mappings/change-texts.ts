import * as v from 'valibot'
import {parseRecord} from '../formats/svm/record'
import type {Change} from './container'
import {changeOf, textsOf} from './plan'

/** Changes as they travel between erx's client and its server: the records of one key each. */
export const changeTextsSchema = v.array(v.object({before: v.array(v.string()), after: v.array(v.string())}))

type ChangeTexts = v.InferOutput<typeof changeTextsSchema>

export function toTexts(changes: readonly Change[]): ChangeTexts {
  return changes.map(({before, after}) => ({before: textsOf(before), after: textsOf(after)}))
}

export function fromTexts(texts: ChangeTexts): Change[] {
  return texts.map(({before, after}) => changeOf(before.map(parseRecord), after.map(parseRecord)))
}
