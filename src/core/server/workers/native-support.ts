import {createRequire} from 'node:module'
import {Failure, causeOf, systemCode} from '../../io/failure'

/** Why no worker could run on this machine. Loading koffi is the test, since it installs without a build for the platform too. */
export function nativeSupportFailure(): Failure | undefined {
  try {
    createRequire(__filename)('koffi')
    return undefined
  } catch (error) {
    const isAbsent = systemCode(error) === 'MODULE_NOT_FOUND' && causeOf(error).includes("'koffi'")
    const cause = isAbsent ? 'is not installed' : `does not load: ${causeOf(error).split('\n')[0] ?? ''}`
    return new Failure('koffi-missing', `the server runs programs through the optional package koffi, which ${cause}`, {
      hint: `Install erx again without --omit=optional. koffi has no build for Linux on Z, z/OS or AIX; this is ${process.platform} on ${process.arch}. All other commands work without it.`,
    })
  }
}
