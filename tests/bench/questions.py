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


def suggest(program, **ours):
    with redis(program) as (port, pid):
        return measure("suggestions", ids="dense", port=port, redis_pid=pid, **ours)


def ask(bench, workload):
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
        if small_world and bench.peers:
            figures |= bench.strongest(suggest, **ours)()
            del figures["each"]
        for question in WHOLE + LOCAL * small_world:
            asking = begin("ask", ids="random", question=question, **ours)
            probe = begin("probe-vane", server=server.address)
            time.sleep(PROBE_SECONDS)
            figures["p99_" + question] = probe()["p99"]
            asking()
        return figures


def questions(bench):
    for name in GRAPHS:
        yield name, {"vane": functools.partial(ask, bench, bench.workload(name))}


def check_cycles(payments):
    with vane() as server:
        return measure("cycle-checks", server=server.address, payments=payments)


def cycles(bench):
    yield "payments", {"vane": functools.partial(check_cycles, bench.scaled(120_000))}


def cycle_rates(results):
    """A header and a row: time-ordered cycle checks of up to 4 hops, batched and one by one."""
    runs = [one["vane"] for one in results["cycles"]["payments"]]
    return (["payments", "that close a cycle", "checks a second in batches", "with one call each",
             "the batch's lead"],
            [[f"{runs[0]['checks']:,.0f}", f"{runs[0]['cycles']:,.0f}",
              *(f"{median(r['checks'] / r[way] for r in runs):,.0f}"
                for way in ["batch", "single"]),
              f"{median(r['single'] / r['batch'] for r in runs):.3g}×"]])


def question_ratios(results, over, under):
    return {case: median(r["vane"][over] / r["vane"][under] for r in rounds)
            for case, rounds in results.get("questions", {}).items()
            if under in rounds[0]["vane"]}


def question_times(results):
    """A header and rows of milliseconds. Paths and suggestions are for the whole series."""
    rows = []
    for case, rounds in results["questions"].items():
        got = {figure: f"{1e3 * median(r['vane'][figure] for r in rounds):,.1f}"
               for figure in rounds[0]["vane"]}
        rows.append([case, *(got.get(name, "") for name in WHOLE + LOCAL),
                     max((got.get("p99_" + name, "0") for name in WHOLE + LOCAL), key=float),
                     got["p99_load"]])
    return ["graph", *WHOLE, *LOCAL, "reader's worst p99", "its p99 during the load"], rows
