"""Ratios of contenders, as rows of (title, ratio by case). A higher ratio is better for Vane."""

from harness import AUTHORS
from network import COMMANDS, ROUND_TRIP_MS, THREADS
from questions import question_ratios
from suites import IDS
from tables import ratio


def ratios(cases, over, under, figure="seconds"):
    """For each case that has both contenders, the median of its rounds' ratios."""
    return {case: ratio(rounds, over, under, figure)
            for case, rounds in cases.items() if over in rounds[0] and under in rounds[0]}


def cases_of(results, suite, *endings):
    return {case: rounds for case, rounds in results.get(suite, {}).items()
            if case.endswith(endings or "")}


def both(cases, over, under, figures):
    """The ratios of several figures, which are given by the names to show."""
    return {f"{case}/{name}": value for name, figure in figures.items()
            for case, value in ratios(cases, over, under, figure).items()}


def against_redis(results):
    streams, directed = cases_of(results, "streams"), cases_of(results, "directed")
    numbers, names = cases_of(results, "directed", *IDS), cases_of(results, "directed", "uuid")
    links, shapes = cases_of(results, "links"), cases_of(results, "shapes")
    assert all(theirs["sum"] == r["vane"]["sum"] for rounds in (links | shapes).values()
               for r in rounds if "redis" in r for theirs in r["redis"]["each"].values())
    return [
        ("streamed updates", ratios(streams, "redis", "optimal")),
        ("streamed updates under `naive`", ratios(streams, "redis", "naive")),
        ("streamed updates, both syncing", ratios(streams, "redis-durable", "durable")),
        ("streamed updates with the neighbour index",
         ratios(cases_of(results, "neighbors"), "redis", "vane")),
        ("streamed queries, uniform", ratios(streams, "redis", "optimal", "uniform")),
        ("streamed queries, mostly at hubs", ratios(streams, "redis", "optimal", "hubs")),
        ("directed updates, numbers", ratios(numbers, "redis", "vane")),
        ("directed updates, UUIDs", ratios(names, "redis", "vane")),
        ("directed queries, UUIDs", ratios(names, "redis", "vane", "hubs")),
        ("first pages of 100 neighbours, in batches", ratios(directed, "redis", "vane", "pages")),
        ("`vane load` of a directed graph with times", ratios(shapes, "redis", "vane")),
        ("the newest 100 neighbours, in batches", ratios(shapes, "redis", "vane", "pages")),
        ("LinkBench's link mix, in batches", ratios(links, "redis", "vane")),
        ("suggestions", question_ratios(results, "peer_suggestions", "suggestions")),
        ("bulk calls from Python, against redis-py",
         both(cases_of(results, "python"), "redis-py", "blocking",
              {"updates": "seconds", "queries": "hubs"})),
        *((f"single calls, {threads} at a time",
           both({str(threads): results.get("blocking", {}).get(str(threads), [{}])},
                "vane", "redis", {"reads": "reads", "writes": "writes"})) for threads in THREADS),
        ("a reader's p99 under load", ratios(cases_of(results, "latency"), "redis", "vane", "p99"))]


def against_authors(results, spec):
    cases = {case.split("/")[0]: rounds
             for case, rounds in cases_of(results, "algorithms", "/" + spec).items()}
    for rounds in cases.values():
        theirs = rounds[0].get("authors", {}).get("max_out_degree")
        assert spec != "optimal" or theirs in (None, rounds[0]["dense"]["max_out_degree"])
    return {f"{name}/{ids}": value for ids in IDS
            for name, value in ratios(cases, "authors", ids).items()}


def against_libraries(results):
    large = cases_of(results, "in_process")
    return [
        *((f"{name}, against igraph", question_ratios(results, "peer_" + name, name))
          for name in ["triangles", "cores", "components", "paths"]),
        ("inserts, against `absl::flat_hash_set`", ratios(large, "hash-set", "optimal")),
        ("queries, against `absl::flat_hash_set`", ratios(large, "hash-set", "optimal", "hubs")),
        ("inserts, against DHB", ratios(large, "dhb", "optimal")),
        *((f"`{spec}`, against the authors' program", against_authors(results, spec))
          for spec in AUTHORS)]


def costs(results):
    """Vane against itself."""
    engines, synced = cases_of(results, "in_process"), cases_of(results, "synced")
    cluster, timed = cases_of(results, "cluster"), cases_of(results, "timed")
    return [
        ("syncing, against memory only",
         ratios(cases_of(results, "streams"), "optimal", "durable")),
        ("updates with the neighbour index, against without",
         ratios(engines, "optimal", "indexed")),
        ("`optimal` on sparse graphs, against `naive`", ratios(engines, "naive", "optimal")),
        *((f"density ranks on the {kind} graphs, against `optimal`",
           ratios(cases_of(results, suite), "optimal", "ranks"))
          for suite, kind in [("ranks_real", "public"), ("ranks_heavy", "generated")]),
        ("updates with a watcher, against none", ratios(timed, "alone", "watched")),
        ("a window kept by TTL, against one kept by deletes", ratios(timed, "deletes", "ttl")),
        ("updates beside 1,000 small graphs, against none",
         ratios(cases_of(results, "many_graphs"), "0", "1000")),
        *((f"`vane {command}` with {ROUND_TRIP_MS} ms of round trip, against none",
           ratios(cases_of(results, "relay"), "near", "far", command)) for command in COMMANDS),
        ("bulk calls from Python, against C++",
         both(cases_of(results, "python"), "c++", "blocking",
              {"updates": "seconds", "queries": "hubs"})),
        ("single gRPC calls, against a handler that does nothing",
         ratios(cases_of(results, "unary"), "vane", "empty", "rate")),
        ("streamed updates on synced NATS, against one durable server",
         ratios({k: v for k, v in synced.items() if "streamed" in k}, "embedded", "replicated")),
        ("single writes from 64 threads, likewise",
         ratios({k: v for k, v in synced.items() if "single" in k}, "replicated", "embedded",
                "writes")),
        *((f"streamed updates on unsynced NATS, {shards} of two replicas, likewise",
           ratios(cluster, "embedded", layout))
          for layout, shards in [("1x2", "one shard"), ("2x2", "two shards")])]
