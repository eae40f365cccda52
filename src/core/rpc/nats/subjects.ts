/** docs/protocol.md has the names. They are stored in users' brokers, so none may change. */

export interface ServiceName {
  readonly class: string
  readonly server: string
  readonly service: string
}

/** In place of a replica's id. */
export const EVERY_REPLICA = 'all'

/** On a request, a name for it. On `hello`, it asks whether the replica `holds` the work of that name. */
export const WORK_HEADER = 'Erx-Work'

/** Any name as one token of a subject or a key: `A.B` becomes `A=2EB`. */
export function token(name: string): string {
  return name.replace(/[^\w-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '=$&'),
  )
}

/** Nothing for a text that `token` would not have made. */
export function nameOfToken(text: string): string | undefined {
  const bytes = text.replace(/=([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  const name = Buffer.from(bytes, 'latin1').toString()
  return token(name) === text ? name : undefined
}

export function serverKey(name: Omit<ServiceName, 'service'>): string {
  return `${token(name.class)}.${token(name.server)}`
}

export function serviceKey(name: ServiceName): string {
  return `${serverKey(name)}.${token(name.service)}`
}

/** Without a replica, the request goes to one member of the queue group. */
export function requestSubject(name: ServiceName, operation: string, replica?: string): string {
  return `erx.${serviceKey(name)}.${operation}${replica ? `.${replica}` : ''}`
}
