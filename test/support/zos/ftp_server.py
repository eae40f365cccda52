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
JOBS = {}


@contextmanager
def state():
    with open(STATE) as file:
        value = json.load(file)
    yield value
    with open(STATE, 'w') as file:
        json.dump(value, file)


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

    def pre_process_command(self, line, cmd, arg):
        own = getattr(self, 'zos_' + line.split(' ')[0].upper(), None)
        if cmd == 'PASS':
            with state() as zos:
                zos['logons'] += 1
        if not (own and self.authenticated):
            return super().pre_process_command(line, cmd, arg)
        self.site = self.site or {'FILETYPE': 'SEQ', 'SBDATACONN': '(IBM-037,ISO8859-1)'}
        own(line[5:].strip("'"))

    def respond(self, text, *args, **options):
        if text.startswith('226') and self.final_reply:
            text, self.final_reply = self.final_reply, None
        super().respond(text, *args, **options)

    def codec(self):
        return 'cp' + re.search(r'IBM-(\d+)', self.site['SBDATACONN']).group(1)

    def zos_SITE(self, operands):
        self.site.update(operand.partition('=')[::2] for operand in operands.split())
        self.respond('200 SITE command was accepted')

    def zos_TYPE(self, kind):
        # The bytes stay untouched here, so that the line ends can be checked.
        self.site['TYPE'], self._current_type = kind, 'i'
        self.respond('200 Representation type is set')

    def zos_STOR(self, name):
        self.final_reply = '250 Transfer completed successfully.'
        if self.site['FILETYPE'] == 'JES':
            job = 'JOB%05d' % (len(JOBS) + 1)
            self.final_reply = '250-It is known to JES as %s\r\n%s' % (job, self.final_reply)
            upload = Upload(lambda data: self.submit(job, data))
        else:
            upload = Upload(lambda data: self.store(name, data))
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

    def store(self, name, data):
        with state() as zos:
            limit = zos.get('cutAt') or int(self.site.get('LRECL', 84)) - 4
            zos['sets'][name] = {'records': [text[:limit].encode(self.codec()).hex() for text in self.records(data)]}

    def submit(self, job, data):
        lines = self.records(data)
        with state() as zos:
            broken = zos.get('jclError') or not re.match(r'//\w+ +JOB ', lines[0]) or any(len(line) > 72 for line in lines)
            stuck = zos.get('hang')
        if stuck:
            JOBS[job] = {'statuses': ['INPUT A']}
        elif broken:
            JOBS[job] = {'statuses': ['OUTPUT A (JCL error)'], 'output': ['IEFC452I JOB NOT RUN - JCL ERROR']}
        else:
            statements = '\n'.join(lines[lines.index('//SYSIN    DD *') + 1:lines.index('/*')])
            system = os.path.join(os.path.dirname(__file__), 'system.mjs')
            result = json.loads(subprocess.check_output([NODE, system, STATE], input=statements.encode()))
            JOBS[job] = {'statuses': ['ACTIVE A'] * (len(JOBS) == 0) + ['OUTPUT A RC=%04d' % result['rc']], 'output': result['output']}

    def send_lines(self, lines):
        self.push_dtp_data(''.join(line + '\r\n' for line in lines).encode('latin-1'), cmd='RETR')

    def zos_LIST(self, job):
        if self.site['FILETYPE'] != 'JES' or job not in JOBS:
            return self.respond('550 No jobs found')
        statuses = JOBS[job]['statuses']
        self.send_lines(['JOBNAME  JOBID    OWNER    STATUS CLASS', 'ERXJOB   %s USER1    %s' % (job, statuses.pop(0) if statuses[1:] else statuses[0])])

    def zos_RETR(self, name):
        if self.site['FILETYPE'] == 'JES':
            return self.send_lines(JOBS[name[:-2]]['output'])
        with state() as zos:
            found = zos['sets'].get(name)
        if not found:
            return self.respond("550 Data set %s not found" % name)
        texts = [bytes.fromhex(record).decode(self.codec()) for record in found['records']]
        self.send_lines(texts if 'TRAILINGBLANKS' in self.site else [text.rstrip(' ') for text in texts])

    def zos_DELE(self, name):
        with state() as zos:
            found = self.site['FILETYPE'] == 'JES' or zos['sets'].pop(name, None)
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
