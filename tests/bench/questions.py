"""The suite of graph questions, and its part of the report."""

import functools
import time
from statistics import median

from harness import begin, measure, redis, vane

SMALL_WORLDS = ["rmat", "hyperbolic"]
GRAPHS = [*SMALL_WORLDS, "delaunay", "rgg"]
WHOLE = ["triangles", "cores", "components", "densest"]
LOCAL = ["paths", "suggestions"]
PROBE_SECONDS = 1


def ask(workload):
    """Loads one server, and times each question and a reader beside it."""
    small_world = workload.name in SMALL_WORLDS
    with vane("--neighbor-index") as server:
        ours = {"workload": workload, "server": server.address, "pid": server.process.pid}
        load = begin("vane", ids="random", wait=True, **ours)
        probe = begin("probe-vane", server=server.address)
        load()
        figures = {"p99_load": probe()["p99"]}
        server.stats(settle=True)
        figures |= measure("questions", ids="dense", paths=small_world, **ours)
        if small_world:
            with redis() as (port, pid):
                figures |= measure("suggestions", ids="dense", port=port, redis_pid=pid, **ours)
        for question in WHOLE + LOCAL * small_world:
            asking = begin("ask", ids="random", question=question, **ours)
            probe = begin("probe-vane", server=server.address)
            time.sleep(PROBE_SECONDS)
            figures["p99_" + question] = probe()["p99"]
            asking()
        return figures


def questions(bench):
    for name in GRAPHS:
        yield name, {"vane": functools.partial(ask, bench.workload(name))}


def question_comparisons(results):
    """Rows as in report.comparisons."""
    def ratios(over, under):
        return {case: median(r["vane"][over] / r["vane"][under] for r in rounds)
                for case, rounds in results.get("questions", {}).items()
                if under in rounds[0]["vane"]}

    rows = [(f"{name} against {peer}", target, ratios("peer_" + name, name))
            for name, peer, target in [("triangles", "igraph", 4), ("cores", "igraph", 1),
                                       ("components", "igraph", 1), ("paths", "igraph", 20),
                                       ("suggestions", "Redis", 10)]]
    return [*rows, ("a reader's p99 during a load over its p99 during questions", 0.5, {
        f"{case}/{name}": ratio for name in WHOLE + LOCAL
        for case, ratio in ratios("p99_load", "p99_" + name).items()})]


def question_times(results):
    """A header and rows of milliseconds. Paths and suggestions are for the whole series."""
    rows = []
    for case, rounds in results["questions"].items():
        got = {figure: f"{1e3 * median(r['vane'][figure] for r in rounds):,.2f}"
               for figure in rounds[0]["vane"]}
        rows += [[case, name, *(got.get(figure, "") for figure in [
            name, "peer_" + name, name + "_cpu", f"peer_{name}_cpu", "p99_" + name, "p99_load"])]
            for name in WHOLE + LOCAL if name in got]
    return ["graph", "question", "Vane", "peer", "Vane, CPU", "peer, CPU", "reader's p99",
            "p99 during the load"], rows
