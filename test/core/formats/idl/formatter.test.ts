import fc from 'fast-check'
import {expect, it} from 'vitest'
import {formatIdl} from '../../../../src/core/formats/idl/formatter'
import {readIdl} from '../../../../src/core/formats/idl/reader'
import {SourceFile} from '../../../../src/core/io/source-file'
import {idlFile, idlItems, parameterTrees} from '../../../support/arbitraries'
import {outline} from '../../../support/outline'

it('has one layout', () => {
  const text = `* top\nLIBRARY 'L' : 'A'IS\n/* about P\nProgram 'P' is DEFINE DATA PARAMETER\n\n01 in (a8/1:5) INOUT aligned /* one\n\n\n1 g (/1:v)OUT 2 member ('S')\n* last\nEnd-Define
    struct 'S' is define data parameter 1 x (n7.2 /* inside\n) end-define ** End of file`
  expect(formatIdl(text)).toBe(`* top
library 'L':'A' is

  /* about P
  program 'P' is
    define data parameter
      1 in       (A8/5) Aligned In Out /* one

      1 g        (/V)   Out
        2 member ('S')
      * last
    end-define

  struct 'S' is
    define data parameter
      1 x (N7.2) /* inside
    end-define ** End of file
`)
})

it('keeps the meaning and every comment, wherever it stands, and is idempotent', () => {
  const parameters = (text) => outline(readIdl(new SourceFile('x', text)).libraries[0].programs[0].parameters)
  const gaps = fc.infiniteStream(
    fc.constantFrom(' ', ' ', '\n', '\n\n', ' /* NOTE\n', '\n* NOTE\n\n', " * NOTE 'it (\n/* NOTE\n"),
  )
  fc.assert(
    fc.property(parameterTrees(), gaps, (items, stream) => {
      let count = 0
      const text = idlFile(idlItems(items).join(' ')).replace(/\s+/g, () =>
        stream.next().value.replaceAll('NOTE', () => `note${count++}`),
      )
      const formatted = formatIdl(text)
      expect([parameters(formatted), formatted.match(/note\d+/g), formatIdl(formatted)]).toEqual([
        parameters(text),
        text.match(/note\d+/g),
        formatted,
      ])
    }),
  )
})
