import {Failure} from '../../io/failure'

export interface IdcamsResult {
  /** The highest condition code: 0 good, 4 warning, 8 partly failed, 12 failed, 16 severe. */
  readonly code: number
  readonly output: readonly string[]
}

/** The VSAM open codes that erx can explain. */
export const NEVER_LOADED = 160
const IN_USE = 168
const NOT_REUSABLE = 232

/** One operand a line keeps each statement within columns 2 to 72. */
export function repro(from: string, to: string, option?: 'REPLACE' | 'REUSE'): string[] {
  return [` REPRO INDATASET(${from}) -`, `   OUTDATASET(${to})${option ? ` ${option}` : ''}`]
}

export function listCatalog(name: string): string[] {
  return [` LISTCAT ENTRIES(${name}) ALL`]
}

export function onlyIfClean(statement: readonly string[]): string[] {
  return [' IF MAXCC = 0 THEN -', ...statement]
}

export function idcamsStep(name: string, statements: readonly string[]): string[] {
  return [`//${name.padEnd(8)} EXEC PGM=IDCAMS`, '//SYSPRINT DD SYSOUT=*', '//SYSIN    DD *', ...statements, '/*']
}

/** Nothing where the listing does not reach its last line. */
export function conditionCodeIn(output: readonly string[]): number | undefined {
  const code = /MAXIMUM CONDITION CODE WAS +(\d+)/.exec(output.join('\n'))?.[1]
  return code === undefined ? undefined : Number(code)
}

export function openCode({output}: IdcamsResult): number | undefined {
  const code = /IDC3351I.*OPEN RETURN CODE IS +(\d+)/.exec(output.join('\n'))?.[1]
  return code === undefined ? undefined : Number(code)
}

/** A figure of LISTCAT's, such as `MAXLRECL------------4089`. The data component's comes first. */
export function attribute({output}: IdcamsResult, name: string): number | undefined {
  const value = new RegExp(`\\b${name}-+(\\d+)`).exec(output.join('\n'))?.[1]
  return value === undefined ? undefined : Number(value)
}

export function idcamsFailure(result: IdcamsResult, {dataset, cicsFile}: {dataset: string; cicsFile: string}): Failure {
  if (openCode(result) === IN_USE || result.output.some((line) => /IKJ56225I|IKJ56241I/.test(line))) {
    const hint = `Close it with CEMT SET FILE(${cicsFile}) CLOSED, deploy, and open it with CEMT SET FILE(${cicsFile}) OPEN ENABLED. A Batch or IMS server may hold it too.`
    return new Failure('container-in-use', `${dataset} is held open, probably by CICS`, {hint})
  }
  if (openCode(result) === NOT_REUSABLE) return notReusable(dataset)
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
