import fc from 'fast-check'
import {execFileSync} from 'node:child_process'
import {upTo} from './arbitraries'
import {read} from './files'

/** Lines in fixed format, from column 8. */
export const fixed = (text) => `${text.replace(/^\s*/gm, '       ')}\n`

export const cobolProgram = (name, {storage = '', linkage = '', using = '', code = ''}) =>
  fixed(`IDENTIFICATION DIVISION.\nPROGRAM-ID. ${name}.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n${storage}\nLINKAGE SECTION.\n${linkage}
    PROCEDURE DIVISION ${using && `USING\n${using}`}.\n${code}\nGOBACK.`)

/** The compiler's own list of data items. The size of a group that is a table is that of the whole table. */
export function compilerSymbols(cwd, ...args) {
  execFileSync('cobc', ['-fsyntax-only', '-std=ibm', '-ftsymbols', '-t', 'out.lst', ...args], {cwd, stdio: 'pipe'})
  return Array.from(read(cwd, 'out.lst').matchAll(/^(\d{5,}) +\S+ +(\d\d) +([\w-]+)/gm), ([, size, level, name]) => ({
    size: Number(size),
    level: Number(level),
    name,
  }))
}

/** The same view of erx's layout. */
export const asSymbols = (items) =>
  items.map(({level, name, length, occurs, usage}) => ({size: usage ? length : length * (occurs ?? 1), level, name}))

/** Every IDL type that COBOL can hold. */
export const cobolTypes = fc.oneof(
  fc.tuple(fc.constantFrom('A', 'AV', 'B', 'BV', 'U', 'UV'), upTo(20)).map((parts) => parts.join('')),
  fc.tuple(fc.constantFrom('K', 'KV'), fc.constantFrom(2, 8)).map((parts) => parts.join('')),
  fc
    .tuple(fc.constantFrom('N', 'NU', 'P', 'PU'), upTo(22), fc.constantFrom('', '.1', '.2', '.7'))
    .map((parts) => parts.join('')),
  fc.constantFrom('I1', 'I2', 'I4', 'F4', 'F8', 'D', 'T', 'L', 'P0.3'),
)

export const cobolDimensions = fc.constantFrom('', '', '', '/3', '/0:1,2', '/V4', '/V2,V3')
