export const EVERY_PARAMETER = `* a comment
/ another
; a third

[Broker]
BrokerID=localhost:1971
class=RPC
servername=Srv2
service=CALLNAT
codepage=
compresslevel=Y
encryptionlevel=0
etb_apivers= 0
logon=YES
smhport=0
ssl_file=
timeout=60
userid=ERX-SRV
password=s3cret
endworkers= timeout
minworkers= 2
maxworkers=10
tracelevel=None
tracedest=trace.log
traceoption=(STUBLOG,NOTRUNC)
library = PREFIX(D) - PREFIX()
restartcycles=15
deployment=yes
extractor=YES
`
