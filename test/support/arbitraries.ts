import fc from 'fast-check'

export const upTo = (max) => fc.integer({min: 1, max})

export const naturalTypes = fc.oneof(
  fc.tuple(fc.constantFrom('A', 'B', 'U'), upTo(300)).map(([format, length]) => `${format}${length}`),
  fc.tuple(fc.constantFrom('N', 'P'), upTo(20), fc.constantFrom('', '.1', '.7')).map((parts) => parts.join('')),
  fc.constantFrom('I1', 'I2', 'I4', 'F4', 'F8', 'D', 'T', 'L', 'AV', 'BV', 'UV'),
)

/** Parameter trees as `{name, shape, direction, members}`, with shapes in IDL's notation. */
export function parameterTrees(types = naturalTypes, dimensions = fc.constantFrom('', '', '/3', '/0:2', '/V')) {
  const name = fc.stringMatching(/^#[A-Z][A-Z0-9_-]{0,28}$/)
  const field = fc.record({
    name,
    shape: fc.tuple(types, dimensions).map((parts) => parts.join('')),
    members: fc.constant([]),
  })
  const item = (depth) =>
    depth === 0
      ? field
      : fc.oneof(
          field,
          fc.record({name, shape: dimensions, members: fc.array(item(depth - 1), {minLength: 1, maxLength: 3})}),
        )
  const top = fc
    .tuple(item(2), fc.constantFrom('in', 'out', 'inout'))
    .map(([each, direction]) => ({...each, direction}))
  return fc.array(top, {minLength: 1, maxLength: 5})
}

export function idlItems(items, level = 1) {
  return items.flatMap(({name, shape, direction = '', members}) => [
    `${level} ${name} ${shape && `(${shape})`} ${direction}`,
    ...idlItems(members, level + 1),
  ])
}

export const idlProgram = (items, name = 'P') => `program '${name}' is\ndefine data parameter\n${items}\nend-define\n`

export const idlFile = (items, name = 'P', library = 'L') => `library '${library}' is\n${idlProgram(items, name)}`

/** A text with a few characters cut out or put in. */
export function damaged(text, noise) {
  const edit = fc.tuple(fc.nat(text.length), fc.nat(6), fc.constantFrom('', ...noise))
  return fc
    .array(edit, {minLength: 1, maxLength: 5})
    .map((edits) => edits.reduce((result, [at, cut, put]) => result.slice(0, at) + put + result.slice(at + cut), text))
}

/** A text in which a few pieces are left out or repeated, and whose end may be lost. */
export function cutAndRepeated(text) {
  const edit = fc.record({
    at: fc.nat(text.length),
    length: fc.oneof(upTo(3), upTo(20), upTo(200)),
    times: fc.constantFrom(0, 2, 3, 120, 1000),
    isCut: fc.constantFrom(false, false, false, true),
  })
  const apply = (whole, {at, length, times, isCut}) =>
    whole.slice(0, at) + whole.slice(at, at + length).repeat(times) + (isCut ? '' : whole.slice(at + length))
  return fc.array(edit, {minLength: 1, maxLength: 3}).map((edits) => edits.reduce(apply, text))
}
