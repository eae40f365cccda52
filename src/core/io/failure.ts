export interface FailureDetails {
  /** What to do about it. */
  readonly hint?: string
  readonly file?: string
  readonly line?: number
  /** The EntireX message that stands for the same condition. */
  readonly entirexCode?: string
}

/** An expected failure: bad input or a refusing environment. It is printed without a stack trace. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(message)
  }
}

/** A failure that goes by its EntireX code. */
export function entirexFailure(code: string, message: string, hint?: string): Failure {
  return new Failure(code, message, {hint, entirexCode: code})
}

/** The call itself is wrong: exit status 2. */
export class UsageError extends Failure {
  constructor(message: string, hint?: string, code = 'usage', entirexCode?: string) {
    super(code, message, {hint, entirexCode})
  }
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file of that name is in the way',
  EFBIG: 'the file would be larger than this system allows',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
}

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined
}

export function isCertificateError(error: unknown): boolean {
  return /CERT|SELF_SIGNED|UNABLE_TO_/.test(systemCode(error) ?? '')
}

export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[systemCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error))
}

export function fileFailure(action: 'read' | 'write', file: string, error: unknown): Failure {
  if (error instanceof Failure) return error
  const code = action === 'read' ? 'file-unreadable' : 'file-unwritable'
  return new Failure(code, `cannot ${action} ${file}: ${causeOf(error)}`, {file})
}
