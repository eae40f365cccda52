// A stand-in for JES: it interprets jobs whose steps run IDCAMS, and rejects all JCL that it does not know.
// `node jes.mjs FILE` submits the job on stdin.
import {readFileSync} from 'node:fs'
import {fileURLToPath} from 'node:url'
import {CLUSTER, allocate, idcams, withState} from './system.mjs'

const NAME = '[A-Z$#@][A-Z\\d$#@]{0,7}'
const KEYWORDS = {
  EXEC: /^PGM$/,
  DD: /^(\*|DUMMY|SYSOUT|DSN|DISP|SPACE|RECFM|LRECL|BLKSIZE|UNIT|VOL|STORCLAS|MGMTCLAS|DATACLAS)$/,
}
const HELD_CLASS = /\bMSGCLASS=X\b/

class JclError extends Error {}

function reject(message) {
  throw new JclError(message)
}

/** Joins continued statements, and gives each the in-stream lines that follow it. */
function statementsOf(lines) {
  const statements = []
  for (const line of lines) {
    const last = statements.at(-1)
    if (line.startsWith('//*') || line.startsWith('/*')) continue
    if (!line.startsWith('//')) (last?.text === '*' ? last.data : reject('IEFC019I MISPLACED DD STATEMENT')).push(line)
    else if (line.length > 71) reject('IEFC621I EXPECTED CONTINUATION NOT RECEIVED')
    else if (last?.text.endsWith(','))
      last.text += /^\/\/ {1,13}(\S.*)/.exec(line)?.[1] ?? reject('IEFC621I EXPECTED CONTINUATION NOT RECEIVED')
    else {
      const [, name, operation, text] =
        new RegExp(`^//(${NAME}) +(JOB|EXEC|DD)(?: +|$)(.*)`).exec(line) ?? reject('IEFC662I INVALID LABEL')
      statements.push({name, operation, text, data: []})
    }
  }
  return statements
}

function operandsOf({operation, text}) {
  const operands = text.match(/(?:\((?:[^()]|\([^()]*\))*\)|[^,(])+/g).map((each) => each.split(/=(.*)/))
  for (const [keyword] of operands)
    if (!KEYWORDS[operation]?.test(keyword)) reject(`IEFC630I UNIDENTIFIED KEYWORD ${keyword}`)
  return Object.fromEntries(operands.map(([keyword, value = true]) => [keyword, value]))
}

function stepsOf([card, ...statements]) {
  if (card?.operation !== 'JOB') reject('IEFC607I JOB HAS NO JOB STATEMENT')
  const steps = []
  for (const statement of statements) {
    const parsed = {...statement, ...operandsOf(statement)}
    if (statement.operation === 'EXEC') steps.push({...parsed, definitions: []})
    else (steps.at(-1) ?? reject('IEFC019I MISPLACED DD STATEMENT')).definitions.push(parsed)
  }
  return steps
}

function dataSetOf(state, {DUMMY, DSN, DISP, SPACE, LRECL, UNIT, VOL, STORCLAS, MGMTCLAS, DATACLAS}) {
  if (DUMMY) return {records: []}
  if (!new RegExp(`^${NAME}(\\.${NAME})*$`).test(DSN)) reject('IEF642I INCORRECT CHARACTER IN THE DSNAME FIELD')
  if (DISP === 'SHR' || DISP === 'OLD') return state.sets[DSN] ?? reject(`IEF212I ${DSN} - DATA SET NOT FOUND`)
  if (DISP !== '(NEW,CATLG)' || !SPACE) reject('IEF643I UNIDENTIFIED POSITIONAL PARAMETER IN THE DISP FIELD')
  if (state.sets[DSN]) reject(`IGD17101I DATA SET ${DSN} NOT DEFINED BECAUSE DUPLICATE NAME EXISTS IN CATALOG`)
  const placement = {
    unit: UNIT,
    volume: VOL?.replace('SER=', ''),
    storage: STORCLAS,
    management: MGMTCLAS,
    data: DATACLAS,
  }
  if (!allocate(state, DSN, Number(LRECL), placement)) reject('IEF210I UNIT FIELD SPECIFIES INCORRECT DEVICE NAME')
  return state.sets[DSN]
}

/** Gives nothing for a job that waits for a data set. */
function run(state, lines, files) {
  const steps = stepsOf(statementsOf(lines))
  const wantsCluster = steps.some(({definitions}) =>
    definitions.some(({DSN, DISP}) => DSN === CLUSTER && DISP !== 'SHR'),
  )
  if (wantsCluster && state.heldByCics) return undefined
  let highest = 0
  for (const step of steps) {
    if (step.PGM !== 'IDCAMS') return 'ABEND S806'
    const named = (wanted) => step.definitions.find(({name}) => name === wanted)
    if (!named('SYSPRINT')?.SYSOUT || !named('SYSIN')) return 'CC 0016'
    const allocated = step.definitions.filter(({DSN, DUMMY}) => DSN || DUMMY)
    const sets = Object.fromEntries(allocated.map((definition) => [definition.name, dataSetOf(state, definition)]))
    const {rc, output} = idcams(state, named('SYSIN').data, sets)
    files.push({ddname: 'SYSPRINT', lines: output})
    highest = Math.max(highest, rc)
  }
  return `CC ${String(highest).padStart(4, '0')}`
}

/** Runs the job at once. `statuses` is what one look after another finds; a system's first job is seen running. */
export function submit(state, text) {
  const lines = text.trimEnd().split(/\r?\n/)
  state.submitted = (state.submitted ?? 0) + 1
  const id = `JOB${String(state.submitted).padStart(5, '0')}`
  const log = ['IEF403I STARTED']
  const files = [{ddname: 'JESMSGLG', lines: log}]
  let retcode
  try {
    if (state.jclError) reject('IEFC605I UNIDENTIFIED OPERATION FIELD')
    retcode = state.hang ? undefined : run(state, lines, files)
  } catch (error) {
    if (!(error instanceof JclError)) throw error
    log.push(error.message, 'IEFC452I JOB NOT RUN - JCL ERROR')
    retcode = 'JCL ERROR'
  }
  const statuses = retcode ? [...(state.submitted === 1 ? ['ACTIVE'] : []), 'OUTPUT'] : ['INPUT']
  const name = lines[0].slice(2).split(' ')[0]
  return (state.jobs[id] = {id, name, statuses, retcode, files, held: HELD_CLASS.test(text) ? files.length : 0})
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  withState(process.argv[2], (state) => submit(state, readFileSync(0, 'utf8')))
