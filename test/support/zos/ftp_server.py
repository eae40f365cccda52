"""A stand-in for the z/OS FTP server: data sets, SITE operands and JES. Usage: STATE NODE [CERT KEY]"""
import io
import json
import logging
import os
import re
import subprocess
import sys
from contextlib import contextmanager

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler, TLS_DTPHandler, TLS_FTPHandler
from pyftpdlib.servers import FTPServer

STATE, NODE, *TLS = sys.argv[1:]
OPERANDS = set(
    'FILETYPE RECFM LRECL BLKSIZE TRACKS PRIMARY SECONDARY SBDATACONN SBSENDEOL NOTRUNCATE NOWRAPRECORD TRAILINGBLANKS '
    'JESJOBNAME UNIT VOLUME STORCLASS MGMTCLASS DATACLASS'.split()
)
PLACEMENT = {'UNIT': 'unit', 'VOLUME': 'volume', 'STORCLASS': 'storage', 'MGMTCLASS': 'management', 'DATACLASS': 'data'}


@contextmanager
def state():
    with open(STATE) as file:
        value = json.load(file)
    yield value
    with open(STATE, 'w') as file:
        json.dump(value, file)


def peek():
    with open(STATE) as file:
        return json.load(file)


def level():
    return peek().get('jesLevel', 2)


def visible_jobs():
    """At level 1 a user sees the jobs named after the user id and one more character, and no others."""
    return {id: job for id, job in peek().get('jobs', {}).items() if level() == 2 or job['name'][:-1] == 'USER1'}


class Upload(io.BytesIO):
    name = 'upload'

    def __init__(self, on_close):
        super().__init__()
        self.on_close = on_close

    def close(self):
        if not self.closed:
            self.on_close(self.getvalue())
        super().close()


class PatientTlsData(TLS_DTPHandler):
    def readable(self):
        # pyftpdlib hangs up on a client that starts its handshake before the transfer command.
        return (self._ssl_accepting or self.receive) and (self._ssl_accepting or super().readable())


class Handler(TLS_FTPHandler if TLS else FTPHandler):
    tls_control_required = tls_data_required = True
    auth_failed_timeout = 0
    site = None
    final_reply = None
    transferring = False

    def pre_process_command(self, line, cmd, arg):
        own = getattr(self, 'zos_' + line.split(' ')[0].upper(), None)
        if cmd == 'PASS':
            with state() as zos:
                zos['logons'] += 1
            if zos.get('passwordExpired'):
                return self.respond('530-PASS command failed - the password has expired\r\n530 PASS command failed')
        if not (own and self.authenticated):
            return super().pre_process_command(line, cmd, arg)
        self.site = self.site or {'FILETYPE': 'SEQ', 'SBDATACONN': '(IBM-037,ISO8859-1)'}
        own(line[5:].strip("'"))

    def respond(self, text, *args, **options):
        if text[:3] in ('226', '426', '522'):
            # pyftpdlib also reports the end of a data connection that a refused command never used.
            if not self.transferring:
                return
            self.transferring = False
        elif text[:3] in ('125', '150'):
            self.transferring = True
        if text.startswith('226') and self.final_reply:
            text, self.final_reply = self.final_reply, None
        super().respond(text, *args, **options)

    def codec(self):
        return 'cp' + re.search(r'IBM-(\d+)', self.site['SBDATACONN']).group(1)

    def zos_SITE(self, operands):
        """An operand that is not taken gives a line of warning in a reply that still says 200."""
        warnings = ''
        for name, _, value in (operand.partition('=') for operand in operands.split()):
            if name not in OPERANDS or (name == 'JESJOBNAME' and level() == 1):
                warnings += "200-Unrecognized parameter '%s' on SITE command.\r\n" % name
            elif name == peek().get('siteKeeps'):
                warnings += '200-%s remains as it was.\r\n' % name
            else:
                self.site[name] = value
        self.respond(warnings + '200 SITE command was accepted')

    def zos_STAT(self, _):
        self.respond('211-JESLRECL is 80\r\n211-JESINTERFACELEVEL is %d\r\n211 *** end of status ***' % level())

    def zos_TYPE(self, kind):
        # The bytes stay untouched here, so that the line ends can be checked.
        self.site['TYPE'], self._current_type = kind, 'i'
        self.respond('200 Representation type is set')

    def zos_STOR(self, name):
        self.final_reply = '250 Transfer completed successfully.'
        placement = {key: self.site[operand] for operand, key in PLACEMENT.items() if operand in self.site}
        if self.site['FILETYPE'] == 'JES':
            job = 'JOB%05d' % (peek().get('submitted', 0) + 1)
            self.final_reply = '250-It is known to JES as %s\r\n%s' % (job, self.final_reply)
            upload = Upload(self.submit)
        elif peek().get('noDefaults') and not ('storage' in placement or {'unit', 'volume'} <= placement.keys()):
            self.final_reply = None
            return self.respond('550 Unable to create data set %s for STOR command.' % name)
        else:
            upload = Upload(lambda data: self.store(name, data, placement))
        if self.data_channel:
            self.respond('125 Storing data set')
            self.data_channel.file_obj = upload
            self.data_channel.enable_receiving('i', 'STOR')
        else:
            self.respond('150 Storing data set')
            self._in_dtp_queue = (upload, 'STOR')

    def records(self, data):
        """Only CRLF ends a record, and only in text mode."""
        return data.decode('latin-1').split('\r\n')[:-1] if self.site.get('TYPE') == 'A' else [data.decode('latin-1')]

    def store(self, name, data, placement):
        if not data:
            # An empty upload may reset the connection. Here it always does.
            self.final_reply = '426 Connection reset'
            self.ioloop.call_later(0, self.close)
            return
        with state() as zos:
            limit = zos.get('cutAt') or int(self.site.get('LRECL', 84)) - 4
            zos['sets'][name] = {'records': [text[:limit].encode(self.codec()).hex() for text in self.records(data)]}
            zos.setdefault('placements', []).append(placement)

    def submit(self, data):
        # A job is translated like any other text, and JES reads the result as IBM-037.
        text = '\n'.join(self.records(data)).encode(self.codec()).decode('cp037')
        subprocess.run([NODE, os.path.join(os.path.dirname(__file__), 'jes.mjs'), STATE], input=text.encode(), check=True)

    def send_lines(self, lines):
        self.push_dtp_data(''.join(line + '\r\n' for line in lines).encode('latin-1'), cmd='RETR')

    def zos_LIST(self, wanted):
        with state() as zos:
            early = zos.get('unlistedFor', 0)
            zos['unlistedFor'] = max(early - 1, 0)
        if zos.get('listFails'):
            return self.respond('451 Nlst failed due to internal error')
        jobs = {id: job for id, job in visible_jobs().items() if level() == 1 or id == wanted}
        if self.site['FILETYPE'] != 'JES' or early or not jobs:
            return self.respond('550 No jobs found on Held queue')
        with state() as zos:
            for id in jobs:
                zos['jobs'][id]['statuses'] = jobs[id]['statuses'][1:] or jobs[id]['statuses']
        heading = ['JOBNAME  JOBID    OWNER    STATUS CLASS'] * (level() == 2)
        self.send_lines(heading + [self.job_line(id, job) for id, job in jobs.items()])

    def job_line(self, id, job):
        status = job['statuses'][0]
        if level() == 1:
            return '%-8s  %s  %-8s  %s' % (job['name'], id, status, '%d Spool Files' % job['held'] * (status == 'OUTPUT'))
        result = '(JCL error)' if job.get('retcode') == 'JCL ERROR' else job.get('retcode', '').replace('CC ', 'RC=')
        return '%-8s %s USER1    %-6s A        %s' % (job['name'], id, status, result * (status == 'OUTPUT'))

    def zos_RETR(self, name):
        if self.site['FILETYPE'] == 'JES':
            job = visible_jobs().get(name[:-2])
            if not job or (level() == 1 and not job['held']):
                return self.respond('550 No spool files available for JesPutGet')
            lines = [line for file in job['files'] for line in file['lines'] + [' !! END OF JES SPOOL FILE !!']]
            return self.send_lines(line.encode('cp037').decode(self.codec()) for line in lines)
        with state() as zos:
            found = zos['sets'].get(name)
        if not found:
            return self.respond("550 Data set %s not found" % name)
        texts = [bytes.fromhex(record).decode(self.codec()) for record in found['records']]
        self.send_lines(texts if 'TRAILINGBLANKS' in self.site else [text.rstrip(' ') for text in texts])

    def zos_DELE(self, name):
        with state() as zos:
            found = zos['jobs' if self.site['FILETYPE'] == 'JES' else 'sets'].pop(name, None)
        self.respond('250 Deleted' if found else '550 DELE fails: %s does not exist.' % name)


logging.basicConfig(level=logging.ERROR)
Handler.authorizer = DummyAuthorizer()
Handler.authorizer.add_user('USER1', 'pa$$W0rd', os.path.dirname(STATE))
if TLS:
    Handler.dtp_handler = PatientTlsData
    Handler.certfile, Handler.keyfile = TLS
server = FTPServer(('127.0.0.1', 0), Handler)
print(server.address[1], flush=True)
server.serve_forever()
