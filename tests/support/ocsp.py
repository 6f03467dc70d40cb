"""An OCSP responder on loopback, for certificates of the test CA. OpenSSL writes its answers."""

import http.server
import tempfile
import threading
from pathlib import Path

from . import der, pki
from .tools import openssl


class _Handler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        answer = self.server.answer(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(200 if answer else 500)
        self.send_header("Content-Type", "application/ocsp-response")
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *_):
        pass


class Responder(http.server.ThreadingHTTPServer):
    """`requests` counts queries. It answers only while `open` is set, and fails while `broken`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.requests = 0
        self.broken = False
        self.open = threading.Event()
        self.open.set()
        self._index = ""
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

    def issue(self, name, revoked=False):
        """An identity whose certificate names this responder."""
        address = f"OCSP;URI:http://127.0.0.1:{self.server_port}/"
        who = pki.issue(name, key=pki.identity("alice"),
                        extensions={"authorityInfoAccess": address})
        serial = der.parse(who.serial).content.lstrip(b"\0").hex().upper()
        state = "R\t491231000000Z\t230101000000Z" if revoked else "V\t491231000000Z\t"
        self._index += f"{state}\t{serial}\tunknown\t/CN={name}\n"
        return who

    def answer(self, request):
        self.requests += 1
        self.open.wait(60)
        if self.broken:
            return b""
        ca = pki.identity("ca")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "index").write_text(self._index)
            Path(folder, "request").write_bytes(request)
            openssl("ocsp", "-index", "index", "-CA", ca.cert, "-rsigner", ca.cert, "-rkey", ca.key,
                    "-reqin", "request", "-respout", "response", "-ndays", "1", cwd=folder)
            return Path(folder, "response").read_bytes()

    def __exit__(self, *details):
        self.open.set()
        self.shutdown()
        super().__exit__(*details)
