import * as v from 'valibot'

/** Strict, since a misspelt `parameters` would run the program on empty values. */
export const callSchema = v.strictObject({
  library: v.string(),
  program: v.string(),
  parameters: v.optional(v.unknown(), {}),
  /** With it, parameters and result are lists. */
  signature: v.optional(v.string()),
  timeout: v.optional(v.pipe(v.number(), v.minValue(0.001), v.maxValue(9999))),
})

export type Call = v.InferOutput<typeof callSchema>

/** What a question about work in hand has shown. */
export type Sign = 'working' | 'gone' | 'unknown'
