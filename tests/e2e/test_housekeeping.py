"""Deleting many vertices, changing a TTL, and swapping graphs."""

import concurrent.futures
import datetime
import itertools
import random
import time

import pytest

from python_package import vane
from repeats import exported
from servers import eventually

errors, Outcome = vane.errors, vane.Outcome


@pytest.mark.parametrize("label, times", [(int, False), (str, True)])
def test_many_vertices_go_by_side(create, label, times):
    rng, g = random.Random(1), create(directed=True, text_ids=label is str, times=times)
    edges = {tuple(map(label, rng.sample(range(300), 2))) for _ in range(5000)}
    g.insert_many(list(edges))
    for side in "out", "in", None:
        # Ids that are repeated or unknown, and more than one request holds.
        ids = list(map(label, [*rng.choices(range(300), k=30), *range(1000, 67_000), 7]))
        chosen = set(ids)
        gone = {(u, v) for u, v in edges
                if (side != "in" and u in chosen) or (side != "out" and v in chosen)}
        with g.watch() as feed:
            assert g.delete_vertices(ids, side=side) == len(gone)
            assert {change[:3] for change in itertools.islice(feed, len(gone))} == {
                (Outcome.DELETED, *pair) for pair in gone}
        edges -= gone
        assert {edge[:2] for edge in exported(g)} == edges
    (u, v), wrong = min(edges), "1" if label is int else 1
    assert g.delete_vertex(v, side="in", in_steps=True) == sum(pair[1] == v for pair in edges)
    assert g.degree(v) == sum(pair[0] == v for pair in edges) and g.delete_vertices([]) == 0
    with pytest.raises(errors.WrongIdKindError):
        g.delete_vertices([wrong])
    with pytest.raises(errors.BadValueError):
        g.delete_vertices([u], side="both")


@pytest.mark.parametrize("clock", ["wall", "events"])
def test_a_new_ttl_applies_to_the_edges_that_are_there(create, clock):
    g, now, day = create(times=True, directed=True, clock=clock), time.time(), 86400
    # Each age is on every shard, so that the shards' event clocks agree.
    ages = [(age, v) for age in range(10) for v in range(100, 130)]
    g.insert_many(ages, times=[now - age * day for age, _ in ages])
    g.alter_graph(g.name, ttl=4.5 * day)
    assert g.options().ttl == datetime.timedelta(days=4.5)
    eventually(lambda: g.stats().edges <= 5 * 30)
    assert list(g.neighbors(100, incoming=True)) == [0, 1, 2, 3, 4]
    assert not g.insert(9, 100, time=now - 9 * day)
    g.alter_graph(g.name, ttl=None)
    assert g.options().ttl is None and g.insert(9, 100, time=now - 9 * day)
    for kind, name in [(errors.OptionOffError, create().name), (errors.GraphNotFoundError, "none"),
                       (errors.BadNameError, "default")]:
        with pytest.raises(kind):
            g.alter_graph(name, ttl=5)


def test_a_swap_ends_both_feeds_and_outlasts_a_kill(connect, start, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    root = connect(server)
    live, rebuilt = root.create_graph("live"), root.create_graph("rebuilt", text_ids=True, ttl=9999)
    options = live.options(), rebuilt.options()
    assert root.transact(writes=[vane.Insert("live", 1, 2), vane.Insert("rebuilt", "a", "b")])
    before = root.revisions()
    feeds = [live.watch(), rebuilt.watch()]
    root.swap_graphs("live", "rebuilt")
    for feed in feeds:
        with feed, pytest.raises(errors.GraphSwappedError):
            next(feed)
    # A watcher that was away must not take the other graph's changes for its own.
    assert root.transact(writes=[vane.Insert("live", "b", "c")])
    with pytest.raises((errors.GraphSwappedError, errors.RevisionTooOldError)):
        with live.watch(before) as feed:
            next(feed)
    root.alter_graph("live", ttl=8888)
    server.kill()
    server.start()
    assert (rebuilt.options(), live.options()) == (
        options[0], options[1]._replace(ttl=datetime.timedelta(seconds=8888)))
    assert list(live.neighbors("b")) == ["a", "c"] and rebuilt.adjacent(1, 2)
    for kind, other in [(errors.GraphNotFoundError, "none"), (ValueError, "live"),
                        (ValueError, "default")]:
        with pytest.raises(kind):
            root.swap_graphs("live", other)


def test_a_reader_sees_one_whole_graph_or_the_other(server):
    with vane.connect(server.address) as root, concurrent.futures.ThreadPoolExecutor(1) as pool:
        for name, size in ("live", 1000), ("rebuilt", 3000):
            root.create_graph(name).insert_many([0] * size, range(1, size + 1))
        swaps = pool.submit(lambda: [root.swap_graphs("live", "rebuilt") for _ in range(201)])
        while not swaps.done():
            found = root.graph("live").adjacent_many([0] * 3000, range(1, 3001))
            assert found.sum() in (1000, 3000)
        swaps.result()
        assert root.graph("live").degree(0) == 3000


def test_shards_refuse_a_swap(connect, start):
    root = connect(*(start(f"--shard={i}/2") for i in range(2)))
    root.create_graph("a").insert_many([0] * 20, range(1, 21))
    root.create_graph("b")
    with pytest.raises(errors.WrongShardError):
        root.swap_graphs("a", "b")
    assert root.graph("a").degree(0) == 20
