"""Clients that share a server: its memory, the slow log, and deleting a hub in steps."""

import contextlib
import itertools
import pathlib
import re

import grpc
import pytest

from api import Code, fails, feed_pb, feed_rpc, names, pb, update
from graphs import Graph, Mirror
from programs import BIN
from servers import CHANNEL_OPTIONS, eventually, refusal

MIB = 1 << 20
# A sanitizer's own memory hides the server's.
plain_build = pytest.mark.skipif(b"__asan_init" in (BIN / "vane-server").read_bytes(),
                                 reason="the server is built with ASan")


def peak(server):
    status = pathlib.Path(f"/proc/{server.process.pid}/status").read_text()
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])


def long_names(batch, count=16384):
    return pb.UpdateRequest(graph="g", **{
        f"{end}_names": names(f"{end}{batch}-{i}".ljust(60, "x") for i in range(count))
        for end in "uv"})


@plain_build
def test_watchers_that_stop_reading_stay_within_the_memory_limit(start):
    server = start("--max-memory=128M")
    graph = Graph([server], "g", "--directed", "--ids=text")
    options = [*CHANNEL_OPTIONS, ("grpc.http2.bdp_probe", 0)]
    with grpc.insecure_channel(server.address, options) as channel, Mirror(graph) as mirror:
        stub, stalled = feed_rpc.ChangeFeedStub(channel), []
        # Each group stops at another batch, so they cannot all share one message.
        for batch in range(10):
            for _ in range(100):
                stalled.append(stub.Watch(feed_pb.WatchRequest(graph="g")))
                next(stalled[-1])
            server.stub.Update(long_names(batch))
        mirror.wait(lambda: len(mirror.edges) == 10 * 16384)
        assert peak(server) < (128 + 100) * MIB
        # A watcher that goes on reading misses nothing.
        counts = itertools.accumulate(len(response.outcomes) for response in stalled[0])
        assert next(count for count in counts if count >= 10 * 16384) == 10 * 16384


def test_watching_from_before_a_graph_was_created_is_refused(server):
    graph = Graph([server], "g", "--directed")
    graph("insert", 1, 2)
    _, flag = graph.export()
    graph("graph", "drop", "g")
    graph = Graph([server], "g", "--directed")
    graph("insert", 3, 4)
    assert "before the graph was created" in graph.run("watch", flag, status=1).stderr
    with Mirror(graph, f"--from={server.stats().revision - 1}") as mirror:
        mirror.wait(lambda: mirror.edges == {("3", "4"): 1})


@pytest.mark.parametrize("snapshot_after", [1, 1 << 30])
@pytest.mark.parametrize("how", ["kill", "stop"])
def test_a_restart_keeps_the_history_of_a_watcher_that_is_behind(start, tmp_path, how,
                                                                 snapshot_after):
    server = start(f"--data-dir={tmp_path}", f"--snapshot-after={snapshot_after}",
                   "--metrics-listen=127.0.0.1:0")
    Graph([server], "g", "--directed", "--ids=text")
    feed = server.feed.Watch(feed_pb.WatchRequest(graph="g"))
    first = next(feed).revision
    for batch in range(2):
        server.stub.Update(long_names(batch))
    eventually(lambda: snapshot_after > 1 or server.metrics()["vane_snapshots_total"] > 1)
    # A second restart comes before the watcher has returned.
    for batch in range(2, 4):
        getattr(server, how)()
        server.start()
        server.stub.Update(long_names(batch))
    feed = server.feed.Watch(feed_pb.WatchRequest(graph="g", from_revision=first))
    revisions = (r.revision for r in feed for _ in r.outcomes)
    assert list(itertools.islice(revisions, 4 * 16384)) == [
        first + 1 + i // 16384 for i in range(4 * 16384)]
    feed.cancel()


def test_the_slow_log_names_the_call_the_graph_and_the_token(start, tmp_path):
    (tmp_path / "tokens").write_text("secret-one name=billing\n# a comment\nsecret-two\n")
    server = start(f"--token-file={tmp_path / 'tokens'}", "--slow-log=150ms")

    def wait_for_a_revision(token, graph):
        request = pb.AdjacentRequest(graph=graph, min_revision=99)
        fails(lambda: server.stub.Adjacent(request, timeout=3,
                                           metadata=[("authorization", f"Bearer {token}")]),
              Code.DEADLINE_EXCEEDED, "REVISION_NOT_REACHED")

    wait_for_a_revision("secret-one", "g")
    wait_for_a_revision("secret-two", "x token=forged\n")
    lines = re.findall(r"slow call=Adjacent graph=(\S+) token=(\S+) wait=(\S+)ms work=(\S+)ms",
                       server.log())
    assert [line[:2] for line in lines] == [("g", "billing"), ("?", "#3")]
    assert all(float(wait) > float(work) for *_, wait, work in lines)
    assert "secret" not in server.log() and "forged" not in server.log()


def test_the_slow_log_is_on_by_default_and_is_bounded(start):
    def lines(*flags):
        server = start(*flags)
        with contextlib.suppress(grpc.RpcError):
            server.stub.Adjacent(pb.AdjacentRequest(min_revision=99), timeout=2)
        eventually(lambda: "off" in str(flags) or "slow call" in server.log())
        list(server.stub.StreamUpdates(update([(0, v)]) for v in range(1, 3000)))
        return re.findall(r"^(\S+):\d\d\.\d+Z info slow call=(\w+)", server.log(), re.M)

    assert lines()[0][1] == "Adjacent"
    assert not lines("--slow-log=off")
    assert 1 < len(lines("--slow-log=0")) < 2999
    assert "duration" in refusal("--slow-log=soon", status=2)


@pytest.mark.parametrize("flags", [["--ids=number"], ["--directed", "--ids=text", "--times"]])
def test_a_hub_is_deleted_in_steps_on_every_shard(start, flags):
    shards = [start(f"--shard={i}/2") for i in range(2)]
    graph = Graph(shards, "g", *flags)
    graph("load", "-", "--format=edges", stdin="1 2\n" + "".join(
        f"0 {v}\n" if v % 2 else f"{v} 0\n" for v in range(1, 30001)))
    before = [shard.stats().revision for shard in shards]
    assert graph("delete-vertex", 0, "--in-steps") == "30000\n"
    assert all(shard.stats().revision - first >= 4 for shard, first in zip(shards, before))
    assert graph.json("stats")["edges"] == 1
    assert graph("delete-vertex", 0, "--in-steps") == "0\n"


def test_python_deletes_a_hub_in_steps(start, connect):
    server = start("--neighbor-index")
    first = server.stub.Update(update([(0, v) for v in range(1, 10001)] + [(1, 2)])).revision
    assert connect(server).delete_vertex(0, in_steps=True) == 10000
    assert server.stats().revision == first + 3 and server.edges() == {(1, 2)}


def test_following_more_graphs_than_there_are_streams_is_refused_at_the_start(start):
    source, target = start(), start("--max-streams=8")
    for name in "abcdef":
        Graph([source], name, "--directed")
    done = source.vane("copy", f"--to={target.address}", "--follow", status=1)
    assert "target has --max-streams=8" in done.stderr
    assert len(target.json("graph", "list")["graphs"]) == 1
