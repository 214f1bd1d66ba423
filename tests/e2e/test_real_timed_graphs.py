"""Real graphs, given names and times, equal a plain model through updates, expiry and kills.

It takes two of the graphs in VANE_DATA. VANE_TIMED_GRAPHS asks for another number, or for `all`,
and VANE_TIMED_SEED chooses them and their updates.
"""

import collections
import concurrent.futures
import os
import random
import time

import numpy as np
import pytest

from programs import real_graphs
from python_package import vane
from servers import eventually

SEED = int(os.environ.get("VANE_TIMED_SEED", 0))
SECOND = 10**6
TTL = 86400 * SECOND


def chosen_graphs():
    graphs, wanted = real_graphs(), os.environ.get("VANE_TIMED_GRAPHS", "2")
    random.Random(SEED).shuffle(graphs)
    return graphs if wanted == "all" else graphs[:int(wanted)]


def now():
    return time.time_ns() // 1000


def rows(*columns):
    """Arrays as tuples of plain values, with times in microseconds."""
    return list(zip(*((one.view(np.int64) if one.dtype.kind == "M" else one).tolist()
                      for one in columns)))


def update(graph, model, changes):
    """Sends changes of the form (pair, time, weight), in which the weight None is a delete."""
    pairs, times, weights = zip(*changes)
    outcomes = graph.update_many(*zip(*pairs), remove=[weight is None for weight in weights],
                                 times=np.array(times, "M8[us]"),
                                 weights=[weight or 0 for weight in weights])
    for (pair, at, weight), outcome in zip(changes, outcomes.tolist()):
        if weight is None:
            model.pop(pair, None)
        elif outcome == vane.Outcome.TOO_OLD:  # On a slow machine.
            assert at + TTL <= now()
        else:
            model[pair] = at, weight


def check_listings(graph, model, names, incoming, rng):
    lists = collections.defaultdict(list)
    for pair, values in model.items():
        lists[pair[incoming]].append((pair[not incoming], *values))
    assert graph.degree_many(names, incoming=incoming).tolist() == [len(lists[v]) for v in names]
    asked = sorted(names, key=lambda v: -len(lists[v]))[:20] + rng.sample(names, 2000)
    for newest in False, True:
        order = {"incoming": incoming, "newest": newest, "page_size": 97}
        for vertex, page in zip(asked, graph.neighbors_many(asked, **order)):
            listed = rows(*page[:3])
            while page.next_page_token:
                page = graph.neighbors_page(vertex, page_token=page.next_page_token, **order)
                listed += rows(*page[:3])
            assert listed == sorted(lists[vertex], key=lambda edge: (-edge[1] * newest, edge[0]))


def check(graph, model, pairs, rng):
    edges = graph.export()
    assert len(edges) == len(model)
    assert dict(zip(rows(edges.u, edges.v), rows(edges.times, edges.weights))) == model
    assert graph.stats().vertices == len({name for pair in model for name in pair})
    found = rows(*graph.get_many(*zip(*pairs)))
    assert [row[1:] if row[0] else None for row in found] == list(map(model.get, pairs))
    names = sorted({name for pair in pairs for name in pair})
    for incoming in False, True:
        check_listings(graph, model, names, incoming, rng)


@pytest.mark.parametrize("real", chosen_graphs())
def test_a_real_graph_equals_the_model(start, tmp_path, real):
    rng, model = random.Random(f"{SEED} {real['file'].name}"), {}
    server = start(f"--data-dir={tmp_path}", f"--snapshot-after={real['edges'] // 2}")

    def restart(after=0):
        eventually(lambda: server.stats().revision >= after)
        server.kill()
        server.start()

    with vane.connect(server.address, batch_size=1024, timeout=120) as root:
        server.vane("load", real["file"])
        edges = root.export()
        pairs = [(f"user:{u}", f"user:{v}")[::rng.choice([1, -1])]
                 for u, v in sorted(rows(edges.u, edges.v))]
        pairs += [pair[::-1] for pair in rng.sample(pairs, len(pairs) // 10)]
        rng.shuffle(pairs)
        graph = root.create_graph("timed", directed=True, text_ids=True, weights=True,
                                  ttl=TTL / SECOND)
        # Times rise, a little out of order, and thousands of edges share each.
        first = now() - TTL // 2
        update(graph, model, [(pair, first + (i // 4000 + rng.randrange(3)) * SECOND, i % 7)
                              for i, pair in enumerate(pairs)])
        check(graph, model, pairs, rng)

        # The server is killed in the middle of a stream of deletes and of moves in time.
        changes = [(pair, first + rng.randrange(-20, 100) * SECOND, rng.choice([None, 0.5, -2]))
                   for pair in rng.choices(pairs, k=len(pairs) // 2)]
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            killed = pool.submit(restart, server.stats().revision + len(changes) // 2048)
            update(graph, model, changes)
            killed.result()
        ((hub, _),) = collections.Counter(u for u, _ in model).most_common(1)
        gone = [pair for pair in model if hub in pair]
        assert graph.delete_vertex(hub) == len(gone)
        for pair in gone:
            del model[pair]

        # A third of the edges expire within a second. It is killed at the first deadlines.
        doomed, soon = rng.sample(pairs, len(pairs) // 3), now() + SECOND
        update(graph, model, [(pair, soon - TTL + rng.randrange(5) * SECOND // 5, 1)
                              for pair in doomed])
        time.sleep(max(0, soon - now()) / SECOND)
        restart()
        model = {pair: values for pair, values in model.items() if values[0] > first - TTL // 4}
        eventually(lambda: graph.stats().edges <= len(model))
        check(graph, model, pairs, rng)

        update(graph, model, [(pair, first, 3) for pair in doomed[::2] + gone])
        restart()
        check(graph, model, pairs, rng)
