import {Failure} from '../../io/failure'

export interface IdcamsResult {
  /** The highest condition code: 0 good, 4 warning, 8 partly failed, 12 failed, 16 severe. */
  readonly code: number
  readonly output: readonly string[]
}

/** The highest condition code at which the work was done. */
export const WARNING = 4

/** The VSAM open codes that erx can explain. */
export const NEVER_LOADED = 160
const IN_USE = 168
const NOT_REUSABLE = 232

/** A data set by its name, which IDCAMS then allocates exclusively, or by a DD statement of the job. */
export type Source = string | {readonly ddName: string}

/** One operand a line keeps each statement within columns 2 to 72. */
export function repro(from: Source, to: string, option?: 'REPLACE' | 'REUSE'): string[] {
  const input = typeof from === 'string' ? `INDATASET(${from})` : `INFILE(${from.ddName})`
  return [` REPRO ${input} -`, `   OUTDATASET(${to})${option ? ` ${option}` : ''}`]
}

export function listCatalog(name: string): string[] {
  return [` LISTCAT ENTRIES(${name}) ALL`]
}

/** A warning must not skip the statement: the run would still end with 4, and so pass for done. */
export function unlessFailed(statement: readonly string[]): string[] {
  return [` IF MAXCC LE ${WARNING} THEN -`, ...statement]
}

/** Nothing where the listing does not reach its last line. */
export function conditionCodeIn(output: readonly string[]): number | undefined {
  const code = /MAXIMUM CONDITION CODE WAS +(\d+)/.exec(output.join('\n'))?.[1]
  return code === undefined ? undefined : Number(code)
}

export function hasOpenCode({output}: IdcamsResult, code: number): boolean {
  return output.some((line) => Number(/IDC3351I.{0,132}OPEN RETURN CODE IS +(\d+)/.exec(line)?.[1]) === code)
}

/** A figure of LISTCAT's, such as `MAXLRECL------------4089`. The data component's comes first. */
export function attribute({output}: IdcamsResult, name: string): number | undefined {
  const value = new RegExp(`\\b${name}-+(\\d+)`).exec(output.join('\n'))?.[1]
  return value === undefined ? undefined : Number(value)
}

/** `ifInUse` is further advice for the case that another address space holds the cluster. */
export function idcamsFailure(
  result: IdcamsResult,
  {dataset, cicsFile}: {dataset: string; cicsFile: string},
  ifInUse: readonly string[] = [],
): Failure {
  if (hasOpenCode(result, IN_USE) || result.output.some((line) => /IKJ56225I|IKJ56241I/.test(line))) {
    const hint = [
      `Close it with CEMT SET FILE(${cicsFile}) CLOSED, deploy, and open it with CEMT SET FILE(${cicsFile}) OPEN ENABLED. A Batch or IMS server may hold it too.`,
      "Closing the file does not release a cluster that the region's own JCL allocates.",
      ...ifInUse,
    ].join('\n  ')
    return new Failure('container-in-use', `${dataset} is held open, probably by CICS`, {hint})
  }
  if (hasOpenCode(result, NOT_REUSABLE)) return notReusable(dataset)
  const messages = result.output
    .map((line) => line.trim().replace(/^[01](?=I)/, ''))
    .filter((line) => /^(IDC3|IKJ|IEC|ICH)/.test(line))
  return new Failure('idcams-failed', `IDCAMS ended with condition code ${result.code} on ${dataset}`, {
    hint: messages.slice(0, 8).join('\n  '),
  })
}

export function notReusable(dataset: string): Failure {
  return new Failure('container-not-reusable', `${dataset} cannot be reloaded, since it lacks the REUSE attribute`, {
    hint: `Its owner can allow that with ALTER ${dataset} REUSE.`,
  })
}
