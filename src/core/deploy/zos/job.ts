import {setTimeout as sleep} from 'node:timers/promises'
import {Failure} from '../../io/failure'
import {ConnectionFailure, timedOut} from './host'
import {type IdcamsResult, NEVER_LOADED, WARNING, conditionCodeIn, hasOpenCode} from './idcams'

/** What one look at a job finds: how it ended, or else the host's answer. */
export type JobStatus = {readonly ending: string} | {readonly pending: string}

/** A job that JES has taken, by either route. */
export interface SubmittedJob {
  readonly id: string
  status(): Promise<JobStatus>
  output(): Promise<string[]>
  /** A refusal is no failure: the output just stays. */
  purge(): Promise<unknown>
}

const COMPLAINT = /\b(IEF[A-Z]?\d{3}I|IGD\d{5}I|ICH408I)\b|ABEND|JCL ERROR/
/** Every job's log has these: start, allocation, disposition, accounting and end. */
const ROUTINE = /\bIEF(403|404|236|237|142|285|03[23]|37[3-6]|677)I\b/

/** Waits for a job that runs IDCAMS. Its output stays on the spool unless it went well. */
export async function resultOf(job: SubmittedJob, timeoutSeconds: number): Promise<IdcamsResult> {
  const ending = await endOf(job, timeoutSeconds)
  const output = await job.output()
  const code = conditionCodeIn(output)
  if (code === undefined || /ABEND|JCL error/i.test(ending)) {
    const reasons = output.filter((line) => COMPLAINT.test(line) && !ROUTINE.test(line)).slice(0, 6)
    throw new Failure('job-failed', `job ${job.id} failed: ${ending}`, {
      hint: [...reasons, 'Its output is kept on the spool.'].join('\n  '),
    })
  }
  const result = {code, output}
  // An empty cluster fails to open, and that is an answer like any other.
  if (code <= WARNING || hasOpenCode(result, NEVER_LOADED)) await job.purge()
  return result
}

async function endOf(job: SubmittedJob, timeoutSeconds: number): Promise<string> {
  const deadline = Date.now() + timeoutSeconds * 1000
  for (let pause = 50; ; pause = Math.min(pause * 2, 2000)) {
    const status = await statusOf(job)
    if ('ending' in status) return status.ending
    const left = deadline - Date.now()
    if (left <= 0) throw timedOut(`job ${job.id} did not end`, timeoutSeconds, status.pending)
    await sleep(Math.min(pause, left))
  }
}

/** While a job may still run, nothing may be tidied up or be said to be unchanged. */
async function statusOf(job: SubmittedJob): Promise<JobStatus> {
  try {
    return await job.status()
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error
    throw new ConnectionFailure(error.code, `${error.message}; job ${job.id} may still run`, error.details)
  }
}

export function noJobId(): Failure {
  return new Failure('job-failed', 'JES gave the job no id', {hint: 'Check the job card of the environment.'})
}
