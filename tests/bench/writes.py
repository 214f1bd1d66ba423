"""Transactions and the rules for repeats: the suites, as in suites.py, and their tables."""

import time
from functools import partial
from statistics import median

from edge_suites import with_redis, with_vane
from harness import REST, measure, resident, vane
from tables import middle, table
from timed_report import times


def transactions(bench):
    given = {"calls": bench.scaled(400_000), "threads": 64}
    yield "follow-unless-blocked", {"vane": partial(with_vane, "follows", **given),
                                    "redis": bench.strongest(with_redis, "follows", **given)}


def stream(**given):
    """Streams events into a fresh server, and tells its resident memory at rest."""
    with vane() as server:
        figures = measure("events", server=server.address, **given)
        time.sleep(REST)
        return figures | {"resident": resident(server.process.pid)}


def repeats(bench):
    """Half of the events are new pairs. `once` stops before the others, which repeat them."""
    pairs = bench.scaled(2_500_000)
    for rule in ["latest", "add", "keep"]:
        given = {"pairs": pairs, "repeats": pairs, "rule": rule}
        contenders = {"vane": partial(stream, **given),
                      "replace": partial(stream, replace=True, **given)}
        if rule == "keep":
            contenders["once"] = partial(stream, **given | {"repeats": 0})
        else:
            contenders["redis"] = bench.strongest(with_redis, "events", **given)
        yield rule, contenders


def per_second(rounds, who, count):
    if who not in rounds[0]:
        return ""
    return f"{rounds[0]['vane'][count] / middle(rounds, who):,.0f}"


def transactions_table(cases):
    return table(["case", "calls", "Vane, a second", "Redis or Valkey", "Vane's lead"], [
        [case, f"{rounds[0]['vane']['calls']:,}", per_second(rounds, "vane", "calls"),
         per_second(rounds, "redis", "calls"), times(rounds, "redis", "vane")]
        for case, rounds in cases.items()])


def repeats_table(cases):
    def event_bytes(rounds):
        if "once" not in rounds[0]:
            return ""
        return format(median((r["vane"]["resident"] - r["once"]["resident"]) /
                             (r["vane"]["edges"] - r["once"]["edges"]) for r in rounds), ".1f")

    return table(["rule", "events", "Vane, a second", "Redis or Valkey", "Vane's lead",
                  "time against `replace`", "bytes a repeated event"], [
        [case, f"{rounds[0]['vane']['edges']:,}", per_second(rounds, "vane", "edges"),
         per_second(rounds, "redis", "edges"), times(rounds, "redis", "vane"),
         times(rounds, "vane", "replace"), event_bytes(rounds)] for case, rounds in cases.items()])


def tables(results):
    return {name: make(results[name]) for name, make in
            [("transactions", transactions_table), ("repeats", repeats_table)] if name in results}


SUITES = [transactions, repeats]
