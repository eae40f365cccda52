import {Failure} from '../../io/failure'
import {FtpRefusal, type FtpSession, orRefusal} from './ftp-session'
import {type JobStatus, type SubmittedJob, noJobId} from './job'

/** Makes sure that a job with this card can be followed, before one is submitted. */
export async function prepareForJobs(session: FtpSession, user: string, jobCard: readonly string[]): Promise<void> {
  const status = await orRefusal(session.send('STAT', 'show its status'))
  if (typeof status === 'string' && /JESINTERFACELEVEL is 1\b/i.test(status))
    checkLevel1Name(user.toUpperCase(), jobCard)
  // Level 1 has no such filter, and a server that hides its level may refuse it.
  else await orRefusal(session.site('JESJOBNAME=*'))
}

/** A job of another name would run, but could never be listed or fetched. */
function checkLevel1Name(user: string, [first = '']: readonly string[]): void {
  const name = first.slice(2, first.indexOf(' '))
  if (name.slice(0, -1) === user) return
  const hint =
    user.length < 8
      ? `The name must be the user id and one more character. Start the job card with //${user}X JOB.`
      : 'The name must be the user id and one more character, so this user id needs a server at level 2.'
  throw new Failure('job-name', `at JES interface level 1, ${user} cannot follow a job named ${name}`, {hint})
}

export async function submitByFtp(session: FtpSession, jcl: readonly string[]): Promise<SubmittedJob> {
  // JES wants @ as X'7C', which it is not in every code page that the mappings may have.
  await session.site('FILETYPE=JES SBDATACONN=(IBM-037,ISO8859-1)')
  const id = /\b(JOB\d{5}|J\d{7})\b/.exec(await session.upload(jcl, 'ERX.JCL', 'submit a job'))?.[1]
  if (!id) throw noJobId()
  return {
    id,
    status: () => statusOf(session, id),
    output: () => outputOf(session, id),
    purge: () => orRefusal(session.send(`DELE ${id}`, `purge job ${id}`)),
  }
}

async function statusOf(session: FtpSession, id: string): Promise<JobStatus> {
  // JES may not know a job in the first moments. At level 1 the listing has all of the user's jobs.
  const listing = await orRefusal(session.list(id, 'list jobs'), ({status}) => status === 550)
  if (listing instanceof FtpRefusal) return {pending: listing.reply}
  const line = new RegExp(`${id} .*`).exec(listing)?.[0].trim() ?? 'a listing without the job'
  const ending = /\bOUTPUT\b(.*)/.exec(line)?.[1]
  return ending === undefined ? {pending: line} : {ending: ending.trim()}
}

async function outputOf(session: FtpSession, id: string): Promise<string[]> {
  const action = `fetch the output of job ${id}`
  const output = await orRefusal(session.download(`${id}.x`, action))
  if (!(output instanceof FtpRefusal)) return output
  const hint =
    'At JES interface level 1 only held output can be fetched. Name a held class as MSGCLASS in the job card.'
  throw new FtpRefusal(action, output.status, output.reply, hint)
}
