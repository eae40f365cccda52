import {join} from 'node:path'
import {coldStart, compare, erx, nodeScript, peakMegabytes, time, writeFile} from '../harness.mjs'

const READ_AND_SPLIT = `
  const fs = require('fs'), root = process.argv[1]
  for (const entry of fs.readdirSync(root, {recursive: true, withFileTypes: true}))
    if (entry.isFile()) fs.readFileSync(entry.parentPath + '/' + entry.name, 'utf8').split('\\n')`

const TYPES = ['A20', 'N7.2', 'I4', 'P9.2', 'A8/1:10', 'D', 'L', 'B16']
const HEADER = ['* >Natural Source Header 000000', '* :Mode S', '* :CP', '* <Natural Source Header']
const range = (count, make) => Array.from({length: count}, (_, index) => make(index))
const fields = (count, level, seed) =>
  range(count, (n) => `${level} #FIELD-${level}-${n} (${TYPES[(seed + n) % TYPES.length]})`)

/** Subprograms of 200 lines, each with two of the shared PDAs, five parameters of its own and 25 local fields. */
function project(root, subprograms) {
  const areas = subprograms / 5
  const write = (path, lines) => writeFile(join(root, 'Natural-Libraries/APP', path), `${lines.join('\r\n')}\r\n`)
  for (let n = 0; n < areas; n++) {
    write(`Parameter Data Areas/A${n}.NSA`, [
      'DEFINE DATA PARAMETER',
      `1 AREA-${n} /* INOUT`,
      ...fields(15, 2, n),
      'END-DEFINE',
    ])
  }
  for (let n = 0; n < subprograms; n++) {
    const uses = [n, n * 7 + 1].map((area) => `PARAMETER USING A${area % areas}`)
    const head = [
      ...HEADER,
      'DEFINE DATA',
      ...uses,
      'PARAMETER',
      ...fields(5, 1, n),
      'LOCAL',
      '1 #WORK',
      ...fields(25, 2, n),
      'END-DEFINE',
    ]
    const body = range(199 - head.length, (line) => `  COMPRESS 'step ${line}' #FIELD-2-1 INTO #FIELD-2-0 /* note`)
    write(`Subprograms/S${n}.NSN`, [...head, ...body, 'END'])
  }
  return root
}

export default function* stubs(scratch) {
  yield {
    title: 'cold start: csmass on three files / node -e 0',
    atMost: 4,
    ...coldStart('csmass', '--source', 'fixtures/sagtest'),
  }

  const [small, large] = [1000, 10_000].map((count) => project(join(scratch, String(count)), count))
  const csmass = (root) => () => time(erx('csmass', '--source', root))
  yield {
    title: 'csmass, 10,000 subprograms / reading and splitting them',
    atMost: 3,
    ...compare(csmass(large), () => time(nodeScript(READ_AND_SPLIT, large))),
  }
  yield {
    title: 'csmass, 10,000 subprograms: peak MB',
    atMost: 400,
    ...peakMegabytes(erx('csmass', '--source', large), scratch),
  }
  yield {title: 'csmass, 10,000 subprograms / 1,000', atMost: 12, ...compare(csmass(large), csmass(small))}
}
