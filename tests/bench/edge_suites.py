"""Named graphs, windows, watchers and pauses. Each yields (case, contenders), as in suites.py."""

import functools
import subprocess
import time
from functools import partial

from harness import BIN, REST, begin, cpu_seconds, measure, pb, redis, resident, vane

LARGE = ["rmat", "delaunay", "rgg"]
# Graphs that leave almost no room under their optimum, or have no dense part to find.
SPARSE = ["path", "torus", "regular", "small-world", "attachment"]


def with_vane(name, *flags, **given):
    """Also tells how much the server's resident memory has grown, at rest."""
    with vane(*flags) as server:
        before = resident(server.process.pid)
        figures = measure(name, server=server.address, **given)
        if figures.get("edges", 0) > 10**6:
            time.sleep(REST)
        return {**figures, "resident": resident(server.process.pid) - before}


def with_redis(program, name, **given):
    with redis(program) as (port, pid):
        before = resident(pid)
        return {**measure(name, port=port, **given), "resident": resident(pid) - before}


def directed(bench):
    for name in [*bench.files, *LARGE]:
        for ids in ["dense", "random", "uuid"]:
            given = {"workload": bench.workload(name), "uuids": ids == "uuid",
                     "ids": "random" if ids == "uuid" else ids}
            yield f"{name}/{ids}", {
                "vane": partial(with_vane, "directed-vane", **given),
                "redis": bench.strongest(with_redis, "directed-redis", **given)}


def window(ttl, seconds):
    """The stream has a fixed rate, so the cost is the server's processor time."""
    with vane(durable=True) as server:
        stream = subprocess.Popen([BIN / "vane-bench", "window", f"server={server.address}",
                                   f"seconds={seconds}", *["ttl=1"] * ttl],
                                  stdout=subprocess.DEVNULL)
        memory, disk = [], []
        while stream.poll() is None:
            memory.append(resident(server.process.pid))
            disk.append(sum(file.stat().st_size for file in server.folder.glob("vane.db*")))
            time.sleep(0.1)
        assert stream.returncode == 0
        fifth = len(memory) // 5
        return {"seconds": cpu_seconds(server.process.pid),
                "edges": server.stats(graph="g").edges,
                **{f"{what}_{i}": max(samples[i * fifth:(i + 1) * fifth]) for i in range(5)
                   for what, samples in [("memory", memory), ("disk", disk)]}}


def timed(bench):
    yield "window", {"ttl": partial(window, True, 8), "deletes": partial(window, False, 8)}
    for name in LARGE:
        given = {"workload": bench.workload(name), "ids": "random"}
        yield f"{name}/watch", {"watched": partial(with_vane, "watched", watch=True, **given),
                                "alone": partial(with_vane, "watched", **given)}


def many_graphs(bench):
    def run(count):
        with vane() as server:
            before = resident(server.process.pid)
            measure("small-graphs", server=server.address, count=count)
            time.sleep(REST)
            grown = resident(server.process.pid) - before
            return {**measure("vane", workload=bench.workload("delaunay"), ids="random",
                              server=server.address), "resident": grown}
    yield "delaunay", {str(count): partial(run, count) for count in (0, 1000)}


def hub_deletion(bench):
    def run():
        with vane("--neighbor-index", durable=True) as server:
            probe = begin("probe-vane", server=server.address)
            measure("star", server=server.address, edges=3 * 10**6)
            loading = probe()["longest"]
            probe = begin("probe-vane", server=server.address)
            assert server.stub.DeleteVertex(pb.DeleteVertexRequest(vertex=0)).deleted_edges
            time.sleep(2.5)
            assert server.stats().memory_bytes < 2 << 20
            return {"loading": loading, "deleting": probe()["longest"]}
    yield "star", {"vane": run}


def in_process(bench):
    engine = functools.partial(measure, "engine", ids="random")
    for name in LARGE:
        workload = bench.workload(name)
        contenders = {
            "optimal": partial(engine, workload=workload, algorithm="optimal"),
            "indexed": partial(engine, workload=workload, algorithm="optimal", index=True),
            "hash-set": partial(measure, "hash-set", workload=workload, ids="random")}
        if bench.dhb:
            contenders["dhb"] = partial(bench.run_dhb, workload)
        yield name, contenders
    for name in SPARSE:
        yield name, {spec: partial(engine, workload=bench.workload(name), algorithm=spec)
                     for spec in ("optimal", "naive")}


SUITES = [directed, timed, many_graphs, hub_deletion, in_process]
