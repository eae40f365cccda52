import type {StoredRecord} from '../../mappings/container'
import type {EnvironmentOf} from '../environment'

/** The job of the releases that had no checksum in it. It is never written, only compared, to tell it from an edited one. */
export function unsealedLoadJob(
  {dataset = 'YOUR.ERXSVM.KSDS', codepage, jobCard}: EnvironmentOf<'export'>,
  file: string,
  records: readonly StoredRecord[],
): string {
  const [qualifier = ''] = dataset.split('.')
  const recordLength = records.reduce((longest, {text}) => Math.max(longest, text.length), 400) + 4
  return `${jobCard?.join('\n') ?? "//ERXLOAD  JOB (ACCT),'LOAD MAPPINGS',CLASS=A,MSGCLASS=X"}
//* Replaces ALL records of the container with ${records.length} from erx.
//* 1. Transfer ${file} as text in ${codepage} to the RECORDS
//*    data set: RECFM=VB, LRECL=${recordLength} or more, no truncation.
//* 2. Close the file in CICS: CEMT SET FILE(ERXSVM) CLOSED
//* 3. Run this job. The cluster needs the REUSE attribute. If it
//*    was never loaded, the backup fails: drop the first REPRO.
//* 4. Open the file: CEMT SET FILE(ERXSVM) OPEN ENABLED
//LOAD     EXEC PGM=IDCAMS
//ERXSVM   DD DISP=OLD,
//         DSN=${dataset}
//RECORDS  DD DISP=SHR,DSN=${qualifier}.ERX.LOAD
//BACKUP   DD DISP=(NEW,CATLG),DSN=${qualifier}.ERX.BACKUP,
//         SPACE=(CYL,(10,50),RLSE),RECFM=VB,LRECL=32756
//SYSPRINT DD SYSOUT=*
//SYSIN    DD *
 REPRO INFILE(ERXSVM) OUTFILE(BACKUP)
 IF MAXCC = 0 THEN -
   REPRO INFILE(RECORDS) OUTFILE(ERXSVM) REUSE
/*
`
}
