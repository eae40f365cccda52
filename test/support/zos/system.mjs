// A stand-in for z/OS's data sets and IDCAMS, after IBM's documented rules and what other clients have recorded. Its
// state is one JSON file, so that the FTP server, which is Python, can share it. A test may set in it:
//
//   heldByCics         a region has the cluster allocated and open   shareOption1     and lets nobody else read it
//   failAfter          the next load breaks after so many records    cutAt            uploads lose what is past this
//   intrudeAt          that unload first adds the record `intruder`  warnOnUnload     an unload ends with code 4
//   noDefaults         a data set needs unit and volume, or a class  hang             no answer comes, no job ends
//   jclError           every job is rejected                         unlistedFor      so many looks miss a new job
//   listFails          a job's status cannot be had
//   FTP:     jesLevel, passwordExpired, siteKeeps (a SITE operand that is not taken)
//   z/OSMF:  basePath, oneTimePasscode, noCookie, sessionLasts (requests), takesSeconds, unauthorized, clientCertificate
import {readFileSync, writeFileSync} from 'node:fs'

export const CLUSTER = 'ENTIREX.SVM.KSDS'

export const newSystem = () => ({
  logons: 0,
  unloads: 0,
  jobs: {},
  sets: {[CLUSTER]: {records: [], lrecl: 4089, reuse: true, loaded: false}},
})

export function withState(file, work) {
  const state = JSON.parse(readFileSync(file, 'utf8'))
  const result = work(state)
  writeFileSync(file, JSON.stringify(state))
  return result
}

/** Makes an empty data set, unless the name is taken or the system cannot tell where to put it. */
export function allocate(state, name, lrecl, placement) {
  const placed = !state.noDefaults || placement.storage || (placement.unit && placement.volume)
  if (state.sets[name] || name.length > 44 || !placed) return false
  state.sets[name] = {records: [], lrecl}
  ;(state.placements ??= []).push(placement)
  return true
}

/** Records are EBCDIC, in hex, which sorts as the bytes do. */
const keyOf = (record) => record.slice(0, 510)

const openError = (print, code) => print(12, `IDC3351I ** VSAM OPEN RETURN CODE IS ${code}`)

/** INFILE and OUTFILE use what a DD statement allocated. INDATASET and OUTDATASET allocate exclusively, input too. */
function dataSetOf({state, files, print}, kind, name) {
  if (kind === 'FILE') return files[name] ?? print(12, `IDC3300I ERROR OPENING ${name}`)
  if (name === CLUSTER && state.heldByCics)
    return print(
      12,
      `IKJ56225I DATA SET ${name} ALREADY IN USE, TRY LATER+`,
      'IKJ56225I DATA SET IS ALLOCATED TO ANOTHER JOB OR USER',
    )
  return state.sets[name] ?? print(12, `IKJ56228I DATA SET ${name} NOT IN CATALOG`)
}

function repro(run, fromKind, from, toKind, to, option) {
  const {state, print} = run
  const source = dataSetOf(run, fromKind, from)
  const target = source && dataSetOf(run, toKind, to)
  if (!target) return
  if (target === state.sets[CLUSTER]) return load(run, source, target, option)
  if (source === state.sets[CLUSTER]) {
    if (state.heldByCics && state.shareOption1) return openError(print, 168)
    if (!source.loaded) return openError(print, 160)
    if (++state.unloads === state.intrudeAt) source.records = [...source.records, state.intruder].sort()
    if (state.warnOnUnload) print(4, 'IDC3351I ** VSAM OPEN RETURN CODE IS 118')
  }
  target.records = [...source.records]
  print(0, `IDC0005I NUMBER OF RECORDS PROCESSED WAS ${source.records.length}`)
}

function load({state, print}, source, target, option) {
  if (state.heldByCics) return openError(print, 168)
  if (option === 'REUSE' && !target.reuse) return openError(print, 232)
  const records = new Map(option === 'REUSE' ? [] : target.records.map((record) => [keyOf(record), record]))
  let previous = ''
  for (const [index, record] of source.records.entries()) {
    if (index === state.failAfter) {
      delete state.failAfter
      print(12, 'IDC3351I ** VSAM I/O RETURN CODE IS 28')
      break
    }
    if (keyOf(record) <= previous) print(8, 'IDC3314I **RECORD OUT OF SEQUENCE')
    else if (record.length / 2 > target.lrecl || record.length < 510) print(8, 'IDC3315I **INVALID RECORD LENGTH')
    else if (records.has(keyOf(record)) && option !== 'REPLACE') print(8, 'IDC3316I **DUPLICATE RECORD')
    else records.set(keyOf(record), record)
    previous = keyOf(record)
  }
  Object.assign(target, {records: [...records.values()].sort(), loaded: records.size > 0})
}

function listCatalog({state, print}, name) {
  if (!state.sets[name]) return print(4, `IDC3012I ENTRY ${name} NOT FOUND`)
  if (name !== CLUSTER) return print(0, `NONVSAM ------- ${name}`)
  const {lrecl, reuse} = state.sets[name]
  print(
    0,
    `KEYLEN---------------255  RKP--------------------0  MAXLRECL------------${lrecl}  ${reuse ? 'REUSE' : 'NOREUSE'}`,
  )
}

function remove({state, print}, name) {
  if (!state.sets[name]) return print(8, `IDC3012I ENTRY ${name} NOT FOUND`)
  delete state.sets[name]
}

function rename(run, name, newName) {
  const {sets} = run.state
  if (sets[newName]) return run.print(8, 'IDC3013I DUPLICATE DATA SET NAME')
  if (sets[name]) sets[newName] = sets[name]
  remove(run, name)
}

const COMMANDS = [
  [/^REPRO IN(FILE|DATASET)\((\S+)\) OUT(FILE|DATASET)\((\S+)\)(?: (REPLACE|REUSE))?$/, repro],
  [/^LISTCAT ENTRIES\((\S+)\)(?: ALL)?$/, listCatalog],
  [/^DELETE (\S+)(?: NONVSAM)?$/, remove],
  [/^ALTER (\S+) NEWNAME\((\S+)\)$/, rename],
]

/** Takes one statement off the queue, which may be a whole DO group, and carries it out if it is `live`. */
function execute(run, queue, live) {
  const statement = queue.shift()
  const [, variable, comparison, number, consequence] =
    /^IF (MAXCC|LASTCC) (=|LE) (\d+) THEN (.+)$/.exec(statement) ?? []
  if (variable) {
    queue.unshift(consequence)
    const value = run.codes[variable]
    return execute(run, queue, live && (comparison === '=' ? value === +number : value <= +number))
  }
  if (statement === 'DO') {
    while (queue.length > 0 && queue[0] !== 'END') execute(run, queue, live)
    return queue.shift() ?? run.print(16, 'IDC3207I REMAINDER OF COMMAND INPUT STREAM IGNORED')
  }
  if (!live) return
  if (statement === 'SET MAXCC = 0') return (run.codes.MAXCC = 0)
  run.codes.LASTCC = 0
  const [pattern, command] = COMMANDS.find(([each]) => each.test(statement)) ?? []
  if (command) command(run, ...pattern.exec(statement).slice(1))
  else run.print(12, 'IDC3211I KEYWORD IS IMPROPER')
}

/** `files` has the data set of each DD name. A request to z/OSMF has none. */
export function idcams(state, lines, files = {}) {
  const output = []
  const codes = {MAXCC: 0, LASTCC: 0}
  const print = (code, ...messages) => {
    for (const name of Object.keys(codes)) codes[name] = Math.max(codes[name], code)
    output.push(...messages)
  }
  if (lines.some((line) => !line.startsWith(' ') || line.length > 72))
    print(12, 'IDC3203I STATEMENT OUTSIDE COLUMNS 2 TO 72')
  const statements = codes.MAXCC ? [] : lines.join('\n').replace(/-\n/g, '').split('\n')
  const queue = statements.map((statement) => statement.trim().replace(/ +/g, ' '))
  while (queue.length > 0) execute({state, files, codes, print}, queue, true)
  const rc = codes.MAXCC
  return {rc, output: [...output, `IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS ${rc}`]}
}
