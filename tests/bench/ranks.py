"""Density ranks: the suites, as in suites.py, and their tables."""

import pathlib
import re
import subprocess
import tempfile
from functools import partial
from statistics import geometric_mean, median

from harness import measure, vane
from tables import middle, ratio, table

HEAVY = ["rmat-1m", "follows-1m", "rmat-10m", "follows-10m"]
# The real graphs in which a ring of accounts is plausible.
SOCIAL = ["MIT8", "git_edges", "munmun_digg", "wiki-Vote"]


def upkeep(bench, names):
    """The same streams under both algorithms. Memory is compared with the index on."""
    for name in names:
        for case in [name, f"{name}-window"]:
            def engine(case=case, **given):
                return measure("engine", workload=bench.workload(case), ids="random", **given)

            contenders = {"optimal": partial(engine, algorithm="optimal"),
                          "ranks": partial(engine, algorithm="egalitarian")}
            if "10m" not in name:
                contenders |= {f"{who}_indexed": partial(run, index=True)
                               for who, run in contenders.items()}
            yield case, contenders


def ranks_real(bench):
    yield from upkeep(bench, bench.files)


def ranks_heavy(bench):
    yield from upkeep(bench, HEAVY)


def reinsert(bench, name):
    """The peer reads ../Graphs/NAME, with NAME from the file dataset.txt."""
    with tempfile.TemporaryDirectory() as folder:
        graphs = pathlib.Path(folder, "Graphs")
        graphs.mkdir()
        figures = measure("reinserts", workload=bench.workload(name), ids="dense",
                          path=graphs / "edges")
        if not bench.density_peer:
            return figures
        (graphs / "dataset.txt").write_text("edges\n")
        printed = subprocess.check_output([bench.density_peer], cwd=graphs, text=True)
    assert int(re.search(r"Pseudoarboricity:\s*(\d+)", printed)[1]) == figures["max_out_degree"]
    return figures | {"peer": sum(map(float, re.findall(r"tion time:\s*([\d.]+)", printed)))}


def reinserts(bench):
    for name in bench.files:
        yield name, {"vane": partial(reinsert, bench, name)}


def rings(bench):
    for name in SOCIAL:
        for batch in [1, 1000] if name in bench.files else []:
            yield f"{name}, {batch} a write", {"vane": lambda name=name, batch=batch: measure(
                "rings", workload=bench.workload(name), ids="dense", batch=batch)}


def alerts(bench):
    def run(durable):
        with vane(durable=durable) as server:
            return measure("alerts", server=server.address, window=bench.scaled(10**6),
                           seconds=max(1, 10 * min(bench.scale, 1)))

    yield "in memory", {"vane": partial(run, False)}
    yield "on disk", {"vane": partial(run, True)}


def upkeep_table(cases):
    def extra_bytes(rounds):
        if "ranks_indexed" not in rounds[0]:
            return ""
        return format(median((r["ranks_indexed"]["memory"] - r["optimal_indexed"]["memory"]) /
                             r["ranks"]["vertices"] for r in rounds), ".0f")

    ratios = {case: ratio(rounds, "ranks", "optimal") for case, rounds in cases.items()}
    return table(["stream", "updates a second", "time against `optimal`", "more bytes a vertex"], [
        *([case, f"{rounds[0]['ranks']['updates'] / middle(rounds, 'ranks'):,.0f}",
           f"{ratios[case]:.1f}×", extra_bytes(rounds)] for case, rounds in cases.items()),
        ["geometric mean", "", f"{geometric_mean(ratios.values()):.1f}×", ""]])


def reinserts_table(cases):
    def peer(rounds):
        if "peer" not in rounds[0]["vane"]:
            return ["", ""]
        seconds = middle(rounds, "vane", "peer")
        return [f"{1000 * seconds:,.0f}", f"{seconds / middle(rounds, 'vane'):,.0f}×"]

    return table(["graph", "Vane, ms", "`Insert+Delete++`, ms", "Vane's lead"], [
        [case, f"{1000 * middle(rounds, 'vane'):.1f}", *peer(rounds)]
        for case, rounds in cases.items()])


def rings_table(cases):
    sizes = [8, 12, 20]
    return table(["graph", *(f"rings of {size} found" for size in sizes), "other alerts"], [
        [case, *(f"{one[f'found_{size}']} of {one[f'planted_{size}']}" for size in sizes),
         one["others"]] for case, rounds in cases.items() for one in [rounds[0]["vane"]]])


def alerts_table(cases):
    return table(["store", "updates a second", "p50, ms", "p99, ms", "longest, ms"], [
        [case, f"{middle(rounds, 'vane', 'rate'):,.0f}",
         *(f"{1000 * middle(rounds, 'vane', figure):.1f}" for figure in ["p50", "p99", "longest"])]
        for case, rounds in cases.items()])


def tables(results):
    makers = {"ranks_real": upkeep_table, "ranks_heavy": upkeep_table,
              "reinserts": reinserts_table, "rings": rings_table, "alerts": alerts_table}
    return {name: make(results[name]) for name, make in makers.items() if name in results}


SUITES = [ranks_real, ranks_heavy, reinserts, rings, alerts]
