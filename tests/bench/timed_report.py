"""The tables of timed_suites.py. Each has the name of its suite, and gets that suite's cases."""

from statistics import median

from tables import middle, ratio, table


def times(rounds, over, under, figure="seconds"):
    """A ratio, or nothing if a contender did not run or lacks the figure."""
    if not all(figure in rounds[0].get(who, {}) for who in (over, under)):
        return ""
    return f"{ratio(rounds, over, under, figure):.2f}×"


def shown(rounds, who, figure, form, factor=1):
    return format(factor * middle(rounds, who, figure), form) if figure in rounds[0][who] else ""


def against_peers(rounds, figures):
    """A row for Vane, with the ratios to the stronger peer, and a row for each peer."""
    edges = rounds[0]["vane"]["edges"]
    each = [{"Vane": r["vane"], **r.get("redis", {}).get("each", {})} for r in rounds]
    for who in each[0]:
        row = [who]
        for figure, form, factor in [*((f, ".3g", 1) for f in figures),
                                     ("resident", ".1f", 1 / edges)]:
            lead = times(rounds, "redis", "vane", figure) if who == "Vane" else ""
            row.append(shown(each, who, figure, form, factor) + (lead and f" ({lead})"))
        yield row


def shapes(cases):
    rows = []
    for case, rounds in cases.items():
        one = rounds[0]["vane"]
        ours, *theirs = against_peers(rounds, ["seconds", "pages"])
        rows.append([f"{case}: {one['edges']:,} edges, {one['vertices']:,} vertices", *ours,
                     ", ".join(shown(rounds, "vane", f, ".2f") for f in ("server_cpu", "cli_cpu"))])
        rows += [["", *row, ""] for row in theirs]
    return table(["shape", "store", "load, s", "newest pages, s", "bytes an edge",
                  "processor time of the server and the CLI, s"], rows)


def links(cases):
    return table(["store", "load, s", "link mix, s", "bytes an edge"],
                 list(against_peers(cases["links"], ["load", "seconds"])))


def variants(cases):
    rows = []
    for case, rounds in cases.items():
        pages = [", ".join(filter(None, (shown(rounds, "variant", f"{which}_{order}", ",.2f", 1e3)
                                         for which in ("first", "hub", "ordinary"))))
                 for order in ("newest", "by_id")]
        rows.append([case, shown(rounds, "variant", "seconds", ".2f"),
                     times(rounds, "variant", "plain"),
                     shown(rounds, "variant", "resident", ".1f", 1 / rounds[0]["plain"]["edges"]),
                     times(rounds, "variant", "plain", "resident"), *pages])
    return table(["case", "load, s", "against plain", "bytes an edge", "against plain",
                  "newest 100, ms: the hub's first, its later, an ordinary vertex's",
                  "100 by id, likewise"], rows)


def growth(cases):
    return table(["shape", "edges", "load, s", "ten times the edges: time", "memory"], [
        [case, f"{rounds[0]['small']['edges']:,}", shown(rounds, "small", "seconds", ".2f"),
         times(rounds, "large", "small"), times(rounds, "large", "small", "resident")]
        for case, rounds in cases.items()])


def expiry(cases):
    return table(["case", "edges", "last served, s", "gone, s", "longest wait, ms: another graph",
                  "this graph", "memory left"], [
        [case, shown(rounds, "vane", "edges", ",.0f"),
         *(shown(rounds, "vane", figure, ".2f") for figure in ("served", "gone")),
         *(shown(rounds, "vane", figure, ",.0f", 1e3) for figure in ("longest", "longest_own")),
         f"{median(r['vane']['empty_bytes'] / r['vane']['full_bytes'] for r in rounds):.0%}"]
        for case, rounds in cases.items()])


def timed_deletion(cases):
    return table(["ids", "edges", "deleting the hub, s", "longest wait in another graph, ms"], [
        [case, shown(rounds, "vane", "edges", ",.0f"), shown(rounds, "vane", "seconds", ".2f"),
         shown(rounds, "vane", "longest", ".0f", 1e3)] for case, rounds in cases.items()])


def timed_restart(cases):
    def restart(rounds, how):
        share = median(r["vane"][how] / r["vane"]["seconds"] for r in rounds)
        return f"{middle(rounds, 'vane', how):.2f} ({share:.0%} of the load)"

    return table(["case", "edges", "durable load, s", "restart after `kill -9`, s",
                  "from a snapshot alone, s"], [
        [case, shown(rounds, "vane", "edges", ",.0f"), shown(rounds, "vane", "seconds", ".2f"),
         restart(rounds, "at_once"), restart(rounds, "rested")] for case, rounds in cases.items()])


def tables(results):
    return {make.__name__: make(results[make.__name__]) for make in
            [shapes, links, variants, growth, expiry, timed_deletion, timed_restart]
            if make.__name__ in results}
