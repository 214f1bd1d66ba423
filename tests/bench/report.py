"""Turns the rounds of a run into tables and a plot."""

import re
from statistics import geometric_mean, median

from harness import AUTHORS
from questions import question_comparisons, question_times
from network import COMMANDS, ROUND_TRIP_MS, THREADS
from suites import IDS, LARGE


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |"
                     for row in [header, ["---"] * len(header), *rows])


def middle(rounds, who, figure="seconds"):
    return median(r[who][figure] for r in rounds)


def ratios(cases, over, under, figure="seconds"):
    """For each case that has both contenders, the median of its rounds' ratios."""
    return {case.removesuffix("/optimal"):
            median(r[over][figure] / r[under][figure] for r in rounds)
            for case, rounds in cases.items() if over in rounds[0] and under in rounds[0]}


def against(results, spec, other):
    cases = {case.split("/")[0]: rounds for case, rounds in results.get("algorithms", {}).items()
             if case.endswith("/" + spec)}
    for rounds in cases.values():
        theirs = rounds[0].get("authors", {}).get("max_out_degree")
        assert spec != "optimal" or theirs in (None, rounds[0]["dense"]["max_out_degree"])
    return {f"{name}/{ids}": ratio for ids in IDS
            for name, ratio in ratios(cases, other, ids).items()}


def comparisons(results):
    """Rows of (measure, target, ratio by workload). A higher ratio is better for Vane."""
    cases, streams = results.get("algorithms", {}), results.get("streams", {})
    targets = {"optimal": 20, "naive": 1.2}
    rows = [(f"`{spec}` against the authors'", targets.get(spec, 2),
             against(results, spec, "authors")) for spec in AUTHORS]
    rows.append(("`optimal` against our `bfs:depth=20`", 1, {
        f"{case.split('/')[0]}/{ids}": middle(cases[case.replace("/optimal", "/bfs")], ids)
        / middle(rounds, ids) for case, rounds in cases.items() for ids in IDS
        if case.endswith("/optimal") and case.replace("/optimal", "/bfs") in cases}))
    for title, figure in [("updates", "seconds"), ("queries", "hubs")]:
        rows.append((f"`optimal` {title} against `absl::flat_hash_set`", None,
                     ratios(cases, "hash-set", "random", figure)))
    indexed = results.get("neighbors", {})
    rows += [
        ("streamed updates against Redis, `optimal`", 8, ratios(streams, "redis", "optimal")),
        ("streamed updates against Redis, `naive`", 15, ratios(streams, "redis", "naive")),
        ("the same, both syncing, `optimal`", 8, ratios(streams, "redis-durable", "durable")),
        ("streamed queries against Redis, uniform", 15,
         ratios(streams, "redis", "optimal", "uniform")),
        ("streamed queries against Redis, hub-heavy", 15,
         ratios(streams, "redis", "optimal", "hubs")),
        ("indexed updates against Redis with both directions", 3, ratios(indexed, "redis", "vane")),
        ("durable against memory-only", 0.5, ratios(streams, "optimal", "durable")),
        ("single calls against the empty handler", 0.9,
         ratios(results.get("unary", {}), "vane", "empty", "rate")),
        ("Redis's p99 under load over ours", 0.5,
         ratios(results.get("latency", {}), "redis", "vane", "p99"))]
    rows += [(f"replicated ingest ({layout}) against embedded durable", 0.33,
              ratios(results.get("cluster", {}), "embedded", layout)) for layout in ("1x2", "2x2")]
    rows += question_comparisons(results)
    rows += [(f"`vane {command}` with {ROUND_TRIP_MS} ms of round trip against none", 0.5,
              ratios(results.get("relay", {}), "near", "far", command)) for command in COMMANDS]
    for threads, target in zip(THREADS, (0.8, 1.5)):
        rounds = results.get("blocking", {}).get(str(threads), [{}])
        rows.append((f"blocking calls against Redis, {threads} at a time", target, {
            kind: ratio for kind in ("reads", "writes")
            for ratio in ratios({kind: rounds}, "vane", "redis", kind).values()}))
    return [row for row in rows if row[2]]


def targets(results):
    rows = []
    for title, target, values in comparisons(results):
        mean, worst = geometric_mean(values.values()), min(values, key=values.get)
        missed = " **missed**" if target and mean < target else ""
        rows.append([title, len(values), f"{target}×" if target else "", f"{mean:.3g}×{missed}",
                     f"{values[worst]:.3g}× ({worst})"])
    return table(["measure", "cases", "target", "geometric mean", "worst"], rows)


def rates(results):
    rows = []
    for case, rounds in results["streams"].items():
        one = rounds[0]["optimal"]
        if case.endswith("/random"):
            rows.append([case.split("/")[0], f"{one['updates']:,.0f}", *(
                f"{one[count] / middle(rounds, who, figure) / 1e6:.3g}" for count, who, figure in [
                    ("updates", "optimal", "seconds"), ("updates", "durable", "seconds"),
                    ("updates", "redis", "seconds"), ("queries", "optimal", "hubs"),
                    ("queries", "redis", "hubs")])])
    return table(["workload", "updates", "Vane", "durable", "Redis", "Vane queries",
                  "Redis queries"], rows)


def memory(results):
    rows = []
    for case, rounds in results["streams"].items():
        edges, vertices = (rounds[0]["optimal"][key] for key in ("edges", "vertices"))
        indexed = results.get("neighbors", {}).get(case)
        if edges <= 10**6:
            continue
        sizes = [middle(rounds, "optimal", "resident"), 6 * edges + 40 * vertices,
                 middle(rounds, "redis", "resident")]
        sizes += [middle(indexed, who, "resident") for who in ("vane", "redis")] if indexed else []
        rows.append([case, *(f"{size / edges:.1f}" for size in sizes), *[""] * (5 - len(sizes))])
    return table(["workload", "Vane", "target", "Redis", "Vane, indexed", "Redis, both ways"], rows)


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
                  "longest batch out, ms", "memory returned", "pause to return it, ms"], rows)


def others(results):
    def got(suite, case, who, figure="seconds"):
        return middle(results[suite][case], who, figure)

    rows = []
    if "unary" in results:
        rows.append(["single calls a second: Vane, empty handler", ", ".join(
            f"{got('unary', 'rmat', who, 'rate'):,.0f}" for who in ("vane", "empty"))])
    for name in LARGE if "latency" in results else []:
        rows.append([f"p99 under load on {name}, ms: Vane, Redis", ", ".join(
            f"{1e3 * got('latency', name, who, 'p99'):.2f}" for who in ("vane", "redis"))])
    if "collisions" in results:
        rows.append(["time against random ids: multiples of 2^32, timestamps", ", ".join(
            f"{ratios(results['collisions'], ids, 'random')['delaunay']:.2f}×"
            for ids in ("shifted", "timestamps"))])
    if "restart" in results:
        load, start, edges, disk = (got("restart", "rgg-10m", "vane", figure)
                                    for figure in ("seconds", "restart", "edges", "disk"))
        rows += [[f"{edges / 1e6:.1f} M edges, s: durable load, restart after `kill -9`",
                  f"{load:.2f}, {start:.2f}"],
                 ["their data directory at rest, bytes an edge", f"{disk / edges:.1f}"]]
    if "neighbors" in results:
        for title, call in [("`Adjacent`", "adjacent"), ("first page of 1,000", "page")]:
            rows.append([f"{title}, µs: a million-neighbour hub, an ordinary vertex", ", ".join(
                f"{1e6 * got('neighbors', 'hub', 'vane', f'{who}_{call}'):.0f}"
                for who in ("hub", "ordinary"))])
        rows.append(["`DeleteVertex` of that hub, ms",
                     f"{1e3 * got('neighbors', 'hub', 'vane', 'delete'):.0f}"])
    for name, rounds in results.get("cluster", {}).items():
        edges = rounds[0]["2x2"]["edges"]
        rows.append([f"the fuller of two shards above even, {name}",
                     f"{2 * max(edges) / sum(edges) - 1:.2%}"])
    return table(["measure", "figure"], rows)


def questions(results):
    return table(*question_times(results))


def tables(results):
    makers = [(targets, None), (rates, "streams"), (memory, "streams"), (turns, "hard"),
              (scale, "scale"), (questions, "questions"), (others, None)]
    return {make.__name__: make(results) for make, suite in makers
            if suite is None or results.get(suite)}


def plot(results, path):
    import matplotlib
    matplotlib.use("svg")
    from matplotlib import pyplot
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "vane", "font.size": 9})
    rows = [row for row in comparisons(results) if row[1] and row[1] > 1][::-1]
    figure, axes = pyplot.subplots(figsize=(8.5, 4.8), layout="constrained")
    for y, (_, target, values) in enumerate(rows):
        marks = [(values.values(), ".", "#9ab", 25, "one workload"),
                 ([geometric_mean(values.values())], "D", "#0072b2", 35, "geometric mean"),
                 ([target], "|", "#d55e00", 200, "target")]
        for xs, marker, color, size, label in marks:
            axes.scatter(list(xs), [y] * len(xs), size, color, marker, label=None if y else label)
    axes.set_yticks(range(len(rows)), [row[0].replace("`", "") for row in rows])
    axes.set(xscale="log", xlabel="times as fast as the peer")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.axvline(1, color="#888", linewidth=0.8)
    axes.grid(axis="x", color="#eee")
    axes.set_axisbelow(True)
    figure.legend(loc="upper left", ncols=1, frameon=False, bbox_to_anchor=(0.8, 0.78))
    figure.savefig(path, metadata={"Date": None})


def write_docs(results, made, docs):
    page = docs / "performance.md"
    text = page.read_text()
    for name, content in made.items():
        text = re.sub(f"(<!-- {name} -->\n).*?(<!-- end -->)",
                      lambda found: f"{found[1]}{content}\n{found[2]}", text, flags=re.S)
    page.write_text(text)
    plot(results, docs / "img" / "performance.svg")
