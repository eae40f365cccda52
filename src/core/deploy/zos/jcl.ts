/** Where a new data set goes, for a site whose defaults do not say. */
export interface Placement {
  readonly unit?: string
  readonly volume?: string
  readonly storageClass?: string
  readonly managementClass?: string
  readonly dataClass?: string
}

/** The operands of each DD statement, by its name. */
export type DataDefinitions = Readonly<Record<string, readonly string[]>>

/** The format of all sequential data sets that erx makes. */
export const LRECL = 32_756
export const BLOCK_SIZE = 32_760
export const RECORD_FORMAT = `RECFM=VB,LRECL=${LRECL},BLKSIZE=${BLOCK_SIZE}`

export const NO_RECORDS = ['DUMMY', RECORD_FORMAT]

export function existingDataSet(name: string, disposition: 'SHR' | 'OLD'): string[] {
  return [`DISP=${disposition}`, `DSN=${name}`]
}

export function placementOperands({unit, volume, storageClass, managementClass, dataClass}: Placement): string[] {
  return givenOperands({
    UNIT: unit,
    'VOL=SER': volume,
    STORCLAS: storageClass,
    MGMTCLAS: managementClass,
    DATACLAS: dataClass,
  })
}

/** `KEYWORD=value` for each that has a value. */
export function givenOperands(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([keyword, value]) => (value === undefined ? [] : `${keyword}=${value}`))
}

export function idcamsStep(name: string, statements: readonly string[], definitions: DataDefinitions = {}): string[] {
  return [
    `//${name.padEnd(8)} EXEC PGM=IDCAMS`,
    ...Object.entries({...definitions, SYSPRINT: ['SYSOUT=*'], SYSIN: ['*']}).flatMap(ddStatement),
    ...statements,
    '/*',
  ]
}

/** One operand a line keeps the statement within column 71. */
function ddStatement([name, operands]: [string, readonly string[]]): string[] {
  return `//${name.padEnd(8)} DD ${operands.join(`,\n//${' '.repeat(12)}`)}`.split('\n')
}
