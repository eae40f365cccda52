/** What one service can be asked, by the operation's name. */
export type Operations = Readonly<Record<string, (body: unknown) => object | Promise<object>>>
