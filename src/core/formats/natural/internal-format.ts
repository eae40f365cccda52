import {SourceFile} from '../../io/source-file'
import {failAt} from '../../model/diagnostic'
import {withoutMargin} from './scanner'

const EXPORT_HINT = 'Save the data area as DEFINE DATA text, as NaturalONE does.'

// Kind, flags, filler, format, length, REDEFINE mark, level, name, then bounds and a comment.
const FIELD_LINE =
  /^\*\*D([FKSR])[R ][IB ][\d ] {7}[\d ]{4}([A-Z ])([\d., ]{4})([R ])(\d)(.{32}) *(?:(\([^)]*\)) *)?(\/\*.*)?$/
const DYNAMIC_LINE = /^\*\*DE[\d ]+DY *$/

/** The data area editor's column format. Every line looks like a comment, so it would pass for an empty area. */
export function isInternalFormat({text}: SourceFile): boolean {
  return /^(?:.{4})?(?:\*\*|\/\*)(?:D[FKSRV][R ]|C {3})/m.test(text) && !/^(?:.{4})?[ \t]*DEFINE\s+DATA\b/im.test(text)
}

/** The same area as DEFINE DATA text, line for line. Whatever the known columns do not explain is refused. */
export function decodeInternalFormat(source: SourceFile): SourceFile {
  const {code, margin} = withoutMargin(source.text)
  let offset = 0
  let fields = 0
  const lines = code.split('\n').map((whole) => {
    const at = {source, offset}
    offset += whole.length + 1
    const line = whole.slice(margin).trimEnd()
    if (/^(\*\*[CIH]|\/\*C|\* |\/\* |\*$|$)/.test(line)) return ''
    if (DYNAMIC_LINE.test(line)) return 'DYNAMIC'
    const match = FIELD_LINE.exec(line.padEnd(57))
    if (!match)
      failAt(
        at,
        'natural-internal-format',
        'the data area is in the internal format, and this kind of line cannot be decoded',
        EXPORT_HINT,
      )
    fields++
    const [, kind, format = '', length = '', , level = '', name = '', bounds, comment = ''] = match
    if (kind === 'R') return `${level} REDEFINE ${name.trim()}`
    const shape = [(format + length).replaceAll(' ', ''), bounds?.slice(1, -1)].filter(Boolean).join('/')
    return `${level} ${name.trim()} ${shape && `(${shape})`} ${comment}`
  })
  if (fields === 0)
    failAt(
      source.path,
      'natural-internal-format',
      'the data area is in the internal format, and shows no field that can be decoded',
      EXPORT_HINT,
    )
  return new SourceFile(
    source.path,
    `DEFINE DATA PARAMETER ${lines.join('\n')}\nEND-DEFINE`,
    source.storage,
    source.locate(0).line,
  )
}
