"""The change feed, through `vane watch`."""

import contextlib
import random
import subprocess
import time

import model
from api import Code, feed_pb, pb, update
from fakes import fake_server
from graphs import Graph, Mirror


@contextlib.contextmanager
def watching(graph, *flags):
    with graph.spawn("watch", *flags, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as watch:
        try:
            yield watch
        finally:
            watch.kill()


def test_lines_tell_each_kind_of_change(server):
    graph = Graph([server], "g", "--directed", "--ids=text", "--ttl=0")
    with watching(graph) as watch, Mirror(graph) as mirror:
        assert watch.stdout.readline() == f"# revision {server.stats().revision}\n"
        for command in ["insert a b --time=2999-01-01", "insert a b", "delete a c",
                        "insert a b --time=2998-01-01", "delete a b"]:
            graph(*command.split())
        assert server.stub.InsertEdge(pb.InsertEdgeRequest(
            graph="g", u_name="New York", v_name="#1", time=int((time.time() + 1) * 1e6))).inserted
        lines = (line for line in watch.stdout if not line.startswith("# revision "))
        assert [next(lines) for _ in range(4)] == [
            "1 a b 2999-01-01T00:00:00Z\n", "# updated 1\n", "1 a b 2998-01-01T00:00:00Z\n",
            "0 a b\n"]
        assert next(lines).startswith('1 "New York" "#1" 2')
        assert [next(lines), next(lines)] == ["# expired 1\n", '0 "New York" "#1"\n']
        mirror.wait(lambda: len(mirror.changes) == 5)
        assert [change["outcome"] for change in mirror.changes] == [
            "inserted", "updated", "deleted", "inserted", "expired"]
        graph("graph", "drop", "g")
        assert watch.wait(30) == 1


def test_export_and_watch_rebuild_a_graph_through_restarts(start, tmp_path):
    shards = [start(f"--shard={i}/2", f"--data-dir={tmp_path / str(i)}") for i in range(2)]
    graph = Graph(shards, "g", "--directed", "--ids=text")
    rng, edges = random.Random(5), {}
    graph("load", "-", stdin="# 0 0\n" + model.random_lines(rng, edges, 2000))
    rows, flag = graph.export()
    assert rows == set(edges)
    graph("load", "-", stdin="# 0 0\n" + model.random_lines(rng, edges, 2000))
    with Mirror(graph, flag, edges=dict.fromkeys(rows, 1)) as mirror:
        for victim in shards:
            mirror.wait(lambda: mirror.edges == edges)
            victim.kill()
            victim.start()
            graph("load", "-", stdin="# 0 0\n" + model.random_lines(rng, edges, 2000))
        mirror.wait(lambda: mirror.edges == edges)
    assert "each shard" in graph.run("watch", "--from=1", status=1).stderr


def test_the_feed_loads_into_another_graph(server):
    source, copy = (Graph([server], name, "--ids=text", "--times", "--weights") for name in "ab")
    flag = source.export()[1]
    for command in ["insert a b --weight=2", "insert b c", "insert a b --time=7", "delete c b"]:
        source(*command.split())
    end = f"# revision {server.stats().revision}\n"
    with watching(source, flag) as watch:
        copy("load", "-", "--format=seq", stdin="".join(iter(watch.stdout.readline, end)))
    assert server.edge_values("b") == {("a", "b"): (7_000_000, 2)}


def test_a_revision_is_held_back_until_it_is_whole():
    requests = []

    def watch(request, context):
        requests.append(request)
        if len(requests) == 1:
            yield feed_pb.WatchResponse(revision=4, graph_id=3)
        yield feed_pb.WatchResponse(revision=5, graph_id=3, more=True, u=[1], v=[2], outcomes=[1])
        if len(requests) == 1:
            context.abort(Code.UNAVAILABLE, "broken in the middle of a revision")
        yield feed_pb.WatchResponse(revision=5, graph_id=3, u=[3], v=[4], outcomes=[2])
        context.abort(Code.NOT_FOUND, "the end")

    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_count=1, api_level=2),
                     Watch=watch) as fake:
        assert Graph([fake], "g")("watch", status=1) == "# revision 4\n1 1 2\n0 3 4\n# revision 5\n"
    assert requests[1] == feed_pb.WatchRequest(graph="g", from_revision=4, graph_id=3)


def test_a_memory_only_restart_ends_the_watch(server):
    with watching(Graph([server], "default")) as watch:
        watch.stdout.readline()
        server.stop()
        server.start()
        assert watch.wait(60) == 1
        assert "memory-only" in watch.stderr.read()


def test_a_slow_watcher_is_cut_off_and_misses_nothing(start):
    server = start("--watch-history=1M")
    graph, size, rounds = Graph([server], "default"), 20_000, 80
    with watching(graph) as watch:
        watch.stdout.readline()
        # Nothing reads the watcher's output, so it soon blocks.
        star, gone = (update([(0, i + 1) for i in range(size)], remove) for remove in (False, True))
        for _ in range(rounds // 2):
            server.stub.Update(star, timeout=30)
            server.stub.Update(gone, timeout=30)
        flags = "".join(line[0] for line in watch.stdout if line[0] != "#")
        assert watch.wait(30) == 1
        assert "no longer kept" in watch.stderr.read()
    assert len(flags) % size == 0 and len(flags) < size * rounds
    assert (("1" * size + "0" * size) * rounds).startswith(flags)
    assert "no longer kept" in graph.run("watch", "--from=0", status=1).stderr
