import type {Compression, Share} from './measure'
import type {StubStatus} from './stub-folder'

/** One line of the report. The figures are null where the object could not be read. */
export interface ObjectRow {
  readonly name: string
  /** The name that the call carries. */
  readonly program: string
  readonly type: 'N' | 'A'
  readonly source: string
  readonly sendLength: number | null
  readonly receiveLength: number | null
  readonly compression: Compression
  readonly variable: boolean
  readonly fields: number | null
  readonly storageLength: number | null
  readonly formatBuffer: string | null
  readonly entryCount: number | null
  readonly message: string
  readonly failed: boolean
  stub?: {readonly file: string; readonly status: StubStatus}
  readonly shares?: readonly FieldShare[]
}

export interface FieldShare extends Pick<Share, 'level' | 'direction' | 'entries'> {
  readonly name: string
  readonly type: string
  readonly variable: boolean
  readonly sendLength: number
  readonly receiveLength: number
}

export interface LibraryReport {
  readonly library: string
  readonly folder?: string
  readonly found: number
  readonly failed: number
  readonly maxSendLength: number
  readonly maxReceiveLength: number
  readonly objects: readonly ObjectRow[]
}

export interface ReportHeading {
  readonly job: 'sgmass' | 'csmass'
  readonly pattern: string
  readonly compression: Compression
  readonly time: string
}

const WORDING = {
  sgmass: {title: 'Stub Generation', noun: 'Generation'},
  csmass: {title: 'Calculation of Buffer Sizes for Stubless RPC', noun: 'Calculation'},
} as const

/** SYSRPC's report, column for column. */
export function reportLines(report: LibraryReport, heading: ReportHeading): string[] {
  const {title, noun} = WORDING[heading.job]
  const criterion = (label: string, value: string | number): string => `${label.padStart(24)}: ${value}`
  const result = (label: string, value: number): string => criterion(label, String(value).padStart(7))
  const row = (name: string, type: string, send: string | number, receive: string | number, message: string): string =>
    `${name.padEnd(10)} ${type.padEnd(4)}   ${String(send).padStart(14)}   ${String(receive).padStart(14)}   ${message}`.trimEnd()
  const rule = '-'.repeat(14)
  return [
    'Page       1'.padEnd(59) + heading.time,
    '',
    `    SYSRPC - ${title} in Library ${report.library}`,
    '',
    '',
    `${noun} Criteria:`,
    '',
    criterion('Object name or range', heading.pattern.toUpperCase()),
    criterion('Compression', heading.compression),
    '',
    '',
    `${noun} Results:`,
    '',
    result('Number of objects found', report.found),
    ...(report.failed > 0 ? [result('Number of objects failed', report.failed)] : []),
    result('Maximum send length', report.maxSendLength),
    result('Maximum receive length', report.maxReceiveLength),
    '',
    '',
    row('Object', 'Type', 'Send Length', 'Receive Length', 'Message'),
    row('--------', '----', rule, rule, rule),
    ...report.objects.map((each) =>
      row(each.name, each.type, each.sendLength ?? '', each.receiveLength ?? '', each.message),
    ),
  ]
}
