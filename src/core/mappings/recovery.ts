import {Failure} from '../io/failure'
import {listed} from '../model/wording'
import type {Change, ConflictChoice, Recovery} from './container'
import {nameOf, namesOf} from './plan'

export function requireNoConflict({conflicts, journal}: Recovery): void {
  if (conflicts.length === 0) return
  throw new Failure(
    'recovery-conflict',
    `a deployment was interrupted, and ${listed(conflicts)} changed after it; nothing was changed`,
    {
      hint: `Its journal is ${journal}. Deploy with --on-conflict keep to leave that as it is and finish the rest, or with --on-conflict overwrite to finish it all.`,
    },
  )
}

/** `disputed` leads from the container as `keep` leaves it to the container as `overwrite` does. */
export function decided(disputed: readonly Change[], choice?: ConflictChoice): Pick<Recovery, 'kept' | 'overwritten'> {
  return choice === 'keep' ? {kept: disputed} : choice === 'overwrite' ? {overwritten: disputed} : {}
}

export function recoveryNotice({outcome, changes}: Recovery): string {
  return `An interrupted deployment was ${outcome}${changes.length > 0 ? `, which changed ${namesOf(changes)}` : ''}.`
}

/** For a run that only reads. */
export function unfinishedNotice({changes, conflicts}: Recovery): string {
  const open = [...changes.map(nameOf), ...conflicts]
  return `A deployment is under way or was interrupted${open.length > 0 ? `, and ${listed(open)} may yet change` : ''}. The next one settles it.`
}
