import {Failure} from '../../io/failure'

/** An HTTP answer of z/OSMF's. */
export class Answer {
  constructor(
    readonly status: number,
    readonly body: Buffer,
    /** What the request logged on with. An error page may repeat it. */
    private readonly secrets: readonly string[],
  ) {}

  get succeeded(): boolean {
    return this.status >= 200 && this.status < 300
  }

  /** Nothing where the body is not JSON. */
  get json(): unknown {
    try {
      return JSON.parse(this.body.toString()) as unknown
    } catch {
      return undefined
    }
  }

  get fields(): Readonly<Record<string, unknown>> {
    return {...(this.json as object)}
  }

  /** The message often says little; IBM's manual explains an error by these numbers. */
  get codes(): string {
    const {fields} = this
    const numbers = ['category', 'rc', 'reason'].flatMap((name) => {
      const value = fields[name]
      return typeof value === 'number' ? `${name} ${value}` : []
    })
    return [`HTTP status ${this.status}`, ...numbers].join(', ')
  }

  /** Fit to be shown. */
  get explanation(): string[] {
    return this.linesOf('message', 'details')
      .slice(0, 8)
      .map((line) => this.secrets.reduce((text, secret) => text.replaceAll(secret, '***'), line))
  }

  /** z/OSMF, or a gateway before it, stopped waiting for the work. */
  get isTimeout(): boolean {
    if (this.status !== 500) return this.status === 504
    const {category, rc, reason} = this.fields
    return category === 2 && rc === 4 && reason === 1
  }

  /** The text in these fields. */
  linesOf(...names: string[]): string[] {
    const {fields} = this
    return names.flatMap((name) => fields[name]).filter((line) => typeof line === 'string')
  }

  expectSuccess(action: string, ...advice: string[]): this {
    if (!this.succeeded) throw this.refusal(action, ...advice)
    return this
  }

  refusal(action: string, ...advice: string[]): Failure {
    return new Failure('zosmf-failed', `z/OSMF could not ${action}: ${this.codes}`, {
      hint: [...this.explanation, ...advice].join('\n  '),
    })
  }
}
