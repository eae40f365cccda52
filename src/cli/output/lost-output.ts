// Loading this adds a listener that throws when stdout is full. It must come first, to be removed below.
import '@oclif/core/command'

const broken = new Set<NodeJS.WriteStream>()

/** Node revives stdout and stderr after an error, so their own state does not tell. */
export function isBroken(stream: NodeJS.WriteStream): boolean {
  return broken.has(stream)
}

/** Makes lost output fail the command, without ending it. A reader that has left is no failure. */
export function watchOutput(): void {
  process.stdout.removeAllListeners('error')
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', ({code, message}: NodeJS.ErrnoException) => {
      if (broken.has(stream)) return
      broken.add(stream)
      if (code === 'EPIPE' || code === 'ERR_STREAM_DESTROYED') return
      process.exitCode ||= 1
      if (stream === process.stdout) process.stderr.write(`error output-failed: ${message}\n`)
    })
  }
}
