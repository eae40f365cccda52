import {readdirSync, realpathSync} from 'node:fs'
import {readIfPresent, writeAtomic} from '../io/atomic-write'
import {encode} from '../io/encoding'
import {isFolder, statOf} from '../io/find-files'
import {generatedState, protectedCause} from '../io/generated-file'
import {readSource} from '../io/source-file'
import {failAt} from '../model/diagnostic'
import {isOwnStubFile} from '../sources/file-kind'
import {STUB_MARK, targetOf} from '../sources/own-stub'
import type {StubFile} from './stub-file'
import {originOf} from './stub-source'
import {type Destination, TargetLibrary, librariesFolder} from './target-library'

export type StubStatus = 'written' | 'unchanged'

export interface StubOutput extends Destination {
  /** Compare, and write nothing. */
  readonly check: boolean
  readonly force: boolean
}

export interface OtherStub {
  readonly name: string
  readonly path: string
  readonly origin: string
  readonly calls?: string
}

const SERVER_HINT =
  'In one library, the stub would take the place of that object. Choose another with --target-library or --out, or use --force.'

/** The stubs of one library of the output, during one run. */
export class StubFolder {
  readonly library: TargetLibrary
  private readonly claims = new Map<string, {readonly source: string; readonly seal: string}>()

  constructor(
    name: string,
    private readonly output: StubOutput,
  ) {
    this.library = new TargetLibrary(name, output)
  }

  static librariesIn(output: Destination): string[] {
    const folder = librariesFolder(output)
    return isFolder(folder) ? readdirSync(folder) : []
  }

  /** Throws an `InputFailure` where the stub may not be written or, under `check`, is not current. */
  put(name: string, {text, encoding}: StubFile, source: string, isServerHere: boolean): StubStatus {
    const {library, output} = this
    const path = library.pathOf(name)
    const claim = this.claim(name, text, source)
    if (claim === 'copy') return 'unchanged'
    const isNew = claim === 'first' && library.filesNamed(name).length === 0
    const state = isNew ? 'missing' : generatedState(path, text, encoding)
    if (state === 'current') return 'unchanged'
    if (state !== 'missing' && realpathSync(path) === realpathSync(source))
      failAt(source, 'stub-is-input', 'the stub would replace its own source', 'Choose another folder with --out.')
    if (output.check) {
      const cause = state === 'missing' ? 'missing' : 'stale'
      failAt(
        state === 'missing' ? source : path,
        `stub-${cause}`,
        `stub ${path} is ${cause}`,
        'Run sgmass without --check.',
      )
    }
    if (!output.force) {
      const cause = protectedCause(state)
      if (cause) failAt(path, 'stub-protected', `${path} ${cause}`, 'Move it away, or replace it with --force.')
      if (state === 'stale') requireSameProgram(path, text, source)
      requireNoServer(library, name, source, isServerHere)
    }
    library.makeFolder()
    writeAtomic(path, encoding === 'utf-8' ? text : encode(text, encoding, path), {durable: false, isNew})
    return 'written'
  }

  /** The files of the stubs that this run has dealt with. */
  get paths(): string[] {
    return Array.from(this.claims.keys(), (name) => this.library.pathOf(name))
  }

  /** The stubs of sgmass whose names are not among `known`. */
  others(known: ReadonlySet<string>): OtherStub[] {
    return [...this.library.objectNames].flatMap((name) => {
      const path = this.library.pathOf(name)
      const text = known.has(name) || !statOf(path)?.isFile() ? '' : (readIfPresent(path)?.toString() ?? '')
      return text.includes(STUB_MARK) ? {name, path, origin: originOf(text) ?? '', calls: targetOf(text)?.library} : []
    })
  }

  /** Two sources may give one stub. A `copy` differs from the stub on disk only in the name of its source. */
  private claim(name: string, text: string, source: string): 'first' | 'repeated' | 'copy' {
    const seal = /(?<=erx-checksum:)\w+/.exec(text)?.[0] ?? text
    const earlier = this.claims.get(name)
    if (!earlier) this.claims.set(name, {source, seal})
    if (!earlier || earlier.seal === seal) return earlier ? 'repeated' : 'first'
    const path = this.library.pathOf(name)
    if (statOf(path)?.isFile() && withoutOrigin(readSource(path).text) === withoutOrigin(text)) return 'copy'
    const message = `${path} is already the stub of ${earlier.source}, which differs`
    return failAt(source, 'duplicate-object', message, 'Run each with its own --source and --out.')
  }
}

function withoutOrigin(stub: string): string {
  return stub.replace(/^\* (Source|erx-checksum):.*/gm, '')
}

/** `isServerHere`: the library has the name of the one that the server was read from. */
export function requireNoServer(
  library: TargetLibrary,
  name: string,
  source: string,
  isServerHere = false,
  type: 'N' | 'A' = 'N',
): void {
  const server =
    library.rivalsOf(name, type).find((file) => !isOwnStubFile(file)) ?? (isServerHere ? source : undefined)
  if (server)
    failAt(
      source,
      'stub-hides-server',
      `library ${library.name} would have two objects named ${name}: it holds ${server}`,
      SERVER_HINT,
    )
}

function requireSameProgram(path: string, text: string, source: string): void {
  const [before, after] = [readSource(path).text, text].map(targetOf)
  if (!before || before.program.toUpperCase() === after?.program.toUpperCase()) return
  const hint = 'Give one of them an alias, or replace the stub with --force.'
  failAt(source, 'stub-protected', `${path} is the stub of another program, ${before.program}`, hint)
}
