"""The Python package's guarantees: retries, failover, tokens, TLS and old servers."""

import asyncio
import concurrent.futures
import contextlib
import functools
import itertools
import socket
import threading
import types

import grpc
import numpy as np
import pytest

import certificates
from api import feed_pb, pb
from fakes import fake_server
from python_package import LOOP, addresses, replicated_shards, vane
from releases import programs
from servers import eventually

errors = vane.errors


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    with replicated_shards(tmp_path_factory.mktemp("nats")) as servers:
        yield servers


def when_written(server, graph, action):
    """Runs `action` on a thread, once the graph has 100 edges, so that some have been answered."""
    def wait():
        eventually(lambda: server.stats(graph=graph).edges >= 100)
        action()
    return concurrent.futures.ThreadPoolExecutor(1).submit(wait)


def stats(**fields):
    return lambda *_: pb.StatsResponse(**{"shard_count": 1, "api_level": 2, "journal_id": "one",
                                          **fields})


def test_writes_and_a_watch_survive_failover(connect, shards):
    first, second = zip(*shards)
    root = connect(*first, *second, batch_size=20)
    root.drop_graph("g", missing_ok=True)
    g = root.create_graph("g", directed=True)
    rng = np.random.default_rng(1)
    us, vs, remove = rng.integers(0, 25, 40_000), rng.integers(25, 50, 40_000), rng.random(40_000)
    model, changes = set(), 0
    for pair, removed in zip(zip(us.tolist(), vs.tolist()), remove < 0.5):
        changes += removed == (pair in model)
        (model.discard if removed else model.add)(pair)

    with g.watch() as feed:
        assert g.insert(50, 51) and g.delete(50, 51) and next(feed).outcome == 1
        killed = when_written(first[0], "g", lambda: [server.kill() for server in first])
        g.update_many(us, vs, remove=remove < 0.5)
        killed.result()
        assert g.adjacent_many(us, vs).tolist() == [pair in model for pair in zip(us, vs)]
        mirror = {(50, 51)}
        for change in itertools.islice(feed, changes + 1):
            assert (change.outcome == vane.Outcome.DELETED) == (change[1:3] in mirror)
            mirror ^= {change[1:3]}
    assert mirror == model
    assert g.health() == {server.address: server in second for server in first + second}
    for server in first:
        server.start()
    reader = connect(*first, min_revisions=g.revisions()).graph("g")
    assert set(reader.to_networkx().edges) == model


def test_a_retry_keeps_its_request_number_and_reads_wait_for_it(connect):
    ids, waits = [], []

    def insert(request, context):
        ids.append(request.write_id)
        if len(ids) == 1:
            context.abort(grpc.StatusCode.UNAVAILABLE, "lost")
        return pb.InsertEdgeResponse(inserted=True, revision=7)

    def adjacent(request, _):
        waits.append(request.min_revision)
        return pb.AdjacentResponse(revision=7)

    with fake_server(Stats=stats(journal="jetstream", revision=5), InsertEdge=insert,
                     Adjacent=adjacent) as replica:
        g = connect(replica)
        assert g.insert(1, 2) and g.insert(1, 3) and not g.adjacent(1, 4)
    assert [(one.sequence, one.request, one.answered, one.first_try, one.known_revision)
            for one in ids] == [(1, 1, 0, True, 5), (2, 1, 0, False, 5), (3, 2, 1, True, 7)]
    assert len({one.writer for one in ids}) == 1 and waits == [7]


def test_of_replicas_that_are_all_cut_off_the_newest_is_read(connect):
    def answer(_, context):
        if failures and failures.pop():
            context.abort(grpc.StatusCode.UNAVAILABLE, "lost")
        return pb.AdjacentResponse()

    failures = []
    with contextlib.ExitStack() as stack:
        replicas = [stack.enter_context(fake_server(
            Stats=stats(journal="jetstream", cut_off=True, revision=revision), Adjacent=answer))
            for revision in [5, 9, 7]]
        # The second time, a failure has the client choose again.
        for order, fails in itertools.product(itertools.permutations(replicas), [False, True]):
            failures.append(fails)
            connect(*order).adjacent(1, 2)
    assert ["Adjacent" in replica.calls for replica in replicas] == [False, True, False]


def test_half_a_revision_is_not_handed_over(connect):
    asked = []

    def watch(request, context):
        asked.append(request.from_revision)
        yield feed_pb.WatchResponse(revision=4)
        yield feed_pb.WatchResponse(revision=5, more=True, outcomes=[1], u=[1], v=[2])
        if len(asked) < 3:
            context.abort(grpc.StatusCode.UNAVAILABLE, "lost")
        yield feed_pb.WatchResponse(revision=5, outcomes=[1], u=[3], v=[4])

    with fake_server(Stats=stats(revision=4), Watch=watch) as fake, connect(fake).watch() as feed:
        assert [(next(feed).u, feed.revisions) for _ in range(2)] == [(1, (4,)), (3, (5,))]
    assert asked == [4, 4, 4]


@pytest.mark.parametrize("durable", [True, False])
def test_a_restart_during_a_load(connect, start, tmp_path, durable):
    server = start(*[f"--data-dir={tmp_path}"] * durable)
    g, ids = connect(server, batch_size=2), np.arange(4000)
    feed = g.watch()
    restarted = when_written(server, "", lambda: (server.kill(), server.start()))
    if durable:
        g.insert_many(ids, ids + 1)
        restarted.result()
        assert g.stats().edges == len(ids)
    else:
        with pytest.raises(errors.DataLossError, match="memory-only"):
            g.insert_many(ids, ids + 1)
        restarted.result()
        with pytest.raises(errors.DataLossError, match="memory-only"):
            next(feed)


def test_servers_that_do_not_answer_or_do_not_fit(connect, start):
    done = threading.Event()

    def stall(*_):
        done.wait()
        yield

    with fake_server(Stats=stats(), StreamAdjacent=stall, Export=stall,
                     BatchAdjacent=lambda *_: pb.BatchAdjacentResponse()) as fake:
        g = connect(fake, timeout=0.2, batch_size=1)
        for call in [g.export, lambda: g.adjacent_many([1, 2], [3, 4])]:
            with pytest.raises(TimeoutError, match="did not answer in time"):
                call()
        done.set()
        with pytest.raises(errors.DataLossError, match="does not match"):
            connect(fake).adjacent_many([1], [2])
    with pytest.raises(ConnectionError, match="cannot reach " + fake.address):
        connect(fake, connect_timeout=0.1).adjacent(1, 2)

    half, whole = start("--shard=0/2"), start()
    for servers, says in [([half], "holds shard 1/2"), ([half, whole], "number of shards"),
                          ([whole, start()], "separate stores")]:
        with pytest.raises(errors.FailedPreconditionError, match=says):
            connect(*servers).insert_many(range(20), range(1, 21))
    assert half.stats().edges == whole.stats().edges == 0


def test_a_name_stands_for_all_its_addresses(connect, start, monkeypatch):
    port = start("--shard=0/2").address.split(":")[1]
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [
        (socket.AF_INET, socket.SOCK_STREAM, 0, "", (f"127.0.0.{i}", 0)) for i in (1, 2)])
    other = start("--shard=1/2")
    other.stop()
    other.address = f"127.0.0.2:{port}"
    other.start()
    g = connect(types.SimpleNamespace(address=f"localhost:{port}"))
    assert g.insert_many(range(20), range(1, 21)).all() and 0 < other.stats().edges < 20


def test_nothing_new_is_sent_to_a_release_1_server(connect):
    with fake_server(Stats=stats(api_level=0)) as old:
        root = connect(old, batch_size=1)
        g = root.graph("g")
        for call in [lambda: g.insert(1, 2), lambda: g.insert_many([1, 2], [3, 4]), g.export,
                     g.stats, lambda: root.create_graph("g"), root.list_graphs, root.watch,
                     lambda: root.get(1, 2), root.cores]:
            with pytest.raises(errors.OldServerError, match=f"{old.address} has API level 0"):
                call()
        for call in [lambda: root.insert(1, 2, time=5), lambda: root.insert("a", "b"),
                     lambda: root.insert_many([1, 2], [3, 4], weights=[1, 1]),
                     lambda: list(root.neighbors(1, since=5))]:
            with pytest.raises((errors.OptionOffError, errors.WrongIdKindError)):
                call()
        assert set(old.calls) == {"Stats"}


def test_nothing_new_is_sent_to_a_release_2_server(connect):
    with fake_server(Stats=stats()) as old:
        root = connect(old, batch_size=1)
        g = root.graph("g")
        options = [{"repeats": "add"}, {"grace": 0}, {"clock": "events"}, {"bipartite": True}]
        for call in [*(functools.partial(root.create_graph, "g", **one) for one in options),
                     lambda: g.transact(writes=[vane.Insert("default", 1, 2)]), g.transact,
                     lambda: g.delete(1, 2, time=5), lambda: g.delete_many([1], [2], times=[5]),
                     lambda: g.delete_many([1, 2], [3, 4], times=[5, 6]),
                     lambda: root.delete_vertex(1, side="in"), lambda: root.delete_vertices([1]),
                     lambda: g.alter_graph("g", ttl=None), lambda: g.swap_graphs("g", "h")]:
            with pytest.raises(errors.OldServerError, match=f"{old.address} has API level 2"):
                call()
        assert set(old.calls) == {"Stats"}


def test_a_server_that_comes_back_as_release_1(connect, server):
    program = programs(1) / "vane-server"
    root = connect(server)
    g = root.create_graph("g")
    server.stop()
    server.program = program
    server.start()
    assert root.insert(1, 2) and root.stats().edges == 1
    with pytest.raises(errors.OldServerError):
        g.insert(3, 4)
    assert root.insert_many(range(2, 40_000), range(3, 40_001)).all()
    assert len(root.export()) == 39_999


def test_tokens_and_tls(connect, start, tmp_path, monkeypatch):
    authority = certificates.make(tmp_path, "authority")
    theirs, mine = (certificates.make(tmp_path, name, authority) for name in ["server", "client"])
    (tmp_path / "tokens").write_text("admin\nreader read-only\nconfined read-write graphs=g\n")
    server = start(f"--tls-cert={theirs[0]}", f"--tls-key={theirs[1]}",
                   f"--tls-client-ca={authority[0]}", f"--token-file={tmp_path / 'tokens'}")
    tls = {"tls_ca": authority[0], "tls_cert": mine[0], "tls_key": mine[1]}
    g = connect(server, token="admin", batch_size=2, **tls).create_graph("g")
    assert g.insert_many(range(9), range(1, 10)).all() and len(g.export()) == 9
    assert connect(server, token="confined", **tls).graph("g").insert(20, 21)
    for token, kind in [("", errors.BadTokenError), ("reader", errors.ReadOnlyTokenError),
                        ("confined", errors.ConfinedTokenError)]:
        with pytest.raises(kind):
            connect(server, token=token, batch_size=1, **tls).insert_many([1, 2], [3, 4])
    for options in [{}, {"tls_ca": authority[0]}, tls | {"tls_name": "elsewhere"},
                    tls | {"tls_ca": certificates.make(tmp_path, "stranger")[0]}]:
        with pytest.raises(errors.UnavailableError):
            connect(server, token="admin", connect_timeout=0.01, **options).stats()
    for name, value in {"TOKEN": "reader", "TLS_CA": authority[0], "CLIENT_CERT": mine[0],
                        "CLIENT_KEY": mine[1]}.items():
        monkeypatch.setenv(f"VANE_{name}", str(value))
    assert connect(server).graph("g").adjacent(20, 21)


def test_threads_share_a_graph_and_leave_none_behind(shards):
    before = set(threading.enumerate())
    with vane.connect(addresses(sum(shards, [])), batch_size=8) as g:
        def work(i):
            ids = np.arange(1000 * i, 1000 * i + 50)
            return g.insert_many(ids, ids + 1).all() and g.delete(ids[0], ids[1])

        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            assert all(pool.map(work, range(16)))
        with g.watch() as feed:
            assert g.insert(0, 1) and next(feed).outcome == vane.Outcome.INSERTED
        assert len(next(g.export_batches())) > 0
    eventually(lambda: set(threading.enumerate()) <= before)


def test_tasks_share_a_graph_and_can_be_cancelled(shards):
    async def main():
        async with vane.connect_async(addresses(sum(shards, [])), batch_size=8) as root:
            assert not any(await asyncio.gather(*(root.adjacent(7, 99 + i) for i in range(100))))
            g = await root.create_graph("tasks")
            async with await g.watch() as feed:
                with pytest.raises(asyncio.TimeoutError):
                    await asyncio.wait_for(anext(feed), 0.05)
                assert all(await asyncio.gather(*(g.insert(0, i) for i in range(1, 101))))
                changes = [await anext(feed) for _ in range(100)]
            assert sorted(change.u + change.v for change in changes) == list(range(1, 101))
            with pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(g.insert_many(np.zeros(10**6), np.arange(10**6)), 0.1)
            assert await g.insert(5, 6) and [v async for v in g.neighbors(5)] == [0, 6]
        await asyncio.sleep(0.05)
        assert asyncio.all_tasks() == {asyncio.current_task()}
        # As in a notebook, where blocking calls are made under a running loop.
        with vane.connect(addresses(sum(shards, []))) as blocking:
            assert list(blocking.graph("tasks").neighbors(5)) == [0, 6]

    LOOP.run_until_complete(main())
