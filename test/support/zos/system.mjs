// A stand-in for the parts of z/OS that erx uses, after IBM's documented rules. Its state is one JSON file,
// so that the FTP server, which is Python, can share it: `node system.mjs FILE` runs IDCAMS on stdin.
import {readFileSync, writeFileSync} from 'node:fs'
import {fileURLToPath} from 'node:url'

export const CLUSTER = 'ENTIREX.SVM.KSDS'

export function withState(file, work) {
  const state = JSON.parse(readFileSync(file, 'utf8'))
  const result = work(state)
  writeFileSync(file, JSON.stringify(state))
  return result
}

/** Records are EBCDIC, in hex, which sorts as the bytes do. */
const keyOf = (record) => record.slice(0, 510)

function repro(state, from, to, option, print) {
  const [source, target] = [state.sets[from], state.sets[to]]
  const refuse = (code) => print(12, `IDC3351I ** VSAM OPEN RETURN CODE IS ${code}`)
  if (!source || !target) return print(12, `IKJ56228I DATA SET ${source ? to : from} NOT IN CATALOG`)
  if (from === CLUSTER && !source.loaded) return refuse(160)
  if (to !== CLUSTER) {
    if (from === CLUSTER && ++state.unloads === state.intrudeAt)
      source.records = [...source.records, state.intruder].sort()
    target.records = [...source.records]
    return print(0, `IDC0005I NUMBER OF RECORDS PROCESSED WAS ${source.records.length}`)
  }
  if (state.heldByCics) return refuse(168)
  if (option === 'REUSE' && !target.reuse) return refuse(232)
  const records = new Map(option === 'REUSE' ? [] : target.records.map((record) => [keyOf(record), record]))
  let previous = ''
  for (const [index, record] of source.records.entries()) {
    if (index === state.failAfter) {
      delete state.failAfter
      print(12, 'IDC3351I ** VSAM I/O RETURN CODE IS 28')
      break
    }
    if (keyOf(record) <= previous) print(8, 'IDC3314I **RECORD OUT OF SEQUENCE')
    else if (record.length / 2 > target.lrecl) print(8, 'IDC3315I **INVALID RECORD LENGTH')
    else if (records.has(keyOf(record)) && option !== 'REPLACE') print(8, 'IDC3316I **DUPLICATE RECORD')
    else records.set(keyOf(record), record)
    previous = keyOf(record)
  }
  Object.assign(target, {records: [...records.values()].sort(), loaded: records.size > 0})
}

export function idcams(state, lines) {
  const output = []
  let rc = 0
  const print = (code, line) => {
    rc = Math.max(rc, code)
    output.push(line)
  }
  if (lines.some((line) => !line.startsWith(' ') || line.length > 72))
    print(12, 'IDC3203I STATEMENT OUTSIDE COLUMNS 2 TO 72')
  for (const statement of rc ? [] : lines.join('\n').replace(/-\n/g, '').split('\n')) {
    const [, condition, from, to, option] =
      /^ +(IF MAXCC = 0 THEN +)?REPRO INDATASET\((.+?)\) +OUTDATASET\((.+?)\) ?(\w*)$/.exec(statement) ?? []
    const {lrecl, reuse} = state.sets[CLUSTER]
    if (from) {
      if (!condition || rc === 0) repro(state, from, to, option, print)
    } else if (statement === ` LISTCAT ENTRIES(${CLUSTER}) ALL`)
      print(
        0,
        `KEYLEN---------------255  RKP--------------------0  MAXLRECL------------${lrecl}  ${reuse ? 'REUSE' : 'NOREUSE'}`,
      )
    else print(12, 'IDC3211I KEYWORD IS IMPROPER')
  }
  return {rc, output: [...output, `IDC0002I IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS ${rc}`]}
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(JSON.stringify(withState(process.argv[2], (state) => idcams(state, readFileSync(0, 'utf8').split('\n')))))
}
