/** Called often, from loops that never yield; the listener decides when to draw. */
export type Progress = (activity: string, done?: number, total?: number) => void
