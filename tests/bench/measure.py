"""What the benchmarks share. A file bench_*.py here adds rows with the @row decorator."""

import shlex
import statistics
import subprocess
import time
from dataclasses import dataclass

from support import command, ess, paths
from support.cms import Signer

ROWS = {}
POLICY = "1.3.6.1.4.1.32473.1"
INTERNAL = 20
KB, MB = 1000, 1000 * 1000


@dataclass
class Figure:
    """One line of the table. The target is `ours` / `baseline` <= `at_most`, if that is given."""
    work: str
    ours: float
    baseline: float = None
    against: str = ""
    at_most: float = None
    unit: str = "ms"


def row(name):
    """Registers a function that takes an empty folder and yields Figures."""
    def register(function):
        ROWS[name] = function
        return function
    return register


def cleared_profile(folder, who="bob"):
    profile = command.Profile(folder, who)
    profile.run("policy", "add", paths.POLICIES / "example-company.xml")
    profile.run("clearance", "set", "--policy", POLICY, "--up-to", "INTERNAL")
    return profile


def labelling_signer():
    return Signer("alice", [ess.security_label(POLICY, INTERNAL), ess.signing_certificate("alice")])


def words(profile, *arguments):
    """The command line of essmail on a profile."""
    return [paths.COMMAND, *profile.options, *arguments]


def pipeline(*commands):
    """A command line that runs the commands with pipes between them, and fails if any does."""
    return ["bash", "-o", "pipefail", "-c", " | ".join(shlex.join(map(str, c)) for c in commands)]


def milliseconds(line, output="/dev/null"):
    """The wall time of one run, which must succeed."""
    environment = command.environment()
    with open(output, "wb") as file:
        start = time.perf_counter()
        subprocess.run(line, stdout=file, stderr=subprocess.PIPE, env=environment, check=True)
        return 1000 * (time.perf_counter() - start)


def compare(*lines, rounds=7, output="/dev/null"):
    """The median time of each command line. They take turns, after a round that is not counted."""
    times = [[milliseconds(line, output) for line in lines] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:])]


def peak_megabytes(line):
    """Peak resident memory, under GNU time since a child's figure includes its parent's."""
    done = subprocess.run(["time", "-f", "%M", *line], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, env=command.environment(), check=True)
    return int(done.stderr.split()[-1]) * 1024 / MB
