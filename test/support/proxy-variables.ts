const NAMES = /^(https?|all|no)_proxy$/i

/** The machine's own proxy settings. Only npm gets them back: erx must reach a test's servers, or a test's proxy. */
export const INHERITED_PROXIES = (globalThis.inheritedProxies ??= Object.fromEntries(
  Object.entries(process.env).filter(([name]) => NAMES.test(name)),
))

export function clearInheritedProxies() {
  for (const name of Object.keys(INHERITED_PROXIES)) delete process.env[name]
}
