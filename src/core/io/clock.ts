import {UsageError} from './failure'

const YEAR_10000 = 253_402_300_800

/** `YYYY-MM-DD HH:MM:SS` in local time, or SOURCE_DATE_EPOCH in UTC where that is set. */
export function timestamp(): string {
  const epoch = process.env.SOURCE_DATE_EPOCH
  if (epoch && !(/^\d+$/.test(epoch) && Number(epoch) < YEAR_10000)) {
    throw new UsageError(`SOURCE_DATE_EPOCH must be seconds since 1970, not "${epoch}"`)
  }
  const now = new Date()
  const shown = epoch ? Number(epoch) * 1000 : now.getTime() - now.getTimezoneOffset() * 60_000
  return new Date(shown).toISOString().slice(0, 19).replace('T', ' ')
}

/** `YYYYMMDDhhmmsst` as `YYYY-MM-DDThh:mm:ss.t`, or nothing where there is no such moment. */
export function momentIn(digits: string): string | undefined {
  const text = digits.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d)$/, '$1-$2-$3T$4:$5:$6.$7')
  const time = Date.parse(`${text}Z`)
  return text !== digits && !Number.isNaN(time) && new Date(time).toISOString().startsWith(text) ? text : undefined
}
