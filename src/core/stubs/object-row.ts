import {basename} from 'node:path'
import {openArrayWarnings} from '../formats/natural/limits'
import type {ParameterClauses} from '../formats/natural/parameter-clause'
import {type Diagnostic, diagnosticsOf, errorAt, isError, warningAt} from '../model/diagnostic'
import {type Program, isVariable, shapeLabel, transmitted} from '../model/interface'
import type {InterfaceSource, SourceLibrary} from '../sources/interface-source'
import {type Compression, type Measures, type Share, isReceived, isSent, measure, sharesOf} from './measure'
import type {FieldShare, ObjectRow} from './report'
import {type StubFile, stubFile} from './stub-file'
import {stubLimits} from './stub-limits'

export interface RowOptions {
  readonly compression: Compression
  readonly maxLength?: number
  readonly explain?: boolean
}

/** An interface that was read and measured. It keeps the stub's text and lets go of the source. */
export interface Examined {
  readonly name: string
  readonly path: string
  readonly row: ObjectRow
  readonly diagnostics: readonly Diagnostic[]
  readonly stub?: StubFile
}

/** Without `clauses`, it only measures. */
export function examine(
  source: InterfaceSource,
  library: SourceLibrary,
  options: RowOptions,
  clauses?: ParameterClauses,
): Examined {
  const {name, type, path} = source
  const {program, target, formatBuffer, diagnostics: found} = source.read()
  const parameters = program ? transmitted(program) : []
  const measures = program && measure(parameters, options.compression)
  const diagnostics =
    program && measures
      ? found.concat(
          stubLimits(program, parameters, measures),
          formatBufferChange(program, formatBuffer, measures),
          lengthLimit(program, measures, options.maxLength),
          clauses && measures.variable ? openArrayWarnings(parameters) : [],
        )
      : found
  // Spelled out, because spreading `measures` here took a tenth of a large run.
  const row: ObjectRow = {
    name,
    program: target?.program ?? name,
    type,
    source: path,
    sendLength: measures?.sendLength ?? null,
    receiveLength: measures?.receiveLength ?? null,
    compression: measures?.compression ?? options.compression,
    variable: measures?.variable ?? false,
    fields: measures?.fields ?? null,
    storageLength: measures?.storageLength ?? null,
    formatBuffer: measures?.formatBuffer ?? null,
    entryCount: measures?.entryCount ?? null,
    message: measures ? remarks(measures, options.compression) : '',
    failed: false,
    stub: undefined,
    shares:
      measures && options.explain
        ? sharesOf(parameters).map((share) => fieldShare(share, measures.compression))
        : undefined,
  }
  if (!clauses || !program || !measures || diagnostics.some(isError))
    return withFaults({name, path, row, diagnostics: []}, diagnostics)
  const stub = {
    library: target?.library ?? library.name,
    program: row.program,
    origin: basename(path),
    parameters: clauses.write(parameters),
    measures,
  }
  return {name, path, row, diagnostics, stub: stubFile(stub, program)}
}

/** An error among `faults` fails the object, and the first one becomes the row's message. */
export function withFaults(examined: Examined, faults: readonly Diagnostic[]): Examined {
  if (faults.length === 0) return examined
  const diagnostics = [...examined.diagnostics, ...faults]
  const error = diagnostics.find(isError)
  if (!error) return {...examined, diagnostics}
  return {
    ...examined,
    diagnostics,
    stub: undefined,
    row: {...examined.row, failed: true, message: `Error: ${error.message}`},
  }
}

export function withFailure(examined: Examined, error: unknown): Examined {
  return withFaults(examined, diagnosticsOf(error, examined.path))
}

function remarks({compression, variable}: Measures, requested: Compression): string {
  if (compression === requested) return variable ? 'Variable length' : ''
  return variable ? 'Compression=2, Variable length' : 'Compression=2'
}

function formatBufferChange(program: Program, own: string | undefined, {formatBuffer}: Measures): Diagnostic[] {
  if (own === undefined || own === formatBuffer) return []
  return [
    warningAt(
      program,
      'format-buffer-differs',
      `this stub sends the format buffer ${own}, and its parameters give ${formatBuffer}`,
    ),
  ]
}

function lengthLimit(
  program: Program,
  {sendLength, receiveLength, variable}: Measures,
  limit = Infinity,
): Diagnostic[] {
  const longest = Math.max(sendLength, receiveLength)
  if (longest <= limit) return []
  const message = `${program.name} needs ${variable ? 'at least ' : ''}${longest} bytes, over the limit of ${limit}`
  return [
    errorAt(program.parameters[0]?.source === program.source ? program.parameters[0] : program, 'max-length', message, {
      hint: '--explain shows what each field takes.',
    }),
  ]
}

function fieldShare({parameter, level, direction, entries, bytes}: Share, compression: Compression): FieldShare {
  return {
    name: parameter.name,
    level,
    type: shapeLabel(parameter),
    direction,
    entries,
    variable: isVariable(parameter),
    sendLength: entries.length + (isSent(direction, compression) ? bytes : 0),
    receiveLength: (compression === 1 ? 0 : entries.length) + (isReceived(direction, compression) ? bytes : 0),
  }
}
