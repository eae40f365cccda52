import type {Agent as HttpAgent} from 'node:http'
import {Agent} from 'node:https'

/** The way to an HTTPS server. */
export interface HttpsRoute {
  readonly agent: HttpAgent
  /** The server, and any proxy, as a message names them. */
  readonly label: string
  close(): void
}

export function directRoute(url: URL): HttpsRoute {
  const agent = new Agent({keepAlive: true})
  return {agent, label: url.host, close: () => agent.destroy()}
}
