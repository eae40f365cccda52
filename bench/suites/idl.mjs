import {join} from 'node:path'
import {compare, erx, time, writeFile} from '../harness.mjs'

const BUF = '@bufbuild/buf@1.76.0'
const TYPES = [
  ['A20', 'string'],
  ['I4', 'int32'],
  ['P7.2', 'double'],
  ['L', 'bool'],
  ['B16', 'bytes'],
  ['A8/V', 'repeated string'],
]
const range = (count, make) => Array.from({length: count}, (_, index) => make(index)).join('')

/** The same services twice: 20 calls a file, each with a request and a reply of 10 commented fields. */
function sources(n) {
  const idlGroup = (name, direction) =>
    `    1 ${name} ${direction}\n${range(10, (f) => `      2 field_number_${f} (${TYPES[f % 6][0]}) /* note ${f}\n`)}`
  const message = (name) =>
    `message ${name} {\n${range(10, (f) => `  ${TYPES[f % 6][1]} field_number_${f} = ${f + 1}; // note ${f}\n`)}}\n`
  return {
    idl: `library 'LIB${n}' is\n${range(20, (p) => `program 'Call${p}' is\n  define data parameter\n${idlGroup('request', 'In')}${idlGroup('reply', 'Out')}  end-define\n`)}`,
    proto: `syntax = "proto3";\npackage lib${n};\n${range(20, (p) => message(`Request${p}`) + message(`Reply${p}`))}service Calls {\n${range(20, (p) => `  rpc Call${p}(Request${p}) returns (Reply${p});\n`)}}\n`,
  }
}

export default function* idl(cwd) {
  const bytes = {idl: 0, proto: 0}
  for (let n = 0; bytes.idl < 20e6; n++) {
    for (const [kind, text] of Object.entries(sources(n))) {
      writeFile(join(cwd, kind, `lib${n}/calls.${kind}`), text)
      bytes[kind] += text.length
    }
  }
  time(['npm', 'install', '--prefix', cwd, '--no-save', '--no-audit', BUF], {env: process.env})
  const buf = () => time([join(cwd, 'node_modules/.bin/buf'), 'build', 'proto'], {cwd})
  const {value, detail} = compare(() => time(erx('idl', 'check', 'idl'), {cwd}), buf, 3)
  yield {
    title: 'idl check, 20 MB: bytes a second / buf build',
    atLeast: 5,
    value: bytes.idl / bytes.proto / value,
    detail,
  }
}
