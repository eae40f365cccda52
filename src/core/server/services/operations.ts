import type {Caller} from '../caller'

/** What one service can be asked, by the operation's name. */
export type Operations = Readonly<Record<string, (body: unknown, caller: Caller) => object | Promise<object>>>
