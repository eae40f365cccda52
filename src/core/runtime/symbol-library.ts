const [HEADER_BYTES, SEGMENT_BYTES, SYMBOL_BYTES, TAG_BYTES] = [64, 56, 24, 16]
const ET_DYN = 3
const [PT_LOAD, PT_DYNAMIC, PT_GNU_STACK] = [1, 2, 0x6474e551]
const READ_WRITE = 6
const [DT_NULL, DT_HASH, DT_STRTAB, DT_SYMTAB, DT_STRSZ, DT_SYMENT] = [0, 4, 5, 6, 10, 11]
const GLOBAL_FUNCTION = 0x12
const SHN_ABS = 0xfff1
const LARGEST_PAGE = 65_536

function littleEndian(bytes: number, ...values: readonly (number | bigint)[]): Buffer {
  return Buffer.concat(
    values.map((value) => {
      const word = Buffer.alloc(8)
      word.writeBigUInt64LE(BigInt(value))
      return word.subarray(0, bytes)
    }),
  )
}

/**
 * A shared library without code, which only gives names to addresses in this process. It is 64-bit, little-endian ELF
 * for the processor of `model`, the header of another ELF file.
 */
export function symbolLibrary(model: Buffer, addresses: ReadonlyMap<string, bigint>): Buffer {
  const names = Buffer.from(`\0${[...addresses.keys()].join('\0')}\0`)
  const symbols = Buffer.concat([
    Buffer.alloc(SYMBOL_BYTES),
    ...[...addresses].flatMap(([name, address]) => [
      littleEndian(4, names.indexOf(`\0${name}\0`) + 1),
      littleEndian(2, GLOBAL_FUNCTION, SHN_ABS),
      littleEndian(8, address, 0),
    ]),
  ])
  // One bucket, whose chain runs from the last symbol to the first.
  const chain = Array.from({length: addresses.size}, (_, index) => index)
  const hash = littleEndian(4, 1, addresses.size + 1, addresses.size, 0, ...chain)

  const [segmentCount, tagCount] = [3, 6]
  const tagsAt = HEADER_BYTES + segmentCount * SEGMENT_BYTES
  const symbolsAt = tagsAt + tagCount * TAG_BYTES
  const hashAt = symbolsAt + symbols.length
  const namesAt = hashAt + hash.length
  const segment = (type: number, at: number, bytes: number, alignment: number): Buffer =>
    Buffer.concat([littleEndian(4, type, READ_WRITE), littleEndian(8, at, at, at, bytes, bytes, alignment)])
  const tag = (name: number, value: number): Buffer => littleEndian(8, name, value)
  const [identity, machine, flags] = [model.subarray(0, 16), model.readUInt16LE(18), model.readUInt32LE(48)]

  return Buffer.concat([
    identity,
    littleEndian(2, ET_DYN, machine),
    littleEndian(4, 1),
    littleEndian(8, 0, HEADER_BYTES, 0),
    littleEndian(4, flags),
    littleEndian(2, HEADER_BYTES, SEGMENT_BYTES, segmentCount, 0, 0, 0),
    segment(PT_LOAD, 0, namesAt + names.length, LARGEST_PAGE),
    segment(PT_DYNAMIC, tagsAt, tagCount * TAG_BYTES, 8),
    // Without this, the loader would make the stack executable.
    segment(PT_GNU_STACK, 0, 0, 16),
    tag(DT_HASH, hashAt),
    tag(DT_STRTAB, namesAt),
    tag(DT_SYMTAB, symbolsAt),
    tag(DT_STRSZ, names.length),
    tag(DT_SYMENT, SYMBOL_BYTES),
    tag(DT_NULL, 0),
    symbols,
    hash,
    names,
  ])
}
