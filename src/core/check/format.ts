import {formatIdl} from '../formats/idl/formatter'
import {parseIdl} from '../formats/idl/parser'
import {writeAtomic} from '../io/atomic-write'
import type {Encoding} from '../io/encoding'
import {encodeSource, readSource} from '../io/source-file'
import {type Diagnostic, errorAt, forEachInput} from '../model/diagnostic'

/** Rewrites the files that are not in the one layout or, with `check`, reports them. Each keeps its encoding and line ends. */
export function formatFiles(
  paths: readonly string[],
  check: boolean,
  encoding?: Encoding,
): {files: string[]; diagnostics: Diagnostic[]} {
  const files: string[] = []
  const diagnostics = forEachInput(paths, (path) => {
    const source = readSource(path, encoding)
    const faults = parseIdl(source).diagnostics
    const text = faults.length > 0 ? source.text : formatIdl(source.text)
    if (text === source.text) return faults
    if (!check) writeAtomic(path, encodeSource(path, text, source.storage))
    files.push(path)
    let offset = 0
    while (text[offset] === source.text[offset]) offset++
    return check
      ? [errorAt({source, offset}, 'idl-format', 'the file is not formatted', {hint: 'Run "erx idl format".'})]
      : []
  })
  return {files, diagnostics}
}
