"""Runs single measurements, each in fresh processes, and pairs them up."""

import contextlib
import json
import os
import pathlib
import re
import socket
import subprocess
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "e2e"))
from api import pb  # noqa: E402
from jetstream import JetStream, free_ports  # noqa: E402
from programs import BIN, ROOT  # noqa: E402
from servers import Server, eventually  # noqa: E402

__all__ = ["JetStream", "ROOT", "Server", "eventually", "pb"]

# The folder of the vane and vane-server that are measured. vane-bench is always the one in BIN.
PROGRAMS = pathlib.Path(os.environ.get("VANE_PROGRAMS", BIN))
# The seconds in which an idle server returns its spare memory.
REST = 1.4
# The seconds in which it takes a snapshot and drops its log.
SNAPSHOT_REST = 7
# The figures of which more is better.
RATES = ["reads", "writes"]
CUT_OFF = 60
# The authors' program's flags for the work of each SPEC.
AUTHORS = {
    "optimal": ["--algorithm=IMPROVEDOPT"],
    "naive": ["--algorithm=NAIVE"],
    "descending": ["--algorithm=MAXDECENDING", "--prune_flips"],
    "bfs": ["--algorithm=BFSCS", "--depth=20"],
    "random-path": ["--algorithm=RWALKCS", "--depth=50", "--rw_reps=10"],
    "k-flips": ["--algorithm=KFLIPS", "--flips=50"],
    "brodal-fagerberg": ["--algorithm=BFCS", "--brodalfagerberg_growth=2"],
}


def measure(name, **given):
    words = [f"{key}={value}" for key, value in given.items() if value is not False]
    return json.loads(subprocess.check_output([BIN / "vane-bench", name, *words]))


def begin(name, **given):
    """Starts a measurement that waits on its stdin, and returns a function that finishes it."""
    process = subprocess.Popen([BIN / "vane-bench", name, *(f"{k}={v}" for k, v in given.items())],
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    process.stdout.readline()
    return lambda: json.loads(process.communicate()[0])


def resident(pid):
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(re.search(r"VmRSS:\s*(\d+)", status)[1])


def cpu_seconds(pid):
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def authors(program, workload, algorithm):
    """Its own time for the updates. Reading the file does not count toward the cut-off."""
    with subprocess.Popen([program, f"{workload}.seq", *AUTHORS[algorithm]], text=True,
                          stdout=subprocess.PIPE, cwd=pathlib.Path(workload).parent) as process:
        assert any(line.startswith("io took") for line in process.stdout)
        began = time.monotonic()
        try:
            process.wait(CUT_OFF + 1)
        except subprocess.TimeoutExpired:
            process.kill()
        printed = process.stdout.read()
    seconds = re.search(r"^time\s+(\S+)", printed, re.M)
    if not seconds:
        assert time.monotonic() - began > CUT_OFF, "the authors' program failed"
        return {"seconds": CUT_OFF, "cut_off": True}
    degree = re.search(r"maxOutDegree\s+(\d+)", printed)
    return {"seconds": min(float(seconds[1]), CUT_OFF), "max_out_degree": degree and int(degree[1])}


@contextlib.contextmanager
def vane(*flags, durable=False):
    with tempfile.TemporaryDirectory() as folder:
        storage = [f"--data-dir={folder}"] if durable else []
        program = PROGRAMS / "vane-server"
        with contextlib.closing(Server(*flags, *storage, program=program)) as server:
            server.folder = pathlib.Path(folder)
            server.stats()
            yield server


@contextlib.contextmanager
def redis(program, durable=False):
    """Runs Redis or Valkey. Yields its port and process id."""
    (port,) = free_ports(1)

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            [program, "--bind", "127.0.0.1", "--port", str(port), "--dir", folder,
             "--save", "", "--appendonly", "yes" if durable else "no", "--appendfsync", "always",
             # A rewrite would take a core from the client, and is not needed to be durable.
             "--auto-aof-rewrite-percentage", "0"], stdout=subprocess.DEVNULL) as process:
        try:
            eventually(listening)
            yield port, process.pid
        finally:
            process.kill()


def strongest(peers, run):
    """Calls `run` with each peer's program. Gives each figure's best, and all under "each"."""
    each = {name: run(program) for name, program in peers.items()}
    runs = list(each.values())
    return {"each": each, **{figure: (max if figure in RATES else min)(r[figure] for r in runs)
                             for figure in runs[0]}}


def paired(contenders, repetitions, seconds):
    """Runs the contenders that are not None in turn, while there is time for another round."""
    rounds, began = [], time.monotonic()
    while len(rounds) < repetitions:
        rounds.append({name: run() for name, run in contenders.items() if run})
        if (time.monotonic() - began) * (1 + 1 / len(rounds)) > seconds:
            break
    return rounds
