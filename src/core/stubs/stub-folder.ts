import {readdirSync, realpathSync} from 'node:fs'
import {join} from 'node:path'
import {readIfPresent, writeAtomic} from '../io/atomic-write'
import {UsageError} from '../io/failure'
import {isFolder, statOf} from '../io/find-files'
import {generatedState, protectedCause} from '../io/generated-file'
import {failAt} from '../model/diagnostic'
import {STUB_MARK, targetOf} from '../sources/own-stub'
import {originOf} from './stub-source'

export type StubStatus = 'written' | 'unchanged'

export interface StubOutput {
  readonly folder: string
  /** Compare, and write nothing. */
  readonly check: boolean
  readonly force: boolean
}

/** The output folder during one run. */
export class StubFolder {
  private readonly claims = new Map<string, {readonly source: string; readonly seal: string}>()

  constructor(private readonly output: StubOutput) {
    if (statOf(output.folder)?.isDirectory() === false) throw new UsageError(`--out ${output.folder} is not a folder`)
  }

  get libraries(): string[] {
    return isFolder(this.output.folder) ? readdirSync(this.output.folder) : []
  }

  pathOf(library: string, name: string): string {
    return join(this.output.folder, library, `${name}.NSN`)
  }

  /** Throws an `InputFailure` where the stub may not be written or, under `check`, is not current. */
  put(path: string, text: string, source: string): StubStatus {
    const seal = /erx-checksum:\w+/.exec(text)?.[0] ?? text
    const claim = this.claims.get(path) ?? {source, seal}
    this.claims.set(path, claim)
    if (claim.seal !== seal) {
      failAt(
        source,
        'duplicate-object',
        `${path} is already the stub of ${claim.source}, which differs`,
        'Run each with its own --source and --out.',
      )
    }
    if (statOf(path) && realpathSync(path) === realpathSync(source)) {
      failAt(source, 'stub-is-input', 'the stub would replace its own source', 'Choose another folder with --out.')
    }

    const state = generatedState(path, text)
    if (state === 'current') return 'unchanged'
    if (this.output.check) {
      const missing = state === 'missing'
      failAt(
        missing ? source : path,
        missing ? 'stub-missing' : 'stub-stale',
        `stub ${path} is ${missing ? 'missing' : 'stale'}`,
        'Run sgmass without --check.',
      )
    }
    const cause = protectedCause(state)
    if (cause && !this.output.force) {
      failAt(path, 'stub-protected', `${path} ${cause}`, 'Move it away, or replace it with --force.')
    }
    const [before, after] = [state === 'stale' ? (readIfPresent(path)?.toString() ?? '') : text, text].map(targetOf)
    if (before && before.program.toUpperCase() !== after?.program.toUpperCase() && !this.output.force) {
      failAt(
        source,
        'stub-protected',
        `${path} is the stub of another program, ${before.program}`,
        'Give one of them an alias, or replace the stub with --force.',
      )
    }
    writeAtomic(path, text, {durable: false})
    return 'written'
  }

  /** The stubs of erx in a library's folder whose names are not among `known`. */
  others(library: string, known: ReadonlySet<string>): {name: string; path: string; origin: string}[] {
    const folder = join(this.output.folder, library)
    const names = isFolder(folder) ? readdirSync(folder).flatMap((file) => /^(.+)\.NSN$/.exec(file)?.[1] ?? []) : []
    return names
      .filter((name) => !known.has(name))
      .flatMap((name) => {
        const path = this.pathOf(library, name)
        const text = readIfPresent(path)?.toString() ?? ''
        return text.includes(STUB_MARK) ? [{name, path, origin: originOf(text) ?? ''}] : []
      })
  }
}
