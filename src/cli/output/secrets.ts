const VARIABLES = {brokerpassword: 'ERX_BROKER_PASSWORD', rpcpassword: 'ERX_RPC_PASSWORD'} as const

export type SecretFlag = keyof typeof VARIABLES

/** Not the port of `nats://host:4222@class/server/service`, nor that of the first node in a list. */
const URL_PASSWORD =
  /(:\/\/[^/:@\s]{1,256}:)(?!\d{1,5}(?:[?,][^@\s]{0,2000})?@[^/:\s]{1,32}\/[^/\s]{1,32}\/)[^/@\s]+@(?:[^/@\s]{1,256}@(?![^/:\s]{1,32}\/)){0,8}/g

/** Nor the host of `nats://host@class/server/service`. */
const URL_TOKEN = /((?:nats|tls|wss?):\/\/)(?![^\s@]{1,64}:\*{3}@)[^\s@]{1,4096}@(?![^\s/:@]{1,32}\/[^\s/]{1,32}\/)/gi

/** It may hold `&` and `@`, and so ends only at the next option, or at class, server and service. */
const OPTION_PASSWORD = /((?:passw(?:or)?d|pswd)=)(?:(?!&[\w-]{1,32}=|@[^\s/@]{1,32}\/[^\s/]{1,32}\/)\S){1,4096}/gi

const fromFlags = new Map<SecretFlag, string>()

export function isSecretFlag(name: string): name is SecretFlag {
  return Object.hasOwn(VARIABLES, name)
}

export function keepSecret(flag: SecretFlag, value: string): void {
  fromFlags.set(flag, value)
}

export function secret(flag: SecretFlag): string | undefined {
  return fromFlags.get(flag) ?? process.env[VARIABLES[flag]]
}

/** It has no flag, since no Workbench command line needs one. A CI system sets a secret that it lacks to nothing. */
export function rpcToken(): string | undefined {
  return process.env.ERX_RPC_TOKEN?.trim() || undefined
}

/** The last guard, for messages that quote another system's answer or an address. */
export function redact(text: string): string {
  const secrets = [
    ...fromFlags.values(),
    ...Object.values(VARIABLES).map((name) => process.env[name] ?? ''),
    rpcToken() ?? '',
  ]
  let result = text.replace(OPTION_PASSWORD, '$1***').replace(URL_PASSWORD, '$1***@').replace(URL_TOKEN, '$1***@')
  // Masking a password of a character or two would garble the message and give it away.
  for (const value of secrets.filter(({length}) => length > 2)) {
    result = result.replace(new RegExp(value.replace(/\W/g, '\\$&'), 'gi'), '***')
  }
  return result
}
