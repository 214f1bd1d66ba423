"""Turns the rounds of a run into tables and a plot."""

import re
from statistics import geometric_mean

import comparisons
import console
import fairness
import gateway
import ranks
import selects
import timed_report
import writes
from comparisons import ratios
from questions import cycle_rates, question_times
from suites import LARGE
from tables import middle, table


def summary(rows):
    lines = []
    for title, values in rows:
        if values:
            worst = min(values, key=values.get)
            lines.append([title, len(values), f"{geometric_mean(values.values()):.3g}×",
                          f"{values[worst]:.3g}× ({worst})" if len(values) > 1 else ""])
    return table(["measure", "cases", "geometric mean", "worst"], lines)


def redis(results):
    return summary(comparisons.against_redis(results))


def libraries(results):
    return summary(comparisons.against_libraries(results))


def costs(results):
    return summary(comparisons.costs(results))


def rates(results):
    rows = []
    for case, rounds in results["streams"].items():
        one = rounds[0]["optimal"]
        if case.removesuffix("/random") in LARGE and "redis" in rounds[0]:
            rows.append([case.split("/")[0], f"{one['updates']:,.0f}", *(
                f"{one[count] / middle(rounds, who, figure) / 1e6:.3g}" for count, who, figure in [
                    ("updates", "optimal", "seconds"), ("updates", "durable", "seconds"),
                    ("updates", "redis", "seconds"), ("queries", "optimal", "hubs"),
                    ("queries", "redis", "hubs")])])
    return table(["workload", "updates", "Vane", "durable", "Redis", "Vane queries",
                  "Redis queries"], rows)


def memory(results):
    rows = []
    for suite, ours, title in [("streams", "optimal", "undirected"),
                               ("neighbors", "vane", "with the neighbour index"),
                               ("directed", "vane", "directed, with the index")]:
        for name in [*LARGE, "rmat-window"]:
            cases = [results.get(suite, {}).get(f"{name}/{ids}", [{}])
                     for ids in ("dense", "random", "uuid")]
            cells = [", ".join(f"{middle(rounds, who, 'resident') / rounds[0][ours]['edges']:.1f}"
                               for who in (ours, "redis")) if "redis" in rounds[0] else ""
                     for rounds in cases]
            if any(cells):
                rows.append([title, name, *cells])
    return table(["graph", "workload", "small numbers: Vane, Redis", "random numbers", "UUIDs"],
                 rows)


def turns(results):
    return table(["workload", "M updates/s", "longest turn, ms"], [
        [case, f"{rounds[0]['vane']['updates'] / middle(rounds, 'vane') / 1e6:.3g}",
         f"{1e3 * middle(rounds, 'vane', 'turn'):.1f}"]
        for case, rounds in results["hard"].items()])


def scale(results):
    rounds, rows = results["scale"]["random"], []
    for size in rounds[0]:
        got = {figure: middle(rounds, size, figure) for figure in rounds[0][size]}
        rows.append([f"{int(size):,}", f"{1e9 * got['load_seconds'] / int(size):.0f}",
                     f"{got['load_resident'] / got['load_edges']:.1f}",
                     f"{1e3 * got['load_longest']:.1f}", f"{1e3 * got['drain_longest']:.1f}",
                     f"{1 - got['drain_resident'] / got['load_resident']:.0%}",
                     f"{1e3 * got['drain_tidy']:.0f}"])
    return table(["edges", "ns an insert", "bytes an edge", "longest batch in, ms",
                  "longest batch out, ms", "memory returned", "time to return it, ms"], rows)


def others(results):
    rows = []

    def add(title, suite, case, form, *figures):
        """Each figure is (contender, name, factor)."""
        if all(who in results.get(suite, {}).get(case, [{}])[0] for who, _, _ in figures):
            rows.append([title, ", ".join(
                format(factor * middle(results[suite][case], who, name), form)
                for who, name, factor in figures)])

    for threads in results.get("blocking", {}):
        add(f"single calls a second, {threads} at a time: reads, writes", "blocking", threads,
            ",.0f", ("vane", "reads", 1), ("vane", "writes", 1))
    add("synced single writes a second, 64 at a time: one server, replicas on NATS", "synced",
        "single writes from 64 threads", ",.0f", ("embedded", "writes", 1),
        ("replicated", "writes", 1))
    for name in LARGE:
        add(f"a reader's p99 under load on {name}, ms: Vane, Redis", "latency", name, ".2f",
            ("vane", "p99", 1e3), ("redis", "p99", 1e3))
    add("a reader's longest wait, ms: while a vertex of 3 M edges is loaded, and deleted",
        "hub_deletion", "star", ".1f", ("vane", "loading", 1e3), ("vane", "deleting", 1e3))
    for title, call in [("`Adjacent`", "_adjacent"), ("a page of 1,000", "_page")]:
        add(f"{title}, µs: at a vertex with a million edges, at an ordinary one", "neighbors",
            "hub", ".0f", ("vane", "hub" + call, 1e6), ("vane", "ordinary" + call, 1e6))
    for name, rounds in results.get("restart", {}).items():
        add(f"{name}, s: durable load, restart after `kill -9`", "restart", name, ".2f",
            ("vane", "seconds", 1), ("vane", "restart", 1))
        add(f"{name}, bytes an edge on disk at rest", "restart", name, ".1f",
            ("vane", "disk", 1 / rounds[0]["vane"]["edges"]))
    add("1,000 graphs of about 100 edges, MiB", "many_graphs", "delaunay", ".0f",
        ("1000", "resident", 2**-20))
    if "collisions" in results:
        rows.append(["time against random ids: multiples of 2^32, timestamps", ", ".join(
            f"{ratios(results['collisions'], ids, 'random')['delaunay']:.2f}×"
            for ids in ("shifted", "timestamps"))])
    for name, rounds in results.get("cluster", {}).items():
        edges = rounds[0]["2x2"]["edges"]
        rows.append([f"the fuller of two shards above even, {name}",
                     f"{2 * max(edges) / sum(edges) - 1:.2%}"])
    return table(["measure", "figure"], rows)


def questions(results):
    return table(*question_times(results))


def cycles(results):
    return table(*cycle_rates(results))


def tables(results):
    makers = [(redis, None), (rates, "streams"), (memory, None), (costs, None),
              (questions, "questions"), (libraries, None), (turns, "hard"), (scale, "scale"),
              (cycles, "cycles"), (others, None)]
    made = {make.__name__: make(results) for make, suite in makers
            if suite is None or results.get(suite)} | timed_report.tables(results)
    made |= ranks.tables(results)
    made |= selects.tables(results)
    made |= fairness.tables(results) | writes.tables(results) | console.tables(results)
    made |= gateway.tables(results)
    return {name: text for name, text in made.items() if text}


def plot(results, path):
    import matplotlib
    matplotlib.use("svg")
    from matplotlib import pyplot
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "vane", "font.size": 9})
    rows = [row for row in comparisons.against_redis(results) if row[1]][::-1]
    figure, axes = pyplot.subplots(figsize=(8.5, 4.8), layout="constrained")
    for y, (_, values) in enumerate(rows):
        marks = [(values.values(), ".", "#9ab", 25, "one workload"),
                 ([geometric_mean(values.values())], "D", "#0072b2", 35, "geometric mean")]
        for xs, marker, color, size, label in marks:
            axes.scatter(list(xs), [y] * len(xs), size, color, marker, label=None if y else label)
    axes.set_yticks(range(len(rows)), [row[0].replace("`", "") for row in rows])
    axes.set(xscale="log", xlabel="times as fast as the faster of Redis and Valkey")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.axvline(1, color="#888", linewidth=0.8)
    axes.grid(axis="x", color="#eee")
    axes.set_axisbelow(True)
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(path, metadata={"Date": None})


def write_docs(results, made, docs):
    page = docs / "performance.md"
    text = page.read_text()
    for name, content in made.items():
        text = re.sub(f"(<!-- {name} -->\n).*?(<!-- end -->)",
                      lambda found: f"{found[1]}{content}\n{found[2]}", text, flags=re.S)
    page.write_text(text)
    plot(results, docs / "img" / "performance.svg")
