"""Suites about how applications reach a store: over a long link, and one call at a time."""

import contextlib
import functools
import subprocess
import time

from harness import BIN, PROGRAMS, measure, redis, vane

ROUND_TRIP_MS = 20
COMMANDS = ["load", "query", "export"]
THREADS = [1, 64]


@contextlib.contextmanager
def relayed(server, milliseconds):
    """Yields an address that reaches `server` with this much more round trip."""
    port = server.address.rsplit(":", 1)[1]
    with subprocess.Popen([BIN / "vane-bench", "relay", f"port={port}", f"ms={milliseconds}"],
                          stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[-1]
        finally:
            process.kill()


def edge_list(workload):
    """The workload's graph as a file of pairs."""
    path = workload.with_suffix(".txt")
    if not path.exists():
        with vane() as server:
            measure("vane", workload=workload, ids="dense", server=server.address)
            pairs = subprocess.check_output(
                [PROGRAMS / "vane", f"--server={server.address}", "export"])
        path.write_bytes(pairs)
    return path


def relay(bench):
    """Whole runs of the CLI, from its start to its exit."""
    def run(file, milliseconds):
        figures = {}
        with vane() as server, relayed(server, milliseconds) as address:
            for command in COMMANDS:
                began = time.monotonic()
                subprocess.run([PROGRAMS / "vane", f"--server={address}", command,
                                *([] if command == "export" else [file])],
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
                figures[command] = time.monotonic() - began
            stats = server.stats()
        assert stats.queries == stats.edges == file.read_bytes().count(b"\n")
        return {**figures, "edges": stats.edges}

    for name in ["rmat", "rgg"]:
        file = edge_list(bench.workload(name))
        yield name, {"near": functools.partial(run, file, 0),
                     "far": functools.partial(run, file, ROUND_TRIP_MS)}


def blocking(bench):
    def ours(threads):
        with vane() as server:
            return measure("blocking-vane", server=server.address, threads=threads)

    def theirs(program, threads):
        with redis(program) as (port, _):
            return measure("blocking-redis", port=port, threads=threads)

    for threads in THREADS:
        yield str(threads), {"vane": functools.partial(ours, threads),
                             "redis": bench.strongest(theirs, threads)}
