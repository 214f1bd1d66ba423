"""What is measured. Each suite yields (case, contenders), to be run in paired rounds."""

import contextlib
import functools
import json
import pathlib
import subprocess
import tempfile
import time

import console
import edge_suites
import fairness
import gateway
import ranks
import selects
import timed_suites
import writes
from harness import (AUTHORS, BIN, SNAPSHOT_REST, JetStream, authors, begin, measure, redis,
                     resident, strongest, vane)
from network import blocking, relay
from python_client import python
from questions import cycles, questions
from synced_cluster import synced

IDS = ["dense", "random"]
LARGE = ["rmat", "delaunay", "rgg"]
GENERATED = LARGE + [name + "-window" for name in LARGE]
HARD = ["toggle", "trading-cores", "grid", "grid-shuffled", "star", "rmat-sorted",
        "delaunay-sorted", "rmat-drain", "delaunay-drain"]


def bind(function, *args, **fields):
    return functools.partial(function, *args, **fields)


def stream_to_vane(workload, ids, *flags, durable=False, query=False):
    with vane(*flags, durable=durable) as server:
        if workload.name in GENERATED and not durable:
            time.sleep(1.2)  # Memory is read at rest, before as after.
        before = resident(server.process.pid)
        figures = measure("vane", workload=workload, ids=ids, server=server.address, query=query)
        stats = server.stats(settle=True)
        if stats.edges > 10**6 and not durable:
            time.sleep(2)  # An idle server returns its spare memory.
        return {**figures, "edges": stats.edges, "vertices": stats.vertices,
                "resident": resident(server.process.pid) - before}


def stream_to_redis(program, workload, ids, durable=False, **options):
    with redis(program, durable) as (port, pid):
        before = resident(pid)
        figures = measure("redis", workload=workload, ids=ids, port=port, **options)
        return {**figures, "resident": resident(pid) - before}


def algorithms(bench):
    for name in bench.files or LARGE:
        workload = bench.workload(name)
        for spec in AUTHORS:
            contenders = {ids: bind(measure, "engine", workload=workload, ids=ids, algorithm=spec)
                          for ids in IDS}
            if bench.peer:
                contenders["authors"] = bind(authors, bench.peer, workload, spec)
            yield f"{name}/{spec}", contenders


def streams(bench):
    for name in bench.standard:
        for ids in IDS:
            workload = bench.workload(name)
            yield f"{name}/{ids}", {
                "optimal": bind(stream_to_vane, workload, ids, query=True),
                "naive": bind(stream_to_vane, workload, ids, "--algorithm=naive"),
                "redis": bench.strongest(stream_to_redis, workload, ids, query=True),
                "durable": bind(stream_to_vane, workload, ids, durable=True),
                "redis-durable": bench.strongest(stream_to_redis, workload, ids, durable=True)}


def unary(bench):
    given = {"workload": bench.workload("rmat"), "ids": "random"}

    def ours():
        with vane() as server:
            measure("vane", server=server.address, **given)
            return measure("unary", server=server.address, check=True, **given)

    def empty():
        with subprocess.Popen([BIN / "vane-bench", "empty"], stdout=subprocess.PIPE,
                              text=True) as server:
            try:
                return measure("unary", server=server.stdout.readline().split()[-1], **given)
            finally:
                server.kill()

    yield "rmat", {"vane": ours, "empty": empty}


def latency(bench):
    """The loader, the probe and the exporter are separate processes, as users' would be."""
    def ours(workload):
        with vane(durable=True) as server:
            load = begin("vane", workload=workload, ids="random", server=server.address, wait=True)
            export = begin("export", server=server.address)
            probe = begin("probe-vane", server=server.address)
            load()
            figures = probe()
            export()
            return figures

    def theirs(program, workload):
        with redis(program) as (port, _):
            load = begin("redis", workload=workload, ids="random", port=port, wait=True)
            probe = begin("probe-redis", port=port)
            load()
            return probe()

    for name in LARGE:
        yield name, {"vane": bind(ours, bench.workload(name)),
                     "redis": bench.strongest(theirs, bench.workload(name))}


def hard(bench):
    def run(workload):
        with vane("--metrics-listen=127.0.0.1:0") as server:
            figures = measure("vane", workload=workload, ids="random", server=server.address)
            began = time.monotonic()
            stats = server.stats(settle=True)
            assert stats.lower_bound == stats.max_out_degree
            figures["seconds"] += time.monotonic() - began
            time.sleep(1.3)  # Returning spare memory is a turn too.
            return {**figures, "turn": server.metrics()["vane_longest_turn_seconds"]}

    dense_cores = [name for name in bench.standard if name == "MIT8"]
    for name in [*dense_cores, "rmat", "delaunay-window", *HARD]:
        yield name, {"vane": bind(run, bench.workload(name))}


def collisions(bench):
    yield "delaunay", {ids: bind(measure, "engine", workload=bench.workload("delaunay"), ids=ids,
                                 algorithm="optimal")
                       for ids in ["random", "shifted", "timestamps"]}


def scale(bench):
    yield "random", {str(edges): bind(measure, "scale", edges=edges) for edges in (10**7, 10**8)}


def restart(bench):
    def run(workload):
        with vane(durable=True) as server:
            figures = measure("vane", workload=workload, ids="dense", server=server.address)
            edges = server.stats().edges
            server.kill()
            began = time.monotonic()
            server.start()
            figures["restart"] = time.monotonic() - began
            assert server.stats().edges == edges
            time.sleep(SNAPSHOT_REST)
            size = sum(file.stat().st_size for file in server.folder.iterdir())
            return {**figures, "edges": edges, "disk": size}

    for name in ["rgg-10m", "rmat-3m", "rmat-30m"]:
        yield name, {"vane": bind(run, bench.workload(name))}


def neighbors(bench):
    def hub():
        with vane("--neighbor-index") as server:
            return measure("hub", server=server.address)

    yield "hub", {"vane": hub}
    for name in LARGE:
        for ids in IDS:
            workload = bench.workload(name)
            yield f"{name}/{ids}", {
                "vane": bind(stream_to_vane, workload, ids, "--neighbor-index"),
                "redis": bench.strongest(stream_to_redis, workload, ids, both=True)}


def cluster(bench):
    def replicated(workload, shards):
        with contextlib.ExitStack() as stack:
            folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
            nats = stack.enter_context(contextlib.closing(JetStream(folder, sync=False)))
            servers = [stack.enter_context(vane(f"--journal={nats.urls}", f"--shard={i}/{shards}"))
                       for i in range(shards) for _ in range(2)]
            figures = measure("vane", workload=workload, ids="dense",
                              server=",".join(server.address for server in servers))
            return {**figures, "edges": [server.stats().edges for server in servers[::2]]}

    for name in ["rmat", "star"]:
        workload = bench.workload(name)
        yield name, {"embedded": bind(stream_to_vane, workload, "dense", durable=True),
                     "1x2": bind(replicated, workload, 1), "2x2": bind(replicated, workload, 2)}


SUITES = {suite.__name__: suite for suite in [algorithms, streams, unary, latency, hard,
                                              collisions, scale, restart, neighbors, cluster,
                                              synced, relay, blocking, questions, cycles, python,
                                              *edge_suites.SUITES, *timed_suites.SUITES,
                                              *ranks.SUITES,
                                              *selects.SUITES,
                                              *gateway.SUITES,
                                              *fairness.SUITES, *writes.SUITES, *console.SUITES]}
# Timings wander most in these, so they get all their rounds however long that takes.
NOISY = ["latency", "cluster", "synced", "relay", "blocking", "in_process"]


class Bench:
    """The inputs of a run. Workloads are made when first needed."""

    def __init__(self, folder, graphs, peer, dhb, peers, scale, postgres=None):
        """`peer` is the authors' program, and `peers` maps names to servers like Redis."""
        self.folder, self.peer, self.dhb, self.peers, self.scale = folder, peer, dhb, peers, scale
        self.density_peer = None
        self.postgres = postgres  # The folder of its programs.
        self.files = {file.name.split(".")[0]: file for file in sorted(graphs.glob("*.gz"))
                      } if graphs else {}
        self.standard = [*self.files, *GENERATED]

    def scaled(self, edges):
        return max(round(edges * self.scale), 10**4)

    def strongest(self, run, *args, **given):
        """A contender that calls `run` with each peer's program first, or None without peers."""
        return bind(strongest, self.peers,
                    lambda program: run(program, *args, **given)) if self.peers else None

    def run_dhb(self, workload):
        return json.loads(subprocess.check_output([self.dhb, f"{workload}.seq"]))

    def workload(self, name):
        prefix = self.folder / name
        if not prefix.with_name(name + ".bin").exists():
            base = name.removesuffix("-window")
            measure("prepare", source=f"{self.files.get(base, base)}{name[len(base):]}",
                    workload=prefix)
        return prefix
