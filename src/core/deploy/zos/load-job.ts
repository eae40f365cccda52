import type {StoredRecord} from '../../mappings/container'
import type {EnvironmentOf} from '../environment'
import {idcamsStep} from './idcams'

/** The job with which an operator loads an exported container on z/OS. */
export function loadJob(
  {dataset = 'YOUR.ERXSVM.KSDS', codepage, jobCard}: EnvironmentOf<'export'>,
  file: string,
  records: readonly StoredRecord[],
): string {
  const stem = `${dataset.replace(/\..*/, '')}.ERX`
  const recordLength = records.reduce((longest, {text}) => Math.max(longest, text.length), 400) + 4
  const [exec = '', ...rest] = idcamsStep('LOAD', [
    ' REPRO INFILE(ERXSVM) OUTFILE(BACKUP)',
    ' IF MAXCC = 0 THEN -',
    '   REPRO INFILE(RECORDS) OUTFILE(ERXSVM) REUSE',
  ])
  const lines = [
    ...(jobCard ?? ["//ERXLOAD  JOB (ACCT),'LOAD MAPPINGS',CLASS=A,MSGCLASS=X"]),
    `//* Replaces ALL records of the container with ${records.length} from erx.`,
    `//* 1. Transfer ${file} as text in ${codepage} to the RECORDS`,
    `//*    data set: RECFM=VB, LRECL=${recordLength} or more, no truncation.`,
    '//* 2. Close the file in CICS: CEMT SET FILE(ERXSVM) CLOSED',
    '//* 3. Run this job. The cluster needs the REUSE attribute. If it',
    '//*    was never loaded, the backup fails: drop the first REPRO.',
    '//* 4. Open the file: CEMT SET FILE(ERXSVM) OPEN ENABLED',
    exec,
    `//ERXSVM   DD DISP=OLD,`,
    `//         DSN=${dataset}`,
    `//RECORDS  DD DISP=SHR,DSN=${stem}.LOAD`,
    `//BACKUP   DD DISP=(NEW,CATLG),DSN=${stem}.BACKUP,`,
    '//         SPACE=(CYL,(10,50),RLSE),RECFM=VB,LRECL=32756',
    ...rest,
  ]
  return `${lines.join('\n')}\n`
}
