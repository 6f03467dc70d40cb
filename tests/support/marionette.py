"""A client for Marionette, the remote control that Thunderbird has built in."""

import json
import socket


class MarionetteError(Exception):
    """A command failed. `kind` is the WebDriver error code."""

    def __init__(self, error):
        super().__init__(f"{error['error']}: {error['message']}")
        self.kind = error["error"]


class Marionette:
    """One session, in the privileged (chrome) context."""

    def __init__(self, port, timeout):
        self._socket = socket.create_connection(("127.0.0.1", port), timeout + 30)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._replies = self._socket.makefile("rb")
        self._serial = 0
        self._receive()
        self.send("WebDriver:NewSession", unhandledPromptBehavior="ignore",
                  timeouts={"script": int(timeout * 1000)})
        self.send("Marionette:SetContext", value="chrome")

    def send(self, command, **parameters):
        """Run one command and return its result."""
        self._serial += 1
        packet = json.dumps([0, self._serial, command, parameters]).encode()
        self._socket.sendall(b"%d:%s" % (len(packet), packet))
        _, _, error, result = self._receive()
        if error:
            raise MarionetteError(error)
        return result["value"] if isinstance(result, dict) and "value" in result else result

    def close(self):
        self._replies.close()
        self._socket.close()

    def _receive(self):
        length = b""
        while (byte := self._replies.read(1)) != b":":
            if not byte:
                raise ConnectionError("Thunderbird closed the Marionette connection")
            length += byte
        return json.loads(self._replies.read(int(length)))
