"""Runs the essmail command, out of reach of the tester's own profile and language."""

import json
import os
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

from . import nss
from .paths import COMMAND


@dataclass
class Result:
    status: int
    stdout: bytes
    stderr: str

    @property
    def text(self):
        return self.stdout.decode()

    @property
    def json(self):
        return json.loads(self.stdout)


def environment(extra=None):
    return os.environ | {"HOME": "/nonexistent", "LC_ALL": "C.UTF-8", "LANGUAGE": "",
                         "G_DEBUG": "fatal-criticals"} | {
        name: str(value) for name, value in (extra or {}).items()}


def essmail(*arguments, input=b"", status=0, env=None, **options):
    """Fails the test unless the exit status is `status`. None takes any that is not a crash."""
    words = [str(word) for word in (COMMAND, *arguments)]
    done = subprocess.run(words, input=input, capture_output=True, env=environment(env),
                          **{"timeout": 300} | options)
    result = Result(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
    if result.status < 0 or status not in (None, result.status):
        raise AssertionError(f"{' '.join(words)} exited with {result.status}:\n"
                             f"{done.stdout[:2000].decode(errors='replace')}{result.stderr}")
    return result


class Profile:
    """A folder with an NSS database. `system` stands in for /etc/essmail, once a test makes it."""

    def __init__(self, path, *keys, password="", **options):
        self.path = nss.make_database(path, keys, password=password, **options)
        self.system = self.path / "etc"
        self.options = ["--profile", self.path]
        if password:
            (self.path / "password").write_text(password + "\n")
            self.options += ["--password-file", self.path / "password"]

    def run(self, *arguments, env=None, **options):
        return essmail(*self.options, *arguments,
                       env={"ESSMAIL_SYSTEM_DIR": self.system} | (env or {}), **options)

    def file(self, data, suffix=".eml"):
        """Saves bytes in a new file. A path is returned as it is."""
        if not isinstance(data, bytes):
            return data
        with tempfile.NamedTemporaryFile(dir=self.path, suffix=suffix, delete=False) as file:
            file.write(data)
        return Path(file.name)

    def read(self, message, *arguments, **options):
        """The report of `read --json`, with "content" added: the released bytes, or None."""
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "content")
            result = self.run("read", self.file(message), "--json", "--content", out, *arguments,
                              **{"status": None} | options)
            if not result.stdout:
                raise AssertionError(f"read exited with {result.status}:\n{result.stderr}")
            return result.json | {"content": out.read_bytes() if out.exists() else None}


class TestCase(unittest.TestCase):
    """Gives each test a folder, `self.tmp`."""

    def setUp(self):
        self.tmp = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="essmail-")))

    def make_profile(self, *keys, **options):
        """`options` are those of nss.make_database()."""
        return Profile(tempfile.mkdtemp(dir=self.tmp), *keys, **options)

    def write(self, name, data):
        path = self.tmp / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path
