"""Directed graphs with names and times. Each suite yields (case, contenders), as in suites.py."""

import json
import resource
import subprocess
import time
from functools import partial

from edge_suites import with_redis, with_vane
from harness import PROGRAMS, REST, SNAPSHOT_REST, begin, cpu_seconds, measure, pb, resident, vane

# Each shape's edges at a scale of 1, and its ids. timed_edges.h says what the words mean.
SHAPES = {"follows": (5 * 10**6, "names"), "posts": (2 * 10**6, "numbers"),
          "likes": (5 * 10**6, "names"), "hub": (10**6, "names")}
# Long enough that nothing expires.
TTL = "--ttl=36500d"
# The flags of `vane graph create`, and what differs from the plain case's recipe.
VARIANTS = {
    "prefixed": (["--times"], {"ids": "prefixed"}),
    "default-time": (["--times"], {"times": "none"}),
    "equal-times": (["--times"], {"times": "equal"}),
    "jittered": (["--times"], {"times": "jittered"}),
    "ttl": ([TTL], {}),
    "prefixed-equal-ttl": ([TTL], {"ids": "prefixed", "times": "equal"}),
    "weights": (["--times", "--weights"], {"weights": True}),
    "weights-alone": (["--weights"], {"times": "none", "weights": True}),
    "untimed": ([], {"times": "none"}),
}


def recipe_of(bench, shape, edges=None, **changes):
    usual, ids = SHAPES[shape]
    return {"shape": shape, "edges": bench.scaled(edges or usual), "ids": ids, "times": "rising",
            **changes}


def file_of(bench, recipe):
    path = bench.folder / ("-".join(map(str, recipe.values())) + ".csv")
    if not path.exists():
        measure("save-edges", path=path.with_suffix(".part"), **recipe)
        path.with_suffix(".part").rename(path)
    return path


def load(bench, server, recipe, flags=("--times",)):
    """Creates graph g, and times the whole of a `vane load` into it."""
    def cli(*args):
        return subprocess.run([PROGRAMS / "vane", f"--server={server.address}", *args], check=True,
                              capture_output=True).stdout

    def children_cpu():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    path, pid = file_of(bench, recipe), server.process.pid
    cli("graph", "create", "g", "--directed", *flags,
        "--ids=number" if recipe["ids"] == "numbers" else "--ids=text")
    began, cli_before, server_before = time.monotonic(), children_cpu(), cpu_seconds(pid)
    counts = json.loads(cli("--graph=g", "load", path, "--json"))
    figures = {"seconds": time.monotonic() - began, "cli_cpu": children_cpu() - cli_before,
               "server_cpu": cpu_seconds(pid) - server_before, "edges": counts["inserted"]}
    assert counts["inserted"] == recipe["edges"]
    return figures


def load_and_read(bench, recipe, flags=("--times",), reads=None):
    """Loads a fresh server, tells its memory at rest, and then takes the measurement `reads`."""
    with vane() as server:
        before = resident(server.process.pid)
        figures = load(bench, server, recipe, flags)
        time.sleep(REST)
        figures |= {"resident": resident(server.process.pid) - before,
                    "vertices": server.stats(graph="g").vertices}
        return figures | (measure(reads, server=server.address, **recipe) if reads else {})


def shapes(bench):
    for shape in ["follows", "posts", "likes"]:
        recipe = recipe_of(bench, shape)
        yield shape, {"vane": partial(load_and_read, bench, recipe, reads="newest-pages"),
                      "redis": bench.strongest(with_redis, "sorted-sets", **recipe)}


def links(bench):
    count = bench.scaled(10**7)
    yield "links", {"vane": partial(with_vane, "links-vane", edges=count),
                    "redis": bench.strongest(with_redis, "links-redis", edges=count)}


def variants(bench):
    for shape, reads in [("follows", None), ("hub", "hub-pages")]:
        plain = recipe_of(bench, shape, ids="suffixed")
        for name, (flags, changes) in VARIANTS.items():
            yield f"{shape}/{name}", {
                "plain": partial(load_and_read, bench, plain, reads=reads),
                "variant": partial(load_and_read, bench, plain | changes, flags, reads)}


def growth(bench):
    for shape, edges in [("follows", 2 * 10**6), ("posts", 2 * 10**6), ("hub", 10**6)]:
        yield shape, {size: partial(load_and_read, bench, recipe_of(bench, shape, factor * edges))
                      for size, factor in [("small", 1), ("large", 10)]}


def expiry(bench):
    def run(recipe):
        with vane() as server:
            expiring = begin("expiry", server=server.address, **recipe)
            probe = begin("probe-vane", server=server.address)
            return {**expiring(), "longest": probe()["longest"]}

    for name, shape in [("spread", "follows"), ("hub", "hub")]:
        for ids in ["numbers", "names"]:
            yield f"{name}/{ids}", {
                "vane": partial(run, recipe_of(bench, shape, 10**7, ids=ids, times="none"))}


def timed_deletion(bench):
    def run(recipe):
        with vane(durable=True) as server:
            load(bench, server, recipe)
            time.sleep(REST)
            hub = {"vertex": 0} if recipe["ids"] == "numbers" else {"name": "user:0"}
            probe = begin("probe-vane", server=server.address)
            began = time.monotonic()
            deleted = server.stub.DeleteVertex(pb.DeleteVertexRequest(graph="g", **hub))
            # The call is answered at once, and Stats only when the edges have gone.
            assert deleted.deleted_edges == recipe["edges"] - server.stats(graph="g").edges > 0
            seconds = time.monotonic() - began
            return {"seconds": seconds, "edges": deleted.deleted_edges,
                    "longest": probe()["longest"]}

    for ids in ["numbers", "names"]:
        yield ids, {"vane": partial(run, recipe_of(bench, "hub", ids=ids))}


def timed_restart(bench):
    """A kill at once leaves part of the load in the journal, and a rest leaves only a snapshot."""
    def run(recipe):
        with vane(durable=True) as server:
            figures = load(bench, server, recipe)
            for name, rest in [("at_once", 0), ("rested", SNAPSHOT_REST)]:
                time.sleep(rest)
                server.kill()
                began = time.monotonic()
                server.start()
                assert server.stats(graph="g").edges == recipe["edges"]
                figures[name] = time.monotonic() - began
            return figures

    yield "follows", {"vane": partial(run, recipe_of(bench, "follows"))}
    yield "hub/equal-times", {"vane": partial(run, recipe_of(bench, "hub", times="equal"))}


SUITES = [shapes, links, variants, growth, expiry, timed_deletion, timed_restart]
