"""Two replicas on three NATS servers that sync every message, against the embedded store."""

import contextlib
import functools
import pathlib
import sys
import tempfile

from harness import JetStream, measure, vane
from jetstream import version


def synced(bench):
    def embedded(run):
        with vane(durable=True) as server:
            return run(server=server.address)

    def replicated(run):
        with contextlib.ExitStack() as stack:
            folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
            nats = stack.enter_context(contextlib.closing(JetStream(folder)))
            servers = [stack.enter_context(vane(f"--journal={nats.urls}")) for _ in range(2)]
            return run(server=",".join(server.address for server in servers))

    if version() < (2, 10):
        print("synced: skipped, since this NATS cannot sync; set VANE_NATS_SERVER", file=sys.stderr)
        return
    for case, run in [
            ("streamed updates",
             functools.partial(measure, "vane", workload=bench.workload("rmat"), ids="dense")),
            ("single writes from 64 threads",
             functools.partial(measure, "blocking-vane", threads=64))]:
        yield case, {"embedded": functools.partial(embedded, run),
                     "replicated": functools.partial(replicated, run)}
