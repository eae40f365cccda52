import type {CallTarget} from '../formats/natural/client-stub'
import type {WrittenParameter} from '../formats/natural/parameter-clause'
import {MAX_COLUMNS, wrap} from '../formats/natural/writer'
import {SEAL_PLACEHOLDER, seal} from '../io/generated-file'
import {CLIENT_MARK, STUB_MARK} from '../sources/own-stub'
import {CONTROL_BLOCK_BYTES, type Measures} from './measure'

export interface Stub extends CallTarget {
  /** The base name of the file that it was made from. */
  readonly origin: string
  readonly parameters: readonly WrittenParameter[]
  readonly measures: Measures
  /** The data area that holds the parameters. Without one, the stub declares them. */
  readonly area?: string
  /** For the source header. */
  readonly codePage?: string
}

const PIECE = /.{1,40}/gsu
const STUBLESS_CALL = 15
const PROTOCOL_VERSION = 2000

/** The file that a stub was made from, as `stubSource` notes it. */
export function originOf(stubText: string): string | undefined {
  return /^\* Source: +(.+)/m.exec(stubText)?.[1]
}

export function originNote(fileName: string): string {
  return plain(fileName)
    .slice(0, MAX_COLUMNS - 11)
    .trim()
}

export function sourceHeader(codePage = ''): string[] {
  return ['* >Natural Source Header 000000', '* :Mode S', `* :CP ${codePage}`.trimEnd(), '* <Natural Source Header']
}

export function targetNote({library, program}: CallTarget): string {
  return plain(`${library}/${program}`)
    .slice(0, MAX_COLUMNS - 11)
    .trimEnd()
}

/** A subprogram that declares the RPC control block itself, and so needs none of the vendor's data areas. */
export function stubSource(stub: Stub): string {
  const {measures, parameters, area} = stub
  const own = freePrefix(parameters)
  const pieces = piecesOf(measures.formatBuffer)
  const lines = [
    ...sourceHeader(stub.codePage),
    `${area === undefined ? STUB_MARK : CLIENT_MARK} Change the source, not this stub.`,
    `* Source:  ${originNote(stub.origin)}`,
    `* Calls:   ${targetNote(stub)}`,
    `* Lengths: send ${measures.sendLength}, receive ${measures.receiveLength}${measures.variable ? ', at least' : ''}`,
    `* ${SEAL_PLACEHOLDER}`,
    'DEFINE DATA',
    ...(parameters.length === 0
      ? []
      : area
        ? [`PARAMETER USING ${area}`]
        : ['PARAMETER', ...parameters.map(({text}) => text)]),
    'LOCAL',
    ...localData(own, measures, pieces),
    'END-DEFINE',
    '*',
    `${own}VERSION := ${PROTOCOL_VERSION}`,
    `${own}ENTRIES := ${measures.entryCount}`,
    `RESET ${own}ERROR-NUMBER ${own}ERROR-LINE ${own}ERROR-LEVEL`,
    `RESET ${own}RESPONSE`,
    `${own}CALLER-LIBRARY := *LIBRARY-ID`,
    `${own}CALLER-PROGRAM := *PROGRAM`,
    `${own}USER := *USER`,
    `${own}COMPRESSION := '${measures.compression}'`,
    `${own}STEPLIB-SET := 'N'`,
    `${own}RESERVED := '3'`,
    ...pieces.map((piece, index) => `${own}FORMAT-${index + 1} := '${piece}'`),
    ...assignText(`${own}LIBRARY`, stub.library),
    ...assignText(`${own}PROGRAM`, stub.program),
    `${own}SEND := ${CONTROL_BLOCK_BYTES + measures.formatBuffer.length}`,
    `${own}RECEIVE := -1`,
    '*',
    ...wrap([
      `CALL 'NATGWRPC'`,
      `${own}FUNCTION`,
      `'C'`,
      ...['SEND', 'RECEIVE', 'REQUEST(*)', 'LIBRARY', 'PROGRAM'].map((name) => own + name),
    ]),
    `IF ${own}RECEIVE < 0`,
    ...wrap([`CALLNAT 'NATCLT4'`, ...parameters.map(({operand}) => operand)], '  '),
    'END-IF',
    'END',
  ]
  return seal(`${lines.join('\n')}\n`)
}

function localData(own: string, {formatBuffer}: Measures, pieces: readonly string[]): string[] {
  return [
    `1 ${own}REQUEST (A1/1:${CONTROL_BLOCK_BYTES + formatBuffer.length})`,
    `1 REDEFINE ${own}REQUEST`,
    `  2 ${own}VERSION (N4)`,
    `  2 ${own}ENTRIES (N8)`,
    `  2 ${own}ERROR-NUMBER (N5)`,
    `  2 ${own}ERROR-LINE (N4)`,
    '  2 FILLER 9X',
    `  2 ${own}ERROR-LEVEL (N2)`,
    `  2 ${own}CALLER-LIBRARY (A8)`,
    `  2 ${own}CALLER-PROGRAM (A8)`,
    `  2 ${own}USER (A16)`,
    '  2 FILLER 5X',
    `  2 ${own}RESPONSE (N4)`,
    `  2 ${own}COMPRESSION (A1)`,
    '  2 FILLER 21X',
    `  2 ${own}STEPLIB-SET (A1)`,
    `  2 ${own}RESERVED (A96)`,
    ...pieces.map((piece, index) => `  2 ${own}FORMAT-${index + 1} (A${piece.length})`),
    `1 ${own}FUNCTION (I4) INIT <${STUBLESS_CALL}>`,
    `1 ${own}SEND (I4)`,
    `1 ${own}RECEIVE (I4)`,
    `1 ${own}LIBRARY (A) DYNAMIC`,
    `1 ${own}PROGRAM (A) DYNAMIC`,
  ]
}

/** A prefix for the stub's own variables that no parameter has. */
function freePrefix(parameters: readonly WrittenParameter[]): string {
  let prefix = '#RPC-'
  const isTaken = ({name, memberNames}: WrittenParameter): boolean =>
    name.startsWith(prefix) || memberNames.some((each) => each.startsWith(prefix))
  for (let number = 2; parameters.some(isTaken); number++) prefix = `#RPC${number}-`
  return prefix
}

function piecesOf(text: string): string[] {
  return text.match(PIECE) ?? ['']
}

/** Natural joins literals that a hyphen links. A name cannot end the literal: IDL strings hold no apostrophe. */
function assignText(variable: string, text: string): string[] {
  const literals = piecesOf(plain(text).replace(/['"]/g, '?')).map((piece) => `'${piece}'`)
  return literals.map(
    (literal, index) =>
      `${index === 0 ? `${variable} :=` : '   '} ${literal}${index < literals.length - 1 ? ' -' : ''}`,
  )
}

function plain(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?')
}
