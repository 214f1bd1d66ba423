"""Each rule for repeats against a plain model, with every other option."""

import collections
import concurrent.futures
import datetime
import itertools
import random
import shutil
import time

import pytest

from api import pb
from programs import run
from python_package import addresses, at, vane
from repeats import RULES, Model, exported
from servers import eventually

errors, Outcome = vane.errors, vane.Outcome
CENTURIES = datetime.timedelta(days=100_000)
COMBINATIONS = [kind | clock | {"text_ids": text, "weights": weights}
                for kind in [{}, {"directed": True}, {"bipartite": True}]
                for clock in [{}, {"ttl": CENTURIES}, {"ttl": 9, "clock": "events"}]
                for text in [False, True] for weights in [False, True]]


def write_at_random(rng, g, shards, ids, step):
    """One bulk call, and a few single ones. Each shard has a model."""
    def model_of(u, v):
        return shards[vane._hashes.shard_of(u, v, len(shards))]

    def row(weighted):
        ends = rng.choices(ids, k=2) if options.bipartite else rng.sample(ids, 2)
        return (*ends, rng.random() < 0.2, 4 * step + rng.randrange(12) if options.times else 0,
                rng.choice([0.5, -3, 2]) if weighted and options.weights else None)

    def given(time, weight):
        return time if options.times else None, weight

    options = shards[0].options
    rows = [row(weighted=step != 1) for _ in range(80)]
    us, vs, remove, times, weights = zip(*rows)
    times, weights = given(times, None if None in weights else weights)
    assert g.update_many(us, vs, remove=remove, times=times, weights=weights).tolist() == [
        model_of(*one[:2]).write(*one) for one in rows]
    for u, v, remove, *values in [row(rng.random() < 0.5) for _ in range(6)]:
        for model in shards:
            model.expire()
        when, weight = given(*values)
        changed = (g.delete(u, v, time=when if options.repeats == "latest" else None) if remove
                   else g.insert(u, v, time=when, weight=weight))
        outcome = model_of(u, v).write(u, v, remove, *values)
        assert changed == (outcome not in (Outcome.UNCHANGED, Outcome.TOO_OLD))
    for model in shards:
        model.expire()
    if options.neighbor_index and step % 2:
        side = rng.choice(["out", "in"]) if options.directed else None
        gone = rng.sample(ids, 2)
        assert g.delete_vertices(gone, side=side) == sum(
            model.delete_vertices(gone, side) for model in shards)


def check_reads(rng, g, whole, ids):
    options, edges, events = whole.options, whole.edges(), whole.all_events()
    assert exported(g, options.directed) == events and g.stats().edges == len(edges)
    pairs = list(itertools.product(ids, ids))
    found, counts = g.get_many(pairs), [len(whole.events.get(whole.pair(*p), ())) for p in pairs]
    assert found.adjacent.tolist() == list(map(bool, counts))
    assert found.counts.tolist() == counts if whole.rule == "keep" else found.counts is None
    for edge in rng.sample(edges, min(3, len(edges))):
        got = g.get(*edge[:2])
        assert got == edge
        assert got.count == (len(whole.events[edge[:2]]) if whole.rule == "keep" else None)

    def around(vertex, rows):
        both = rows if options.directed else rows + [(v, u, *rest) for u, v, *rest in rows]
        return sorted(row for row in both if row[incoming] == vertex)

    vertex, incoming = rng.choice(ids), options.directed and rng.random() < 0.5
    assert g.degree_many(ids, incoming=incoming).tolist() == [len(around(v, edges)) for v in ids]
    if options.neighbor_index:
        assert list(g.edges(vertex, incoming=incoming)) == around(vertex, edges)
    if options.neighbor_index and options.times:
        assert list(g.edges(vertex, incoming=incoming, newest=True)) == sorted(
            around(vertex, events), key=lambda row: row[2], reverse=True)


def follow(feed, revisions, whole):
    """The events that a feed leaves, once it has reached these revisions."""
    held = collections.defaultdict(list)
    while any(at_now < wanted for at_now, wanted in zip(feed.revisions, revisions)):
        outcome, u, v, *values = next(feed)[:5]
        events = held[whole.pair(u, v)]
        if outcome in (Outcome.DELETED, Outcome.EXPIRED):
            events.remove(values)
            continue
        assert bool(events) == (outcome == Outcome.UPDATED)
        events[:] = [*events, values] if whole.rule == "keep" else [values]
    return sorted((*pair, *values) for pair, events in held.items() for values in events)


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_with_every_other_option(create, servers, request, rule):
    """The blocking client takes half of the combinations, and the one for asyncio the rest."""
    rng = random.Random(f"{rule} {len(servers)}")
    half = request.node.callspec.params["connect"] == "asyncio"
    for combination in rng.sample(COMBINATIONS, len(COMBINATIONS))[half::2]:
        g = create(repeats=rule, neighbor_index=rng.random() < 0.8, **combination,
                   algorithm=rng.choice(["optimal", "naive", "bfs"]))
        options = g.options()
        print(options)
        ids = [f"v{i}" if options.text_ids else 2**64 - 1 - i for i in range(7)]
        shards, whole = [Model(options) for _ in servers], Model(options)
        with g.watch() as feed:
            for step in range(4):
                write_at_random(rng, g, shards, ids, step)
                whole.events = dict(collections.ChainMap(*(model.events for model in shards)))
                check_reads(rng, g, whole, ids)
            # A last change on each shard tells the feed's reader when to stop.
            last = [(ids[0], f"w{i}" if options.text_ids else i) for i in range(20)]
            g.insert_many(last, times=[40] * len(last) if options.times else None)
            assert follow(feed, g.revisions(), whole) == exported(g, options.directed)


@pytest.mark.parametrize("options", [{}, {"bipartite": True, "text_ids": True}], ids=str)
def test_any_order_and_repetition_gives_one_graph(create, options):
    rng, label = random.Random(1), str if options else int
    events = [(label(rng.randrange(8)), label(rng.randrange(8)), rng.random() < 0.3,
               rng.randrange(6), rng.randrange(3)) for _ in range(250)]
    by_pair = collections.defaultdict(list)
    for u, v, remove, when, weight in events:
        if options or u != v:
            by_pair[(u, v) if options else (min(u, v), max(u, v))].append((when, remove, weight))
    winners = [(pair, *max(found)) for pair, found in sorted(by_pair.items())]
    wanted = [(*pair, at(when), weight) for pair, when, remove, weight in winners if not remove]
    for batch_size in [1, 7, 64, 1000]:
        g = create(batch_size, repeats="latest", weights=True, **options)
        mixed = events + rng.choices(events, k=100)
        us, vs, remove, times, weights = zip(*rng.sample(mixed, len(mixed)))
        g.update_many(us, vs, remove=remove, times=times, weights=weights)
        assert exported(g, bool(options)) == wanted


@pytest.mark.parametrize("ids", [[2**64 - 1, *range(1, 6)], list("abcdef")], ids=["max", "names"])
def test_pages_split_the_events_of_one_pair_and_time(create, ids):
    rng, hub = random.Random(2), "hub" if "a" in ids else 0
    g = create(repeats="keep", directed=True, weights=True, text_ids=hub == "hub")
    events = [(rng.choice(ids), rng.randrange(2), rng.randrange(4)) for _ in range(70)]
    vs, times, weights = zip(*events)
    g.insert_many([hub] * len(vs), vs, times=times, weights=weights)
    for size in 1, 3, 11:
        pages = g.neighbors_many([hub], page_size=size, newest=True)
        while token := pages[-1].next_page_token:
            pages.append(g.neighbors_page(hub, page_size=size, page_token=token, newest=True))
        assert [row for page in pages for row in zip(
            page.vertices.tolist(), page.times.astype("M8[s]").view(int), page.weights)
        ] == sorted(events, key=lambda event: (-event[1], event[0], event[2]))
    assert g.to_networkx().edges == g.to_networkx([hub, *ids]).edges
    assert dict(g.to_networkx().edges) == {
        (u, v): {"time": when, "weight": weight} for u, v, when, weight in g.edges(hub)}


def tombstones(server, graph):
    parts = server.stub.Export(pb.ExportRequest(graph=graph, tombstones=True))
    return sorted(row for part in parts for row in zip(part.u, part.v, part.times))


@pytest.mark.parametrize("snapshots", [False, True])
def test_tombstones_last_and_show_in_no_answer(connect, start, tmp_path, snapshots):
    data = f"--data-dir={tmp_path}/data"
    server = start(data, "--metrics-listen=127.0.0.1:0", *["--snapshot-after=1"] * snapshots)
    g = connect(server).create_graph("g", directed=True, repeats="latest")
    empty, pairs = g.stats().memory_bytes, [(i, i + 1) for i in range(3000)]
    g.insert_many(pairs[:2], times=[50, 50])
    assert g.delete_vertex(0) == 1 and g.delete_many(pairs[1:], times=[50] * 2999).sum() == 1
    assert g.stats().memory_bytes > empty + 8 * len(pairs)
    if snapshots:
        before = server.metrics()["vane_snapshots_total"]
        eventually(lambda: g.delete_many(pairs[1:], times=[0] * 2999).any()
                   or server.metrics()["vane_snapshots_total"] > before + 1)
    run("vane-server", data, f"--backup={tmp_path}/backup")
    server.kill()
    server.start()
    shutil.copytree(tmp_path / "backup", tmp_path / "restored")
    for one in server, start(f"--data-dir={tmp_path}/restored"):
        g = connect(one).graph("g")
        assert tombstones(one, "g") == [(*pair, 50 * 10**6) for pair in pairs]
        assert not g.insert_many(pairs, times=[50] * len(pairs)).any()
        assert g.stats()[:2] == (0, 0) and len(g.export()) == len(g.cores().cores) == 0
        assert (g.get(1, 2), g.degree(1), list(g.neighbors(1)), g.path(1, 2)) == (None, 0, [], [])
        assert g.transact(require=[vane.Absent("g", 1, 2)])
        assert g.insert(1, 2, time=50.000001)


def test_tombstones_go_after_the_grace(connect, server):
    g = connect(server).create_graph("g", repeats="latest", grace=0.5)
    assert g.options().grace == datetime.timedelta(seconds=0.5)
    began = time.time()
    g.delete_many(range(3000), range(1, 3001), times=[50] * 3000)
    eventually(lambda: g.insert(0, 1, time=40))
    assert time.time() >= began + 0.5
    eventually(lambda: not tombstones(server, "g"))


@pytest.mark.parametrize("rule", ["add", "keep"])
def test_threads_add_to_one_weight(servers, rule):
    with vane.connect(addresses(servers)) as root, \
            concurrent.futures.ThreadPoolExecutor(4) as pool:
        g = root.create_graph(f"threads-{rule}", repeats=rule, weights=True)
        assert all(pool.map(lambda _: g.insert(1, 2, weight=1), range(1000)))
        assert g.get(1, 2).weight == 1000


@pytest.mark.parametrize("rule", ["add", "keep"])
def test_a_sum_that_would_not_be_finite_is_refused(create, rule):
    g = create(repeats=rule, weights=True)
    assert g.insert(1, 2, weight=1e308)
    for call in [lambda: g.insert(2, 1, weight=1e308),
                 lambda: g.insert_many([3, 3], [4, 4], weights=[-1e308, -1e308]),
                 lambda: g.transact(writes=[vane.Insert(g.name, 1, 2, weight=5e307)] * 2)]:
        with pytest.raises(errors.SumNotFiniteError):
            call()
    assert g.export().weights.tolist() == [1e308]
    assert g.insert(3, 4, weight=1e308) and g.delete(1, 2) and g.insert(1, 2, weight=1e308)


def test_a_deadline_that_has_passed_ends_an_edge(create):
    g, far = create(ttl=0), time.time() + 86400
    g.insert_many([1, 1, 1], [2, 3, 4], times=[far] * 3)
    with g.watch() as feed:
        assert g.update_many([1, 1], [2, 2], times=[5, 5]).tolist() == [Outcome.EXPIRED,
                                                                        Outcome.TOO_OLD]
        assert next(feed).outcome == Outcome.EXPIRED
    assert g.insert(1, 3, time=5) and list(g.neighbors(1)) == [4]


def test_the_event_clock(connect, start, tmp_path):
    server, day = start(f"--data-dir={tmp_path}"), 86400
    g = connect(server).create_graph("g", clock="events", ttl=30 * day, directed=True)
    assert g.insert_many([0] * 40, range(1, 41), times=range(day, 41 * day, day)).all()
    assert list(g.neighbors(0)) == list(range(11, 41))
    # Neither a time ahead of the server's clock moves it, nor a write without a time.
    assert g.insert(1, 2, time=time.time() + day) and g.insert(1, 3)
    server.kill()
    server.start()
    assert g.degree(0) == 30 and not g.insert(0, 50, time=10 * day)
    assert g.transact(writes=[vane.Insert("g", 0, 51, time=69 * day)])
    assert list(g.neighbors(0)) == [40, 51]
    for options in [{"ttl": 0, "clock": "events"}, {"grace": 1}, {"clock": "sun"}, {"repeats": 1}]:
        with pytest.raises(errors.BadValueError):
            g.create_graph("h", **options)
