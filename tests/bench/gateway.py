"""What the HTTP gateway costs: the suite, as in suites.py, and its table."""

import contextlib
import json
import pathlib
import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from harness import measure, vane
from tables import middle, table

Figures = dict[str, float]
USERS, FOLLOWS, AUTHORS = 200, 500, 10_000
TIMED = ["--directed", "--ids=text", "--times"]


@contextlib.contextmanager
def served() -> Iterator[tuple[Any, Any]]:
    from gateways import Gateway
    with vane() as server, contextlib.closing(Gateway(server.address)) as gateway:
        yield server, gateway


def timelines(posts: int) -> Figures:
    rng = random.Random(1)
    follows = {user: rng.sample(range(AUTHORS), FOLLOWS) for user in range(USERS)}
    graphs = {"follows": [f"u{u},a{v},1700000000" for u in follows for v in follows[u]],
              "blocks": [f"u{u},a{v},1700000000" for u in follows for v in follows[u][:10]],
              "posts": [f"a{rng.randrange(AUTHORS)},p{i},{1700000000 + i}" for i in range(posts)]}
    with served() as (server, gateway):
        for name, rows in graphs.items():
            server.vane("graph", "create", name, *TIMED)
            server.vane(f"--graph={name}", "load", "-",
                        stdin="\n".join(["source,target,time", *rows]))
        return measure("http-timelines", users=USERS, server=server.address, port=gateway.port)


def reads(workload: pathlib.Path, through: bool) -> Figures:
    with served() as (server, gateway):
        given = {"workload": workload, "ids": "random", "server": server.address}
        measure("vane", **given)
        return measure("http-reads", port=gateway.port, **given) if through else measure(
            "unary", check=True, **given)


def load(file: pathlib.Path, kind: list[str], edges: int, through: bool) -> Figures:
    with served() as (server, gateway), file.open("rb") as text:
        server.vane("graph", "create", "g", *kind)
        began = time.monotonic()
        if through:
            connection = gateway.connect()
            connection.blocksize = 1 << 16
            connection.request("POST", f"/v1/graphs/g/load?name={file.name}", text,
                               {"Content-Length": file.stat().st_size})
            counts = json.load(connection.getresponse())
        else:
            counts = server.json("--graph=g", "load", file)
        seconds = time.monotonic() - began
        assert sum(counts[key] for key in ["inserted", "updated", "unchanged"]) == edges
        return {"rate": edges / seconds}


def random_edges(file: pathlib.Path, edges: int, header: str, row: str) -> pathlib.Path:
    if not file.exists():
        rng, side = random.Random(1), edges // 10
        file.write_text(header + "".join(
            row.format(rng.randrange(side), side + rng.randrange(side), 1700000000 + i)
            for i in range(edges)))
    return file


def gateway(bench: Any) -> Iterator[tuple[str, dict[str, Callable[[], Figures]]]]:
    def both(run: Callable[..., Figures], *args: object) -> dict[str, Callable[[], Figures]]:
        return {"direct": partial(run, *args, False), "through": partial(run, *args, True)}

    yield "a timeline page", {"both": partial(timelines, bench.scaled(1_000_000))}
    # The workload is made only if the case is run.
    yield "single reads, 64 at once", both(lambda through: reads(bench.workload("rmat"), through))
    for case, count, kind, header, row in [
            ("a file of numbers", 5_000_000, [], "", "{} {}\n"),
            ("a file of names and times", 2_000_000, TIMED, "source,target,time\n",
             "u{},p{},{}\n")]:
        edges = bench.scaled(count)
        file = bench.folder / f"gateway-{len(kind)}-{edges}.txt"
        yield case, both(lambda through: load(random_edges(file, edges, header, row), kind, edges,
                                              through))


def tables(results: dict[str, Any]) -> dict[str, str]:
    def row(case: str, rounds: list[dict[str, Figures]]) -> list[str]:
        if "both" in rounds[0]:
            direct, through = (middle(rounds, "both", way) for way in ["direct", "through"])
            return [case, f"{1e6 * direct:,.0f} µs", f"{1e6 * through:,.0f} µs",
                    f"{through / direct:.2f}× the time"]
        direct, through = (middle(rounds, way, "rate") for way in ["direct", "through"])
        return [case, f"{direct:,.0f}/s", f"{through:,.0f}/s", f"{through / direct:.2f}× the rate"]

    return {"gateway": table(["case", "gRPC, or `vane load`", "through the gateway", "ratio"],
                             [row(*case) for case in results.get("gateway", {}).items()])}


SUITES = [gateway]
