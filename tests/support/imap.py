"""Debian's Dovecot as a private IMAP server on loopback, with one mailbox and no log-in."""

import imaplib
import os
import socket
import socketserver
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from . import tools

NOBODY = 65534


class _Session(socketserver.BaseRequestHandler):
    """Dovecot's imap program serves an authenticated session on pipes, but not on a socket."""

    def handle(self):
        self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with subprocess.Popen(self.server.command, env=self.server.env, bufsize=0,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as imap:
            replies = threading.Thread(target=self.relay_replies, args=(imap,), daemon=True)
            replies.start()
            with suppress(OSError):
                while data := self.request.recv(4096):
                    imap.stdin.write(data)
            imap.stdin.close()
            replies.join()

    def relay_replies(self, imap):
        with suppress(OSError):
            while data := imap.stdout.read(65536):
                self.request.sendall(data)
            self.request.shutdown(socket.SHUT_RDWR)


class Server(socketserver.ThreadingTCPServer):
    """Listens on `port` inside a `with` block."""

    daemon_threads = True

    def __init__(self):
        root = tools.unpack("dovecot")
        super().__init__(("127.0.0.1", 0), _Session)
        self.port = self.server_address[1]
        self._home = tempfile.TemporaryDirectory()
        home = Path(self._home.name)
        settings = {"base_dir": home, "state_dir": home, "mail_location": f"maildir:{home}/mail",
                    "ssl": "no", "stats_writer_socket_path": ""}
        if os.geteuid() == 0:
            settings |= {"mail_uid": NOBODY, "mail_gid": NOBODY}
            os.chown(home, NOBODY, NOBODY)
        (home / "config").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        libraries = [root / "usr/lib/dovecot", root / "usr/lib", *root.glob("usr/lib/*-linux-*")]
        self.env = {"USER": "bob", "HOME": home, "LD_LIBRARY_PATH": ":".join(map(str, libraries))}
        self.command = [root / "usr/bin/doveconf", "-c", home / "config", "-f", "service=imap",
                        "-m", "imap", "-e", root / "usr/lib/dovecot/imap"]

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
        self._home.cleanup()

    def deliver(self, message):
        """Puts a message in the inbox."""
        with imaplib.IMAP4("127.0.0.1", self.port) as client:
            status, said = client.append("INBOX", None, None, message)
            if status != "OK":
                raise AssertionError(f"APPEND failed: {said}")
