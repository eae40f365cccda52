import {looksLikeNatural} from '../formats/natural/source-kind'
import {isTransferFile, startsAsTransferFile} from '../formats/natural/transfer-file'
import {decodePage} from '../io/code-pages'
import type {Encoding} from '../io/encoding'
import {Failure} from '../io/failure'
import {statOf} from '../io/find-files'
import {readStart} from '../io/read-bytes'
import {type SourceFile, decodeSource} from '../io/source-file'
import {isOwnStub} from './own-stub'

export type FileKind = 'natural' | 'idl' | 'transfer' | 'quoted-transfer'

/** Whole 80-byte records. */
const SAMPLE_BYTES = 16_000
const IDL_START = /^(?:\s|(?:\/\*|\*)[^\n]*\n)*library\s+['"]/i

/** What a file looks like, whatever its name. */
export function kindByContent(path: string, encoding?: Encoding): FileKind | undefined {
  const sample = sampleOf(path, encoding)
  if (!sample) return hasBinaryTransferHeader(path) ? 'transfer' : undefined
  if (isTransferFile(sample)) return startsAsTransferFile(sample) ? 'transfer' : 'quoted-transfer'
  return IDL_START.test(sample.text) ? 'idl' : looksLikeNatural(sample) ? 'natural' : undefined
}

export function isOwnStubFile(path: string, encoding?: Encoding): boolean {
  const sample = sampleOf(path, encoding)
  return sample !== undefined && isOwnStub(sample)
}

/** Nothing for a file that is not text. The end of a sample may cut a character, so UTF-8 is never insisted on. */
function sampleOf(path: string, encoding?: Encoding): SourceFile | undefined {
  try {
    return decodeSource(path, startOf(path), encoding === 'utf-8' ? undefined : encoding)
  } catch (error) {
    if (error instanceof Failure) return undefined
    throw error
  }
}

/** Also behind a record descriptor word. Reading such a file then says what is wrong with it. */
function hasBinaryTransferHeader(path: string): boolean {
  try {
    const start = startOf(path).subarray(0, 12)
    return [start.toString('latin1'), decodePage(start, 'IBM-037')].some((text) => text.includes('*H**'))
  } catch (error) {
    if (error instanceof Failure) return false
    throw error
  }
}

/** A pipe can be read once only. */
function startOf(path: string): Buffer {
  return statOf(path)?.isFile() ? readStart(path, SAMPLE_BYTES) : Buffer.alloc(0)
}
