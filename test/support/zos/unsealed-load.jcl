//ERXLOAD  JOB (ACCT),'LOAD MAPPINGS',CLASS=A,MSGCLASS=X
//* Replaces ALL records of the container with 2 from erx.
//* 1. Transfer container.svm as text in IBM-273 to the RECORDS
//*    data set: RECFM=VB, LRECL=414 or more, no truncation.
//* 2. Close the file in CICS: CEMT SET FILE(ERXSVM) CLOSED
//* 3. Run this job. The cluster needs the REUSE attribute. If it
//*    was never loaded, the backup fails: drop the first REPRO.
//* 4. Open the file: CEMT SET FILE(ERXSVM) OPEN ENABLED
//LOAD     EXEC PGM=IDCAMS
//ERXSVM   DD DISP=OLD,
//         DSN=ENTIREX.SVM.KSDS
//RECORDS  DD DISP=SHR,DSN=ENTIREX.ERX.LOAD
//BACKUP   DD DISP=(NEW,CATLG),DSN=ENTIREX.ERX.BACKUP,
//         SPACE=(CYL,(10,50),RLSE),RECFM=VB,LRECL=32756
//SYSPRINT DD SYSOUT=*
//SYSIN    DD *
 REPRO INFILE(ERXSVM) OUTFILE(BACKUP)
 IF MAXCC = 0 THEN -
   REPRO INFILE(RECORDS) OUTFILE(ERXSVM) REUSE
/*
