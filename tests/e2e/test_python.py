"""The Python package against a plain model, on one server and on three shards."""

import datetime
import itertools
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from python_package import UTC, at, vane

errors, Outcome = vane.errors, vane.Outcome
NUMBERS = [0, 2**53 + 1, 2**63, 2**64 - 1, *range(1, 37)]
TEXTS = ["007", "7", "é", "e\u0301", "\uffff", "😀", "a\0", "a", "x" * 1024, "ü" * 100,
         *(f"v{i}" for i in range(30))]


def pairs_of(edges):
    return sorted(zip(edges.u.tolist(), edges.v.tolist()))


def test_the_default_graph(connect, servers):
    g = connect(*servers)
    assert g.insert(1, 2**64 - 1) is True and g.insert(2**64 - 1, 1) is False
    assert g.insert_many(np.array([1, 1, 4, 1]), np.array([2, 3, 4, 2])).tolist() == [1, 1, 0, 0]
    found = g.adjacent_many([2, 2], [1, 3])
    assert found.dtype == bool and found.tolist() == [True, False]
    assert g.adjacent(3, 1) is True and list(g.neighbors(1)) == [2, 3, 2**64 - 1]
    assert g.get(1, 2) == (1, 2, None, None) and g.get(2, 3) is None
    assert g.delete(1, 2) is True and g.delete(1, 2) is False
    assert g.delete_many([(3, 1), (3, 1)]).tolist() == [True, False]
    stats = g.stats(settle=True)
    assert (stats.edges, stats.max_out_degree) == (1, 1)
    assert [shard.address for shard in stats.shards] == [server.address for server in servers]
    assert g.revisions() == tuple(server.stats().revision for server in servers)
    assert g.health() == {server.address: True for server in servers}
    assert g.delete_vertex(1) == 1 and len(g.export()) == 0
    assert g.insert_many([], []).dtype == g.adjacent_many([]).dtype == bool


@pytest.mark.parametrize("ids", [NUMBERS, TEXTS], ids=["numbers", "names"])
def test_random_updates_match_a_model(create, ids):
    rng, model, log = random.Random(1), {}, []
    g = create(batch_size=16, directed=True, text_ids=ids is TEXTS, times=True, weights=True)
    feed = g.watch()
    rows = [(*rng.sample(ids, 2), rng.random() < 0.3, rng.randint(-2, 2), rng.choice([0.5, -3.0]))
            for _ in range(3000)]
    wanted = []
    for u, v, remove, time, weight in rows:
        old, new = model.pop((u, v), None), (at(time), weight)
        if remove:
            wanted.append(Outcome.DELETED if old else Outcome.UNCHANGED)
        else:
            model[u, v] = new
            wanted.append(Outcome.INSERTED if not old else Outcome.UPDATED * (old != new))
        if wanted[-1]:
            log.append((wanted[-1], u, v, *(old if remove else new)))
    us, vs, remove, times, weights = zip(*rows)
    assert g.update_many(us, vs, remove=remove, times=times, weights=weights).tolist() == wanted

    with feed:
        changes = [change[:5] for change in itertools.islice(feed, len(log))]
    assert sorted(changes, key=lambda c: c[1:3]) == sorted(log, key=lambda c: c[1:3])
    assert pairs_of(g.export()) == sorted(model)
    assert g.adjacent_many(us, vs).tolist() == [pair in model for pair in zip(us, vs)]
    values = g.get_many(us[:100], vs[:100])
    for pair, present, time, weight in zip(zip(us, vs), *values):
        assert ((time.item().replace(tzinfo=UTC), weight) == model[pair] if present
                else pair not in model and np.isnat(time) and np.isnan(weight))

    for incoming in [False, True]:
        lists = {vertex: sorted(pair[not incoming] for pair in model if pair[incoming] == vertex)
                 for vertex in ids}
        assert g.degree_many(ids, incoming=incoming).tolist() == [len(lists[v]) for v in ids]
        for newest in [False, True]:
            order = {"incoming": incoming, "newest": newest}
            for vertex, page in zip(ids[:4], g.neighbors_many(ids, page_size=3, **order)):
                ends = [(one, vertex) if incoming else (vertex, one) for one in lists[vertex]]
                edges = [(*pair, *model[pair]) for pair in ends]
                edges.sort(key=lambda edge: edge[2] if newest else 0, reverse=True)
                assert list(g.edges(vertex, **order)) == edges
                listed = page.vertices.tolist()
                while page.next_page_token:
                    assert len(page.vertices) == 3
                    page = g.neighbors_page(vertex, page_size=3, page_token=page.next_page_token,
                                            **order)
                    listed += page.vertices.tolist()
                assert listed == [edge[not incoming] for edge in edges]
        u, v = ids[2:4]
        assert g.degree(u, incoming=incoming) == len(lists[u])
        common = sorted(set(lists[u]) & set(lists[v]))
        assert list(g.common_neighbors(u, v, incoming=incoming)) == common
        assert g.count_common_neighbors(u, v, incoming=incoming) == len(common)
    assert set(g.neighbors(ids[0], since=at(-1), until=1)) == {
        v for (u, v), (time, _) in model.items() if u == ids[0] and at(-1) <= time < at(1)}


def test_a_hub_takes_many_batches_and_pages(create):
    g, size = create(), 70_000
    assert g.insert_many(np.zeros(size, np.int32), np.arange(1, size + 1)).all()
    assert list(g.neighbors(0)) == list(range(1, size + 1))
    assert g.degree_many([0, 1, size + 1]).tolist() == [size, 1, 0]
    assert len(g.subgraph(range(0, size + 1, 100))) == size // 100
    with g.watch() as feed:
        assert g.delete_vertex(0) == size
        assert sum(max(c.u, c.v) for c in itertools.islice(feed, size)) == size * (size + 1) // 2
        assert feed.revisions == g.revisions()


def test_names_of_every_length_reach_their_shard(create):
    """A shard refuses a pair that is not its own. The long names pass one request's limit."""
    lengths = [*range(2, 72)] * 20 + [*range(72, 200)] + [1024] * 2200
    names = [f"{chr(33 + i // 70 % 90)}{i:x}".ljust(n, "-")[:n] for i, n in enumerate(lengths)]
    g = create(text_ids=True)
    g.insert_many(names, ["é"] * len(names))
    assert list(g.neighbors("é")) == sorted(set(names))
    assert g.degree_many(names).all() and all(g.adjacent("é", name) for name in names[:70])


@pytest.mark.parametrize("directed, label", [(False, int), (True, "n{}".format)])
def test_questions_match_networkx(create, directed, label):
    model = nx.gnm_random_graph(60, 110, seed=3, directed=directed)
    model.add_edges_from(itertools.permutations(range(70, 77), 2))
    model.add_edges_from(itertools.combinations(range(80, 87), 2))
    model = nx.relabel_nodes(model.edge_subgraph(model.edges), label)
    plain, g = nx.Graph(model), create(directed=directed, text_ids=directed)
    assert (g.triangles(), g.densest(), g.dense_groups(2)) == (0, ([], 0), [])
    assert len(g.cores().cores) == len(g.components().lowest) == 0
    assert g.from_networkx(model) == model.number_of_edges()

    assert g.triangles() == sum(nx.triangles(plain).values()) // 3
    assert dict(zip(*g.cores())) == nx.core_number(plain)
    assert dict(zip(*g.components())) == {v: min(part) for part in nx.connected_components(plain)
                                          for v in part}
    cliques = [[label(v) for v in range(first, first + 7)] for first in (70, 80)]
    assert g.densest() == (cliques[0] + cliques[1], 42)
    assert g.dense_groups(2) == [(cliques[0], 21), (cliques[1], 21)]
    assert g.dense_subgraph().edges > 0

    rng = random.Random(4)
    for u, v in (rng.choices(sorted(model), k=2) for _ in range(12)):
        path = g.path(u, v, max_hops=60)
        if nx.has_path(model, u, v):
            assert (path[0], path[-1]) == (u, v) and nx.is_path(model, path)
            assert len(path) - 1 == nx.shortest_path_length(model, u, v)
        else:
            assert path == [] and not path.hop_limit_reached
        if len(path) > 2:
            short = g.path(u, v, max_hops=len(path) - 2)
            assert short == [] and short.hop_limit_reached
        counts = [(w, sum(model.has_edge(x, w) for x in model[u])) for w in sorted(model)
                  if w != u and w not in model[u]]
        assert g.suggest(u, limit=5) == sorted((c for c in counts if c[1]), key=lambda c: -c[1])[:5]
        assert g.triangles_at(u) == (nx.triangles(plain, u), len(plain[u]),
                                     pytest.approx(nx.clustering(plain, u)))


def test_the_clients_dense_groups_are_the_servers(server):
    from vane._analysis import Analysis

    with vane.connect(server.address) as root:
        for seed in range(40):
            rng, g = np.random.default_rng(seed), root.create_graph(f"g{seed}")
            size = rng.integers(5, 300)
            g.insert_many(rng.integers(0, size, (rng.integers(size // 2, 3 * size), 2)))
            local = Analysis(g.export())
            assert (local.densest(), local.dense_groups(6), local.triangles()) == (
                g.densest(), g.dense_groups(6), g.triangles())


def test_networkx_and_pandas(create):
    g = create(directed=True, text_ids=True, times=True, weights=True)
    times = pd.to_datetime([5, 6], unit="s", utc=True).tz_convert("Etc/GMT-9")
    frame = pd.DataFrame({"u": pd.Categorical(["a", "b"]), "v": pd.array(["b", "c"], "string"),
                          "time": times, "weight": [2, 3]}, index=[9, 4])
    assert g.insert_many(frame.u, frame.v, times=frame.time, weights=frame.weight).all()
    assert g.adjacent_many(frame[["u", "v"]]).all()
    assert dict(g.to_networkx().edges) == {("a", "b"): {"time": at(5), "weight": 2},
                                           ("b", "c"): {"time": at(6), "weight": 3}}
    part = g.to_networkx(["b", "c", "z"])
    assert list(part.edges) == [("b", "c")] and set(part) == {"b", "c", "z"}
    assert g.from_networkx(nx.Graph([("a", "b", {"cost": 7}), ("c", "d")]), weight="cost") == 4
    assert g.get("a", "b") == ("a", "b", at(5), 7) and g.get("d", "c").weight == 1
    for refused in [nx.MultiGraph([(1, 2)]), nx.DiGraph([(1, 2)]), nx.grid_2d_graph(2, 2)]:
        with pytest.raises(errors.BadValueError):
            create().from_networkx(refused)


def test_graphs_expiry_and_resuming(create, servers):
    g = create(ttl=datetime.timedelta(hours=1), algorithm="naive")
    assert g.options() == (False, False, True, False, datetime.timedelta(hours=1), "naive", True)
    assert g.update_many([1], [2], times=[0]).tolist() == [Outcome.TOO_OLD]
    assert g.insert(1, 2, time=0) is False and g.insert(1, 2) is True
    (summary,) = (one for one in g.list_graphs() if one.name == g.name)
    assert (summary.edges, summary.options) == (1, g.options())
    copy = g.export()
    assert [part.revisions for part in g.export_batches()][-1] == copy.revisions
    assert g.insert(1, 2, time=datetime.datetime.now(UTC) - datetime.timedelta(seconds=3599.5))
    with g.watch(copy.revisions) as feed:
        assert next(feed).outcome == Outcome.UPDATED
    with g.watch(feed.revisions) as feed:
        assert next(feed).outcome == Outcome.EXPIRED
        with pytest.raises(errors.GraphExistsError):
            g.create_graph(g.name)
        g.drop_graph(g.name)
        with pytest.raises(errors.GraphNotFoundError):
            next(feed)
    with pytest.raises(errors.GraphNotFoundError):
        g.drop_graph(g.name)
    g.drop_graph(g.name, missing_ok=True)


def test_errors_have_a_class_for_their_reason(create):
    g = create(batch_size=2, neighbor_index=False)
    for kind, call in [(errors.SelfLoopError, lambda: g.insert(1, 1)),
                       (errors.WrongIdKindError, lambda: g.insert_many(["a"] * 9, ["b"] * 9)),
                       (errors.OptionOffError, lambda: g.insert(1, 2, weight=1)),
                       (errors.NeighborIndexOffError, lambda: list(g.neighbors(1))),
                       (errors.GraphNotFoundError, lambda: g.graph("none").export()),
                       (errors.BadNameError, lambda: g.graph("")),
                       (errors.BadValueError, lambda: g.watch([0, 0]))]:
        with pytest.raises(kind) as caught:
            call()
        assert (caught.value.code, caught.value.reason) == (kind.code, kind.reason)
    with pytest.raises(ZeroDivisionError):
        g.cores(on_progress=lambda stage, done: 1 / 0)
    g.close()
    with pytest.raises(errors.FailedPreconditionError, match="closed"):
        g.adjacent(1, 2)


def test_newer_attributes_leave_the_tuples_as_they_were():
    plain = vane.GraphOptions(True, False, True, False, None, "optimal", True)
    kept = plain._replace(repeats="keep")
    assert tuple(kept) == tuple(plain) == plain and kept != plain and len({plain, kept}) == 2
    assert kept._replace(directed=False)._asdict() == plain._asdict() | {
        "directed": False, "repeats": "keep"}
    assert pickle.loads(pickle.dumps(kept)) == kept and kept._replace(repeats="replace") == plain
    assert repr(kept) == repr(plain)[:-1] + ", repeats='keep')"
