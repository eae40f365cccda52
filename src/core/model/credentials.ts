export interface Credentials {
  readonly user?: string
  readonly password?: string
  /** Only z/OSMF takes one. */
  readonly token?: string
}
