/** The CICS server is configured by the macro ERXMAIN, which has names of its own for the same parameters. */
const NAMES: Readonly<Record<string, string>> = {
  BKRN: 'brokerid',
  CLZN: 'class',
  SRVN: 'servername',
  SVCN: 'service',
  USER: 'userid',
  PSWD: 'password',
  CODE: 'codepage',
  COMP: 'compresslevel',
  CYCL: 'restartcycles',
  DPLY: 'deployment',
  ENCR: 'encryptionlevel',
  ENDW: 'endworkers',
  IMPS: 'impersonation',
  LOGN: 'logon',
  MAXW: 'maxworkers',
  MINW: 'minworkers',
  SMH: 'smhport',
  TOUT: 'timeout',
  TRC1: 'tracedestination',
  TRLV: 'tracelevel',
}

/** These describe the CICS region: its transaction, its stub, its exits and its storage. */
const CICS_ONLY = ['ETBL', 'EXIT', 'OPTS', 'PRELOAD', 'REPL', 'SIZE']

export function erxmainParameter(key: string): string | undefined {
  return Object.hasOwn(NAMES, key.toUpperCase()) ? NAMES[key.toUpperCase()] : undefined
}

export function isCicsOnly(key: string): boolean {
  return CICS_ONLY.includes(key.toUpperCase())
}

/** In the macro, a comma ends an operand. Taken as part of the value, it would give `CLZN=RPC,` the class `RPC,`. */
export function continuesMacro(key: string, value: string): boolean {
  return erxmainParameter(key) !== undefined && /,(?:\s|$|[A-Z][A-Z\d]{2,6}=)/.test(value)
}
