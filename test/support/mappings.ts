import {idlProgram} from './arbitraries'

/** A record in the vendor's envelope. */
export function record(library, program, data = '*FA*MA8,0.', time = '202302061550089') {
  const digits = (number) => String(number).padStart(8, '0')
  const sections = digits(4) + digits(data.length - 4) + '0'.repeat(32)
  return `M${library.padEnd(127)}${program.padEnd(127)}01*BMF*        N  SFE${time}${' '.repeat(17)}${digits(data.length)}${sections}1110${'SV0110.9.0'.padEnd(32)}${data}`
}

export const lines = (...records) => Buffer.from(records.map((text) => `${text}\n`).join(''), 'latin1')

export const idlOf = (library, ...programs) =>
  `library '${library}' is\n${programs.map((name) => idlProgram('1 a (A8)', name)).join('')}`

export const actions = ({json}) => json.changes.map(({action, library, program}) => `${action} ${library}/${program}`)

export const configWith = (environment) => ({'erx.config.json': JSON.stringify({environments: {e: environment}})})
