import koffi from 'koffi'

export type Library = ReturnType<typeof koffi.load>
export type Native = (...values: unknown[]) => unknown

// koffi takes this only before it has loaded a library.
koffi.config({sync_stack_size: 8 * 1024 * 1024})

/** The C library, and all else that the process has loaded for everyone's use. */
export const libc: Library = koffi.load(process.platform === 'win32' ? 'ucrtbase.dll' : null)

export function functionIn(
  library: Library,
  name: string,
  result: string,
  parameters: readonly string[],
): Native | undefined {
  try {
    return library.func(name, result, [...parameters]) as Native
  } catch (error) {
    if ((error as Error).message.includes('Cannot find function')) return undefined
    throw error
  }
}

/** The address at which C can call `run`, for as long as the process lives. */
export function callback(run: (...values: never[]) => unknown, result: string, parameters: readonly string[]): bigint {
  return koffi.register(run, koffi.pointer(koffi.proto(result, [...parameters])))
}

export function pointerAt(address: unknown, offset = 0): bigint | null {
  return koffi.decode(address, offset, 'void *') as bigint | null
}

export function errorText(errorNumber: number): string {
  return libc.func('strerror', 'str', ['int'])(errorNumber) as string
}
