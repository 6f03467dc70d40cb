"""An SMTP server on loopback that keeps what it is given."""

import re
import socketserver
import threading
from dataclasses import dataclass


@dataclass
class Delivery:
    sender: str
    recipients: list
    data: bytes


class _Session(socketserver.StreamRequestHandler):
    def say(self, reply):
        self.wfile.write(reply.encode() + b"\r\n")

    def read_data(self):
        lines = []
        for line in self.rfile:
            if line == b".\r\n":
                return b"".join(lines)
            lines.append(line.removeprefix(b"."))
        raise ConnectionError("the client left in the middle of a message")

    def converse(self):
        sender, recipients = "", []
        self.say("220 localhost ESMTP")
        for line in self.rfile:
            verb = line[:4].upper()
            address = "".join(re.findall("<(.*?)>", line.decode(errors="replace"))[:1])
            if verb == b"QUIT":
                return self.say("221 Bye")
            if verb == b"MAIL":
                sender, recipients = address, []
            elif verb == b"RCPT":
                if address in self.server.sink.unknown:
                    self.say("550 No such user")
                    continue
                recipients.append(address)
            elif verb == b"DATA":
                self.say("354 Go on")
                self.server.sink.accept(Delivery(sender, recipients, self.read_data()))
            self.say("250-localhost\r\n250 8BITMIME" if verb == b"EHLO" else "250 OK")

    def handle(self):
        try:
            self.converse()
        except ConnectionError:
            pass


class _Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True


class Sink:
    """Listens from its making. After stop(), start() listens on the same port again.

    `on_delivery(delivery)` runs on the server's thread, before the client is answered.
    """

    def __init__(self, port=0, on_delivery=None):
        self.port = port
        self.on_delivery = on_delivery
        self.deliveries = []
        self.unknown = set()  # Recipients to refuse.
        self._arrived = threading.Condition()
        self._server = None
        self.start()

    def start(self):
        self._server = _Server(("127.0.0.1", self.port), _Session)
        self._server.sink = self
        self.port = self._server.server_address[1]
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()

    def stop(self):
        if self._server:
            self._server.shutdown()
            self._server.server_close()
            self._server = None

    def accept(self, delivery):
        if self.on_delivery:
            self.on_delivery(delivery)
        with self._arrived:
            self.deliveries.append(delivery)
            self._arrived.notify_all()

    def wait(self, count=1, seconds=60):
        """Returns delivery number `count`, the first being 1."""
        with self._arrived:
            if not self._arrived.wait_for(lambda: len(self.deliveries) >= count, seconds):
                raise AssertionError(f"{len(self.deliveries)} of {count} messages in {seconds} s")
            return self.deliveries[count - 1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
