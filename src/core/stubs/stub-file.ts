import {encodePage} from '../io/code-pages'
import type {SourceFile} from '../io/source-file'
import type {Parameter, Program} from '../model/interface'
import {type Stub, stubSource} from './stub-source'

export interface StubFile {
  readonly text: string
  readonly encoding: 'utf-8' | 'windows-1252'
}

/** A stub with national letters is in the code page of its sources. If it cannot be, its header says that it is UTF-8. */
export function stubFile(stub: Stub, program: Program): StubFile {
  const text = stubSource(stub)
  if (isAscii(text)) return {text, encoding: 'utf-8'}
  const national = [...new Set(sourcesOf([program, ...program.parameters]))].filter((source) => !isAscii(source.text))
  const allIn = (encoding: string): boolean => national.every(({storage}) => storage.encoding === encoding)
  if (allIn('utf-8')) return {text, encoding: 'utf-8'}
  if (allIn('windows-1252') && !('missing' in encodePage(text, 'windows-1252'))) return {text, encoding: 'windows-1252'}
  return {text: stubSource({...stub, codePage: 'UTF-8'}), encoding: 'utf-8'}
}

export function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length
}

function sourcesOf(items: readonly (Program | Parameter)[]): SourceFile[] {
  return items.flatMap((item) => [item.source, ...('members' in item ? sourcesOf(item.members) : [])])
}
