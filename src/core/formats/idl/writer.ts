import {SEAL_PLACEHOLDER, seal} from '../../io/generated-file'
import type {SourceFile} from '../../io/source-file'
import {DIRECTION_LABELS, type Library, type Parameter, shapeLabel} from '../../model/interface'
import {formatIdl} from './formatter'

/** By this line a server knows that the IDL alone would give it the wrong layout. Stored files hold it, so it never changes. */
export const MAPPING_MARK = 'erx-mapping: required'

export function requiresMapping({text}: SourceFile): boolean {
  return text.slice(0, 1000).includes(MAPPING_MARK)
}

/** A generated file, in the formatter's layout. `remarks` become its opening comment. */
export function writeIdl({name, programs}: Library, remarks: readonly string[]): string {
  const string = (text: string): string => `'${text.replace(/['\p{C}]/gu, '_')}'`
  const lines = [
    ...[...remarks, SEAL_PLACEHOLDER].map((remark) => `/* ${remark.replace(/\p{C}/gu, '?')}`),
    '',
    `library ${string(name)} is`,
    ...programs.flatMap((program) => [
      `program ${string(program.name)} is`,
      'define data parameter',
      ...itemLines(program.parameters, 1),
      'end-define',
    ]),
  ]
  return seal(formatIdl(lines.join('\n')))
}

function itemLines(parameters: readonly Parameter[], level: number): string[] {
  return parameters.flatMap((parameter) => {
    const shape = shapeLabel(parameter)
    const name = parameter.name.replace(/[^\p{L}\d_$#&@+/£-]/gu, '_').replace(/^(?=\d)/, '_')
    const words = [
      level,
      name,
      shape && `(${shape})`,
      parameter.aligned && 'aligned',
      level === 1 && DIRECTION_LABELS[parameter.direction],
    ]
    return [words.filter(Boolean).join(' '), ...itemLines(parameter.members, level + 1)]
  })
}
