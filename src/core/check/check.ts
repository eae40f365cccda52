import {readIdlFile} from '../formats/idl/reader'
import type {IdlFile} from '../formats/idl/syntax'
import {requiresMapping} from '../formats/idl/writer'
import {erxMappingOf} from '../formats/svm/erx-mapping'
import {INVALID_MAPPING, type MappingFile, MappingNeighbours} from '../formats/svm/mapping-file'
import {flavourOf, programId} from '../formats/svm/record'
import type {Encoding} from '../io/encoding'
import {type Diagnostic, errorAt} from '../model/diagnostic'
import type {Progress} from '../model/progress'
import {idsOfProgram, mappingOf} from '../sources/mappings'
import {idlRules} from './idl-rules'
import {TARGET_LIMITS, type Target} from './targets'

export interface CheckRequest {
  readonly files: readonly string[]
  readonly targets: readonly Target[]
  readonly encoding?: Encoding
  readonly progress?: Progress
}

export function checkIdl({files, targets, encoding, progress}: CheckRequest): {
  programs: number
  diagnostics: Diagnostic[]
} {
  const neighbours = new MappingNeighbours()
  let programs = 0
  const diagnostics = files.flatMap((path, index) => {
    progress?.('Checking', index + 1, files.length)
    const idl = readIdlFile(path, encoding)
    const all = idl.libraries.flatMap((library) => library.programs)
    programs += all.length
    const limits = targets.flatMap((target) =>
      all.flatMap((program) => (program.faults.length > 0 ? [] : TARGET_LIMITS[target](program))),
    )
    return [...idl.diagnostics, ...idlRules(idl), ...limits, ...mappingFaults(idl, neighbours, encoding)]
  })
  return {programs, diagnostics}
}

function mappingFaults(idl: IdlFile, neighbours: MappingNeighbours, encoding?: Encoding): Diagnostic[] {
  const {path} = idl.source
  const candidates = [neighbours.of(path, 'svm'), neighbours.of(path, 'cvm')]
  if (requiresMapping(idl.source) && candidates[0]?.length === 0) {
    return [
      errorAt(path, 'mapping-missing', 'this IDL file needs its mapping file, which is not beside it', {
        entirexCode: '10050118',
      }),
    ]
  }
  return candidates.flatMap((paths) => {
    const {file, diagnostics} = mappingOf(idl, paths, encoding)
    return [...diagnostics, ...(file && idl.diagnostics.length === 0 ? staleRecords(idl, file) : [])]
  })
}

/** Only erx's own records can be held against the parameters. */
function staleRecords({libraries}: IdlFile, {path, records}: MappingFile): Diagnostic[] {
  const programs = new Map(
    libraries.flatMap((library) =>
      library.programs.flatMap((program) => idsOfProgram(library, program).map((id) => [id, program] as const)),
    ),
  )
  return records.flatMap((record) => {
    const program = programs.get(programId(record.library, record.program))
    const mapping = program && !record.fault && flavourOf(record) === 'erx' ? erxMappingOf(record, program) : undefined
    if (typeof mapping !== 'string') return []
    return {
      ...errorAt(path, 'mapping-stale', `the mapping cannot be used: ${mapping}`, {
        hint: 'Extract or generate it again.',
        entirexCode: INVALID_MAPPING,
      }),
      line: record.line,
    }
  })
}
