import type {IdlFile} from '../formats/idl/syntax'
import {type MappingFile, checkMappingFile} from '../formats/svm/mapping-file'
import {programId} from '../formats/svm/record'
import type {Encoding} from '../io/encoding'
import {type Diagnostic, errorAt} from '../model/diagnostic'

/** The ids under which records for an IDL file's programs can stand. Whether an alias is the key is not known. */
export function programIdsOf({libraries}: IdlFile): Set<string> {
  const ids = new Set<string>()
  // A record holds bytes, so a name outside ASCII may be there in either encoding.
  const spellings = (...names: (string | undefined)[]): string[] =>
    names.flatMap((name) =>
      name
        ? /[^ -~]/.test(name)
          ? [name, ...[name, name.toUpperCase()].map((each) => Buffer.from(each).toString('latin1'))]
          : name
        : [],
    )
  for (const library of libraries) {
    for (const libraryName of spellings(library.name, library.alias)) {
      for (const program of library.programs)
        for (const name of spellings(program.name, program.alias)) ids.add(programId(libraryName, name))
    }
  }
  return ids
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
