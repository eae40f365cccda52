import type {SourceFile} from '../../io/source-file'
import type {ObjectType} from './object'
import {Scanner} from './scanner'

/** For a file whose name says nothing. The start of its text is enough. */
export function looksLikeNatural(source: SourceFile): boolean {
  const token = new Scanner(source)
  token.next()
  const isNext = (keyword: string): boolean => token.next() === 'word' && token.is(keyword)
  return (token.is('DEFINE') && isNext('DATA')) || /^.{0,8}\* >Natural Source Header/.test(source.text)
}

/** A data area ends with its END-DEFINE, and an object without parameters is taken for a program. */
export function typeByContent(source: SourceFile): ObjectType {
  const token = new Scanner(source)
  let hasParameters = false
  while (token.next() !== 'end' && !token.is('END-DEFINE')) hasParameters ||= token.is('PARAMETER')
  const isArea = token.next() === 'end'
  return hasParameters ? (isArea ? 'A' : 'N') : isArea ? 'L' : 'P'
}
