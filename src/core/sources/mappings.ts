import type {IdlFile} from '../formats/idl/syntax'
import {type MappingFile, checkMappingFile} from '../formats/svm/mapping-file'
import {programId} from '../formats/svm/record'
import type {Encoding} from '../io/encoding'
import {type Diagnostic, errorAt} from '../model/diagnostic'
import type {Library, Program} from '../model/interface'

/** The ids under which a program's record can stand. Whether an alias is the key is not known. */
export function idsOfProgram(library: Library, program: Program): string[] {
  return spellingsOf(library).flatMap((libraryName) => spellingsOf(program).map((name) => programId(libraryName, name)))
}

export function programIdsOf({libraries}: IdlFile): Set<string> {
  return new Set(libraries.flatMap((library) => library.programs.flatMap((program) => idsOfProgram(library, program))))
}

/** A record holds bytes, so a name outside ASCII may be there in either encoding. */
function spellingsOf({name, alias}: Library | Program): string[] {
  const names = alias ? [name, alias] : [name]
  return /[^ -~]/.test(name + (alias ?? ''))
    ? names.flatMap((each) => [
        each,
        Buffer.from(each).toString('latin1'),
        Buffer.from(each.toUpperCase()).toString('latin1'),
      ])
    : names
}

/** The mapping file of an IDL file, checked in itself and against that IDL. `paths` are its candidates. */
export function mappingOf(
  idl: IdlFile,
  paths: readonly string[],
  encoding?: Encoding,
): {file?: MappingFile; diagnostics: Diagnostic[]} {
  const [path, rival] = paths
  if (path === undefined) return {diagnostics: []}
  if (rival)
    return {
      diagnostics: [
        errorAt(rival, 'mapping-ambiguous', `${path} and ${rival} both belong to ${idl.source.path}`, {
          hint: 'Remove one.',
        }),
      ],
    }
  const file = checkMappingFile(path, encoding)
  const ids = programIdsOf(idl)
  const strangers =
    idl.diagnostics.length > 0
      ? []
      : file.records.filter(({library, program, fault}) => !fault && !ids.has(programId(library, program)))
  const diagnostics = strangers.map(({library, program, line}) => ({
    ...errorAt(path, 'mapping-without-program', `${idl.source.path} has no program ${library}/${program}`, {
      hint: 'Generate the IDL file and its mapping together.',
    }),
    line,
  }))
  return {file, diagnostics: [...file.diagnostics, ...diagnostics]}
}
