"""Runs other programs, and waits for things."""

import subprocess
import time

from .paths import ROOT


def run(*arguments, input=b"", **options):
    """Returns the program's standard output. A failure raises, with what the program said."""
    words = [str(argument) for argument in arguments]
    done = subprocess.run(words, input=input, capture_output=True, **options)
    if done.returncode != 0:
        said = (done.stdout[-2000:] + done.stderr).decode(errors="replace")
        raise AssertionError(f"{' '.join(words)} exited with {done.returncode}:\n{said}")
    return done.stdout


def openssl(*arguments, **options):
    return run("openssl", *arguments, **options)


def unpack(name):
    """The folder with the files of the packages that build/packages lists under unpack-NAME.

    `make test-slow` fetches them, since a test may have left the network.
    """
    return ROOT / run(ROOT / "build/unpack", name).decode().strip()


def wait_for(condition, what, seconds=60):
    """Returns the first true result of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what} after {seconds} s")
        time.sleep(0.05)
    return result
