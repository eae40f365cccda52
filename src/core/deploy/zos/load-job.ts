import {SEAL_PLACEHOLDER, seal} from '../../io/generated-file'
import type {StoredRecord} from '../../mappings/container'
import type {EnvironmentOf} from '../environment'
import {unlessFailed} from './idcams'
import {NO_RECORDS, RECORD_FORMAT, existingDataSet, idcamsStep, placementOperands} from './jcl'

/** The job with which an operator loads an exported container on z/OS. */
export function loadJob(environment: EnvironmentOf<'export'>, file: string, records: readonly StoredRecord[]): string {
  const {dataset = 'YOUR.ERXSVM.KSDS', codepage, jobCard} = environment
  const stem = `${dataset.replace(/\..*/, '')}.ERX`
  const backup = `${stem}.BACKUP`
  const recordLength = records.reduce((longest, {text}) => Math.max(longest, text.length), 400) + 4
  const transfer =
    records.length === 0
      ? ['//* 1. There are no records to transfer.']
      : [
          `//* 1. Transfer ${file} as text in ${codepage} to the RECORDS`,
          `//*    data set: RECFM=VB, LRECL=${recordLength} or more, no truncation.`,
          '//*    Its lines end with LF; the FTP server wants CRLF sent.',
        ]
  const lines = [
    ...(jobCard ?? ["//ERXLOAD  JOB (ACCT),'LOAD MAPPINGS',CLASS=A,MSGCLASS=X"]),
    `//* Replaces ALL records of the container with ${records.length} from erx.`,
    `//* ${SEAL_PLACEHOLDER}`,
    ...transfer,
    '//* 2. Close the file in CICS: CEMT SET FILE(ERXSVM) CLOSED',
    '//* 3. Run this job, sent in IBM-037 or IBM-1047. The cluster needs',
    '//*    the REUSE attribute. If it is empty, the backup fails: drop',
    '//*    the first REPRO. Condition code 4 is only a warning.',
    '//* 4. Open the file: CEMT SET FILE(ERXSVM) OPEN ENABLED',
    ...idcamsStep('KEEP', setAside(backup, `${backup}2`)),
    ...idcamsStep(
      'LOAD',
      [' REPRO INFILE(ERXSVM) OUTFILE(BACKUP)', ...unlessFailed(['   REPRO INFILE(RECORDS) OUTFILE(ERXSVM) REUSE'])],
      {
        ERXSVM: existingDataSet(dataset, 'OLD'),
        RECORDS: records.length === 0 ? NO_RECORDS : existingDataSet(`${stem}.LOAD`, 'SHR'),
        BACKUP: [
          'DISP=(NEW,CATLG)',
          `DSN=${backup}`,
          ...placementOperands(environment),
          'SPACE=(CYL,(10,50),RLSE)',
          RECORD_FORMAT,
        ],
      },
    ),
  ]
  return seal(`${lines.join('\n')}\n`)
}

/** Frees the backup's name without deleting it: after a broken load, it is the only whole copy. */
function setAside(backup: string, earlier: string): string[] {
  return [
    ` LISTCAT ENTRIES(${backup})`,
    ' IF LASTCC = 0 THEN DO',
    `   DELETE ${earlier} NONVSAM`,
    '   SET MAXCC = 0',
    `   ALTER ${backup} NEWNAME(${earlier})`,
    ' END',
    ' IF MAXCC = 4 THEN SET MAXCC = 0',
  ]
}
