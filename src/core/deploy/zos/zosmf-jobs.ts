import * as v from 'valibot'
import {type JobStatus, type SubmittedJob, noJobId} from './job'
import type {ZosmfSession} from './zosmf-session'

const JCL_AS_TEXT = {
  'Content-Type': 'text/plain; charset=UTF-8',
  'X-IBM-Intrdr-Mode': 'TEXT',
  'X-IBM-Intrdr-Recfm': 'F',
  'X-IBM-Intrdr-Lrecl': '80',
}

const jobName = v.pipe(v.string(), v.regex(/^[A-Z\d$#@]{1,8}$/))
const submitted = v.object({jobname: jobName, jobid: jobName})
const spoolFiles = v.array(v.object({id: v.number()}))

export async function submitByZosmf(session: ZosmfSession, jcl: readonly string[]): Promise<SubmittedJob> {
  const answer = await session.send('PUT', 'restjobs/jobs', JCL_AS_TEXT, `${jcl.join('\n')}\n`)
  const job = answer.expectSuccess('submit a job', 'Check the job card of the environment.').json
  if (!v.is(submitted, job)) throw noJobId()
  // Not the URL in the answer, which knows nothing of a gateway.
  const path = `restjobs/jobs/${encodeURIComponent(job.jobname)}/${encodeURIComponent(job.jobid)}`
  return {
    id: job.jobid,
    status: () => statusOf(session, path),
    output: () => outputOf(session, path, job.jobid),
    purge: () => session.send('DELETE', path),
  }
}

async function statusOf(session: ZosmfSession, path: string): Promise<JobStatus> {
  const answer = await session.send('GET', path)
  // JES may not know a job in the first moments.
  if (answer.status === 400 || answer.status === 404) return {pending: [answer.codes, ...answer.explanation].join('; ')}
  const [status = 'no status', ending = 'it has no return code'] = answer
    .expectSuccess('give the status of a job')
    .linesOf('status', 'retcode')
  return status === 'OUTPUT' ? {ending} : {pending: status}
}

async function outputOf(session: ZosmfSession, path: string, id: string): Promise<string[]> {
  const action = `fetch the output of job ${id}`
  const listing = await session.send('GET', `${path}/files`)
  const files = listing.expectSuccess(action).json
  if (!v.is(spoolFiles, files)) throw listing.refusal(action, 'The answer is no list of spool files.')
  const texts: string[] = []
  for (const file of files) {
    const answer = await session.send('GET', `${path}/files/${file.id}/records`)
    texts.push(answer.expectSuccess(action).body.toString())
  }
  return texts.flatMap((text) => text.split(/\r?\n/))
}
