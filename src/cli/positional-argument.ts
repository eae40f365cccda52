import * as Args from '@oclif/core/args'

// oclif would otherwise take a missing argument from stdin, and so swallow the input of a shell loop.
export const argument = Args.custom({ignoreStdin: true})
