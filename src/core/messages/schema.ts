import * as v from 'valibot'

export const KINDS = ['error', 'warning', 'info', 'reserved'] as const

export type Kind = (typeof KINDS)[number]

const prose = v.union([v.string(), v.array(v.string())])

/** A catalogue file, erx's own or a site's: messages by code. docs/messages.md describes it. */
export const messageFileSchema = v.record(
  v.string(),
  v.strictObject({
    title: v.string(),
    kind: v.optional(v.picklist(KINDS)),
    explanation: v.optional(prose),
    action: v.optional(prose),
    related: v.optional(v.array(v.string())),
    fromErx: v.optional(v.string()),
    command: v.optional(v.string()),
    unconfirmed: v.optional(v.array(v.picklist(['title', 'explanation', 'action']))),
  }),
)

export type MessageFile = v.InferOutput<typeof messageFileSchema>

export interface MessageClass {
  /** Four digits, letters as in ETBD and NAT, or a range. */
  readonly class: string
  readonly name: string
  readonly source: string
  readonly about: string
  /** What an unlisted code of the class is taken for. */
  readonly kind: Kind
  readonly unconfirmed?: boolean
}
