import type {IdlFile, IdlLibrary} from '../formats/idl/syntax'
import {type Diagnostic, errorAt, warningAt} from '../model/diagnostic'
import {DIRECTION_LABELS, type Direction, type Parameter} from '../model/interface'

const MAX_DEFINITION_NAME = 128
const MAX_FIELD_NAME = 31
const RESERVED = new Set(
  'ALIGNED CALLNAT DATA DEFINE END-DEFINE IMS IN INOUT IS LIBRARY OUT PARAMETER PROGRAM RCODE STRUCT VERSION'.split(
    ' ',
  ),
)

/** What is wrong or unwise in a file that parses. Rules that are only recalled give warnings. */
export function idlRules({libraries}: IdlFile): Diagnostic[] {
  const diagnostics: Diagnostic[] = []
  for (const library of libraries) {
    const used = new Set<string>()
    checkDefinitionNames(library, diagnostics)
    for (const {parameters} of library.programs) checkItems(parameters, undefined, used, diagnostics)
    for (const {parameters} of library.structs) checkItems(parameters, 'inout', used, diagnostics)
    for (const struct of library.structs) {
      if (!used.has(struct.name.toUpperCase()))
        diagnostics.push(warningAt(struct, 'idl-unused-struct', `struct ${struct.name} is never used`))
    }
  }
  return diagnostics
}

function checkDefinitionNames(library: IdlLibrary, diagnostics: Diagnostic[]): void {
  for (const [definitions, limit] of [
    [[library, ...library.programs], MAX_DEFINITION_NAME],
    [library.structs, MAX_FIELD_NAME],
  ] as const) {
    for (const definition of definitions) {
      const {name, alias = ''} = definition
      if (Math.max(name.length, alias.length) > limit)
        diagnostics.push(errorAt(definition, 'idl-name-length', `this name is longer than ${limit} characters`))
    }
  }
  if (/^SAG/i.test(library.name))
    diagnostics.push(warningAt(library, 'idl-vendor-prefix', "the prefix SAG is for the vendor's own libraries"))
}

function checkItems(
  items: readonly Parameter[],
  inherited: Direction | undefined,
  usedStructs: Set<string>,
  diagnostics: Diagnostic[],
): void {
  const names = new Set<string>()
  for (const item of items) {
    const {name, type, struct, direction} = item
    const upper = name.toUpperCase()
    if (names.size === names.add(upper).size && upper !== 'FILLER') {
      diagnostics.push(
        warningAt(item, 'idl-duplicate-name', `${name} is already a name in this group, which breaks generated code`),
      )
    }
    if (RESERVED.has(upper))
      diagnostics.push(
        warningAt(item, 'idl-reserved-name', `${name} is a keyword, which the vendor's parser may refuse as a name`),
      )
    if (name.length > MAX_FIELD_NAME)
      diagnostics.push(warningAt(item, 'idl-name-length', `${name} is longer than ${MAX_FIELD_NAME} characters`))
    if (type?.format === 'K' && type.length % 2)
      diagnostics.push(warningAt(item, 'idl-odd-kanji', `${name} holds double-byte characters, but its length is odd`))
    if (inherited && direction !== 'inout' && direction !== inherited) {
      diagnostics.push(
        warningAt(
          item,
          'idl-member-direction',
          `${DIRECTION_LABELS[direction]} has no effect on ${name}: only level 1 of a program has a direction`,
        ),
      )
    }
    if (struct) usedStructs.add(struct.toUpperCase())
    else if (!type) checkItems(item.members, inherited ?? direction, usedStructs, diagnostics)
  }
}
