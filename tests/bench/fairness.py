"""Suites and tables about clients that share a server. A suite yields (case, contenders)."""

import contextlib
import pathlib
import subprocess
import tempfile
import time
from functools import partial

from harness import PROGRAMS, REST, JetStream, begin, cpu_seconds, vane
from network import ROUND_TRIP_MS, relayed
from tables import middle, ratio, table
from timed_suites import file_of, load, recipe_of

BATCH = 4096
READING_SECONDS = 3
READS = {"neighbors": "`BatchNeighbors` of 65,536 vertices", "degrees": "`BatchDegree` of 65,536",
         "edges": "`GetEdges` of 65,536", "densest": "`DenseSubgraph`", "suggest": "`Suggest`"}
LOADS = {"idle": "nothing", "load": "a bulk load into a timed hub",
         "delete": "`delete-vertex --in-steps` of that hub", **READS}
WATCHERS = 100


def cli(address, *args):
    subprocess.run([PROGRAMS / "vane", f"--server={address}", "--graph=g", *args], check=True,
                   capture_output=True)


def beside(bench):
    """What another application sees on a durable server, beside each kind of heavy client."""
    hub, follows = recipe_of(bench, "hub", times="none"), recipe_of(bench, "follows")

    def run(case):
        with vane(durable=True) as server:
            if case not in ("idle", "load"):
                load(bench, server, hub if case == "delete" else follows)
                server.stats(graph="g", settle=True)
                time.sleep(REST)
            file_of(bench, hub)
            reading = case in READS and begin("keep-reading", server=server.address, read=case,
                                              **follows)
            probe, figures = begin("neighbor", server=server.address), {}
            if case == "load":
                figures["batch"] = load(bench, server, hub)["seconds"] * BATCH / hub["edges"]
            elif case == "delete":
                cli(server.address, "delete-vertex", "user:0", "--in-steps")
            else:
                time.sleep(READING_SECONDS)
            figures |= probe()
            return figures | ({"own": reading()["p50"]} if reading else {})

    for case in LOADS:
        yield case, {"vane": partial(run, case)}


def bulk_load(bench):
    """A load with the server to itself, whose backlog must still be long enough."""
    def run(recipe, flags, where):
        with contextlib.ExitStack() as stack:
            journal = []
            if where == "nats":
                folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
                nats = stack.enter_context(contextlib.closing(JetStream(folder, sync=False)))
                journal = [f"--journal={nats.urls}"]
            server = stack.enter_context(vane(*journal, durable=not journal))
            if where == "far":
                server.address = stack.enter_context(relayed(server, ROUND_TRIP_MS))
            return load(bench, server, recipe, flags)

    for name, recipe, flags in [
            ("hub", recipe_of(bench, "hub"), ["--times"]),
            ("untimed", recipe_of(bench, "follows", ids="numbers", times="none"), [])]:
        yield name, {where: partial(run, recipe, flags, where) for where in ["near", "far", "nats"]}


def watchers(bench):
    """The server's processor time for a load, until every watcher has had every change."""
    def run(recipe, flags, count):
        with vane(durable=True) as server:
            cli(server.address, "graph", "create", "g", "--directed", *flags,
                "--ids=number" if recipe["ids"] == "numbers" else "--ids=text")
            watching = begin("watchers", server=server.address, graph="g", count=count)
            before = cpu_seconds(server.process.pid)
            load(bench, server, recipe, flags)
            assert watching()["changes"] == recipe["edges"]
            return {"seconds": cpu_seconds(server.process.pid) - before}

    for name, recipe, flags in [
            ("names and times", recipe_of(bench, "follows", 10**6), ["--times"]),
            ("numbers", recipe_of(bench, "follows", 10**6, ids="numbers", times="none"), [])]:
        yield name, {"one": partial(run, recipe, flags, 1),
                     "many": partial(run, recipe, flags, WATCHERS)}


SUITES = [beside, bulk_load, watchers]


def tables(results):
    def worst(rounds, figure):
        return f"{1e3 * max(r['vane'][figure] for r in rounds):,.1f}"

    def usual(rounds, *figures):
        return "".join(f"{1e3 * middle(rounds, 'vane', figure):,.1f}"
                       for figure in figures if figure in rounds[0]["vane"])

    return {
        "beside": table(
            ["beside", "one call or batch of it, ms", "longest read, ms", "median lone write, ms",
             "longest lone write, ms", "an expired edge was served for, ms"],
            [[LOADS[case], usual(rounds, "own", "batch"), worst(rounds, "longest"),
              usual(rounds, "write_p50"), worst(rounds, "write_longest"), worst(rounds, "late")]
             for case, rounds in results.get("beside", {}).items()]),
        "bulk_load": table(
            ["a load by itself, s", "durable", f"across {ROUND_TRIP_MS} ms", "on NATS"],
            [[case, *(f"{middle(rounds, where):.2f}" for where in ["near", "far", "nats"])]
             for case, rounds in results.get("bulk_load", {}).items()]),
        "watchers": table(
            ["the server's processor time for a load of", "with one watcher, s",
             f"with {WATCHERS}, s", "ratio"],
            [[case, f"{middle(rounds, 'one'):.2f}", f"{middle(rounds, 'many'):.2f}",
              f"{ratio(rounds, 'many', 'one'):.1f}×"]
             for case, rounds in results.get("watchers", {}).items()])}
