"""Transact: its conditions against a model, races, tokens, limits, shards and old clusters."""

import concurrent.futures
import contextlib
import random

import networkx as nx
import pytest

from api import Code, fails, pb, writes_pb
from jetstream import JetStream, journal
from python_package import addresses, at, vane
from releases import Store
from repeats import RULES, Model, exported
from vane import Absent, DegreeBelow, Delete, HasPath, Insert, NoPath, Present

errors, Outcome = vane.errors, vane.Outcome


def random_condition(rng, name, model, u, v):
    """A condition, and whether it holds."""
    graph = (nx.DiGraph if model.options.directed else nx.Graph)(list(model.events))
    graph.add_nodes_from([u, v])
    total = model.total(model.pair(u, v)) if graph.has_edge(u, v) else (None, None)
    when, weight, hops, limit = rng.randrange(3), rng.choice([1, 2]), *rng.choices([1, 2, 3], k=2)
    near = v in nx.single_source_shortest_path_length(graph, u, hops)
    incoming = model.options.directed and rng.random() < 0.5
    degree = len((graph.pred if incoming else graph)[u])
    return rng.choice([
        (Present(name, u, v), graph.has_edge(u, v)), (Absent(name, u, v), not graph.has_edge(u, v)),
        (Present(name, u, v, time=at(when)), total[0] == when),
        (Present(name, u, v, weight=weight), total[1] == weight),
        (DegreeBelow(name, u, limit, incoming), degree < limit),
        (HasPath(name, u, v, hops), near), (NoPath(name, u, v, hops), not near)])


def test_random_transactions_equal_the_model(connect, start, tmp_path):
    server, rng = start(f"--data-dir={tmp_path}"), random.Random(1)
    root = connect(server)
    models = {rule: Model(root.create_graph(rule, repeats=rule, times=True, weights=True,
                                            directed=i < 3, text_ids=i % 2 == 0).options())
              for i, rule in enumerate(RULES)}

    def pick():
        name = rng.choice(RULES)
        return name, *map(str if models[name].options.text_ids else int, rng.sample(range(6), 2))

    applied = 0
    for _ in range(600):
        tests = [random_condition(rng, name, models[name], u, v)
                 for name, u, v in (pick() for _ in range(rng.randrange(3)))]
        rows = [(*pick(), rng.random() < 0.4, rng.randrange(3), rng.choice([None, 2]))
                for _ in range(rng.randrange(not tests, 4))]
        before = root.revisions()
        result = root.transact(require=(condition for condition, _ in tests), writes=[
            Delete(name, u, v, when if name == "latest" else None) if remove
            else Insert(name, u, v, when, weight) for name, u, v, remove, when, weight in rows])
        failed = next((i for i, (_, holds) in enumerate(tests) if not holds), None)
        outcomes = [models[name].write(*row) for name, *row in rows if failed is None]
        assert result == vane.TransactionResult(failed is None, failed, outcomes)
        assert root.revisions()[0] <= before[0] + 1
        applied += bool(result)
    assert 200 < applied < 500
    server.kill()
    server.start()
    for name, model in models.items():
        assert exported(root.graph(name), model.options.directed) == model.all_events()


def test_no_pair_ends_both_blocked_and_following(servers):
    def act(task):
        blocking, fan, star = task
        if blocking:
            return root.transact(writes=[Insert("blocks", star, fan), Delete("follows", fan, star)])
        return root.transact(require=[Absent("blocks", star, fan)],
                             writes=[Insert("follows", fan, star)])

    rng = random.Random(2)
    tasks = [(blocking, f"fan{i}", f"star{i % 7}") for i in range(1500)
             for blocking in rng.sample([False, True], 2)]
    with vane.connect(addresses(servers)) as root, \
            concurrent.futures.ThreadPoolExecutor(8) as pool:
        follows, blocks = (root.create_graph(name, directed=True, text_ids=True)
                           for name in ["follows", "blocks"])
        results = list(pool.map(act, tasks))
        assert {result.failed for result in results} == {None, 0}
        assert (len(follows.export()), len(blocks.export())) == (0, 1500)


def test_a_transaction_that_needs_several_shards_is_refused(connect, start):
    shards = [start(f"--shard={i}/2") for i in range(2)]
    g = connect(*shards).create_graph("g")
    homes = [[v for v in range(1, 20) if vane._hashes.shard_of(0, v, 2) == i] for i in range(2)]
    for home in homes:
        assert g.transact(writes=[Insert("g", 0, v) for v in home])
    spread = [Delete("g", 0, home[0]) for home in homes]
    for call in [lambda: g.transact(writes=spread),
                 lambda: g.transact(require=[DegreeBelow("g", 0, 99)], writes=spread[:1]),
                 lambda: g.transact(require=[NoPath("g", 0, homes[0][0])])]:
        with pytest.raises(errors.WrongShardError, match="several shards"):
            call()
    deletes = [{"graph": "g", "u": "0", "v": str(one.v), "remove": True} for one in spread]
    for transaction in [{"writes": deletes},
                        {"require": [{"graph": "g", "u": "0", "degree_below": 99}]}]:
        fails(lambda: shards[0].writes.Transact(writes_pb.TransactRequest(transaction=transaction)),
              Code.FAILED_PRECONDITION, "WRONG_SHARD")
    assert g.degree(0) == 19


def test_a_token_must_cover_every_graph(connect, start, tmp_path):
    (tmp_path / "tokens").write_text("admin\nreader read-only\nconfined read-write graphs=a,b\n")
    server = start(f"--token-file={tmp_path / 'tokens'}")
    admin, confined = (connect(server, token=token) for token in ["admin", "confined"])
    for name in "a", "b", "secret":
        admin.create_graph(name, times=True)

    def call(token, require, *writes):
        item = {"u": "1", "v": "2"}
        server.writes.BatchTransact(writes_pb.BatchTransactRequest(transactions=[
            {"writes": [{"graph": "a", **item}]},
            {"require": [{"graph": require, "present": False, **item}],
             "writes": [{"graph": graph, **item} for graph in writes]}]),
            metadata=[("authorization", f"Bearer {token}")])

    for graphs in [("secret", "a"), ("a", "b", "secret"), ("a", ""), ("missing", "a")]:
        fails(lambda: call("confined", *graphs), Code.PERMISSION_DENIED, "CONFINED_TOKEN")
    fails(lambda: call("reader", "a"), Code.PERMISSION_DENIED, "READ_ONLY_TOKEN")
    for refused in [lambda: confined.transact(require=[Absent("secret", 1, 2)]),
                    lambda: confined.graph("secret").delete_vertices([1]),
                    lambda: confined.alter_graph("a", ttl=5),
                    lambda: confined.swap_graphs("a", "b")]:
        with pytest.raises(errors.ConfinedTokenError):
            refused()
    with pytest.raises(errors.ReadOnlyTokenError):
        connect(server, token="reader").transact(require=[Absent("a", 1, 2)])
    assert not any(summary.edges for summary in admin.list_graphs())
    assert confined.transact(require=[Absent("a", 1, 2)], writes=[Insert("b", 1, 2)])


def test_a_bad_transaction_changes_nothing(connect, server):
    root = connect(server)
    g = root.create_graph("g")
    root.create_graph("names", text_ids=True, neighbor_index=False)
    for kind, require, write in [
            (errors.GraphNotFoundError, [], Insert("missing", 1, 2)),
            (errors.SelfLoopError, [], Insert("g", 3, 3)),
            (errors.OptionOffError, [], Insert("g", 3, 4, weight=2)),
            (errors.OptionOffError, [], Delete("g", 3, 4, time=2)),
            (errors.WrongIdKindError, [], Insert("g", "3", "4")),
            (errors.WrongIdKindError, [], Insert("names", 3, 4)),
            (errors.BadValueError, [], Insert("g", -3, 4)),
            (errors.BadValueError, [], Absent("g", 3, 4)),
            (errors.BadValueError, [Insert("g", 3, 4)], Insert("g", 3, 4)),
            (errors.NeighborIndexOffError, [NoPath("names", "a", "b")], Insert("g", 3, 4))]:
        with pytest.raises(kind):
            root.transact(require=require, writes=[Insert("g", 1, 2), write])
    for condition in [{}, {"present": False, "time": 5}, {"present": True, "path": True}]:
        fails(lambda: server.writes.Transact(writes_pb.TransactRequest(transaction={
            "require": [{"graph": "g", "u": "1", "v": "2", **condition}]})),
            Code.INVALID_ARGUMENT, "BAD_VALUE", "condition 0")
    assert g.stats().edges == 0


def test_the_limits_on_size_and_work(connect, start, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    root = connect(server)
    names = [root.create_graph(f"g{i}", directed=True).name for i in range(65)]
    for most in [[Insert("g0", 0, i) for i in range(1, 4098)], [Insert(g, 1, 2) for g in names]]:
        with pytest.raises(errors.BatchTooLargeError):
            root.transact(writes=most)
        assert root.transact(writes=most[:-1]).outcomes == [Outcome.INSERTED] * (len(most) - 1)

    # A search from either end has to look at 50,000 edges.
    root.graph("g64").insert_many([(0, i) for i in range(2, 50_002)]
                                  + [(i, 1) for i in range(10**6, 10**6 + 50_000)])
    assert root.transact(require=[NoPath("g64", 0, 1)] * 2, writes=[Insert("g1", 5, 6)])
    with pytest.raises(errors.WorkLimitError):
        root.transact(require=[NoPath("g64", 0, 1)] * 6, writes=[Insert("g1", 7, 8)])
    search = {"graph": "g64", "u": "0", "v": "1", "path": False}
    results = server.writes.BatchTransact(writes_pb.BatchTransactRequest(transactions=[
        {"require": [search] * count, "writes": [{"graph": "g1", "u": "9", "v": str(count)}]}
        for count in (1, 6, 0)])).results
    assert [(one.applied, one.error) for one in results] == [
        (True, 0), (False, pb.ERROR_REASON_WORK_LIMIT), (True, 0)]
    server.kill()
    server.start()
    assert [edge[:2] for edge in exported(root.graph("g1"))] == [(1, 2), (5, 6), (9, 0), (9, 1)]


def test_a_cluster_in_format_2_refuses_until_it_is_upgraded(connect, start, tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1)) as nats:
        Store(2, "jetstream").replay(nats)
        server = start(*journal(nats))
        g = connect(server).create_graph("g", directed=True, times=True)
        g.create_graph("h")
        calls = [lambda: g.transact(writes=[Insert("g", 1, 2)]),
                 lambda: g.create_graph("sums", repeats="add"),
                 lambda: g.create_graph("likes", bipartite=True),
                 lambda: g.delete_vertex(1, side="in"), lambda: g.delete_vertices([3, 4]),
                 lambda: g.alter_graph("g", ttl=3600), lambda: g.swap_graphs("g", "h")]
        for call in calls:
            with pytest.raises(errors.OldFormatError, match="--upgrade-format"):
                call()
        upgrader = start(*journal(nats), "--upgrade-format")
        server.stats(min_revision=upgrader.stub.Update(pb.UpdateRequest()).revision)
        for call in calls:
            call()
        assert connect(upgrader, min_revisions=g.revisions()).graph("h").adjacent(1, 2)
        for one in server, upgrader:
            one.stop()
