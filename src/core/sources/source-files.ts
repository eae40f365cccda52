import {sep} from 'node:path'
import {IDL_FILE} from '../formats/idl/reader'
import {LIBRARY_ROOT} from '../formats/natural/layout'
import {NATURAL_FILE} from '../formats/natural/object'
import {TRANSFER_FILE} from '../formats/natural/transfer-file'
import {NaturalTree} from '../formats/natural/tree'
import type {Encoding} from '../io/encoding'
import {Failure} from '../io/failure'
import {displayPath, filesBelow, isFolder, isWithin} from '../io/find-files'
import {type Diagnostic, warningAt} from '../model/diagnostic'
import {append} from '../model/lists'
import {isOwnStubFile, kindByContent} from './file-kind'

/** What one path holds, by language. */
export interface SourceFiles {
  readonly natural: readonly string[]
  readonly idl: readonly string[]
  /** IDL files that give way to the Natural sources beside them. */
  readonly passedOver?: readonly string[]
  /** Files in the places of the output, which are expected to be erx's stubs. */
  readonly inOutput?: readonly string[]
  /** Stubs of erx count as input. */
  readonly stubsWanted?: boolean
  readonly warnings: readonly Diagnostic[]
}

/** Not worth opening: compiled objects and resources of Natural, and the usual files of other tools. */
const KNOWN_OTHER =
  /\.(N[GR].|png|jpe?g|gif|svg|ico|pdf|zip|jar|gz|class|java|[cm]?[jt]s|json|css|html|xml|so|dll|cbl|cpy|[sc]vm)$/i

const LOOK_ALIKES = {
  natural: 'Natural, but its name does not end in .NSN, .NSA or the like',
  idl: 'IDL, but its name does not end in .idl',
  'quoted-transfer': 'a transfer file, but other text comes first',
} as const

/** A folder gives its Natural sources; failing those its IDL files; failing those, stubs that erx wrote. */
export function sourceFilesOf(path: string, encoding?: Encoding, output?: string): SourceFiles {
  if (!isFolder(path)) {
    const isIdl = IDL_FILE.test(path) || (!NATURAL_FILE.test(path) && kindByContent(path, encoding) === 'idl')
    return isIdl
      ? {natural: [], idl: [path], warnings: []}
      : {natural: [path], idl: [], stubsWanted: true, warnings: []}
  }
  const skipped = output !== undefined && !isWithin(output, path) ? displayPath(output) + sep : undefined
  const {natural, idl, inOutput, warnings} = sortedFiles(path, encoding, skipped)
  const holdsInterfaces = (file: string): boolean =>
    !NATURAL_FILE.test(file) || (/[NA]$/i.test(file) && !isOwnStubFile(file, encoding))
  if (natural.some(holdsInterfaces)) return {natural, idl: [], passedOver: idl, inOutput, warnings}
  return idl.length > 0 ? {natural: [], idl, inOutput, warnings} : {natural, idl, stubsWanted: true, inOutput, warnings}
}

/** Every Natural object under some paths. Loose files take `library` as theirs. */
export function openNaturalTree(paths: readonly string[], encoding?: Encoding, library?: string): NaturalTree {
  const found = paths.map((path) => (isFolder(path) ? sortedFiles(path, encoding) : {natural: [path], warnings: []}))
  const files = found.flatMap(({natural}) => natural)
  if (files.length === 0) throw new Failure('no-input', `no Natural source in ${paths.join(', ')}`)
  const tree = NaturalTree.of(paths, files, encoding, library)
  append(
    tree.diagnostics,
    found.flatMap(({warnings}) => warnings),
  )
  return tree
}

function sortedFiles(
  folder: string,
  encoding?: Encoding,
  skipped?: string,
): Record<'natural' | 'idl' | 'inOutput', string[]> & {warnings: Diagnostic[]} {
  const files = {natural: [] as string[], idl: [] as string[], inOutput: [] as string[], warnings: [] as Diagnostic[]}
  for (const file of filesBelow(displayPath(folder), /./)) {
    if (skipped && file.startsWith(skipped) && isStubPlace(file, skipped)) files.inOutput.push(file)
    else if (NATURAL_FILE.test(file) || TRANSFER_FILE.test(file)) files.natural.push(file)
    else if (IDL_FILE.test(file)) files.idl.push(file)
    else if (!KNOWN_OTHER.test(file)) {
      const kind = kindByContent(file, encoding)
      if (kind === 'transfer') files.natural.push(file)
      else if (kind) files.warnings.push(lookAlike(file, kind))
    }
  }
  return files
}

/** It is not read, since it is as likely a backup or an excerpt as a source. */
function lookAlike(file: string, kind: keyof typeof LOOK_ALIKES): Diagnostic {
  return warningAt(file, 'file-passed-over', `this file looks like ${LOOK_ALIKES[kind]}, so it is not read`, {
    hint: 'To read it, name the file itself as a source.',
  })
}

/** `OUT/LIBRARY/NAME.NSN`, as opposed to real sources that an ill-chosen output folder happens to cover. */
function isStubPlace(file: string, output: string): boolean {
  return /^(?!SRC[\\/])[^a-z\\/]+[\\/][^a-z\\/]+\.NSN$/.test(file.slice(output.length)) && !file.includes(LIBRARY_ROOT)
}
