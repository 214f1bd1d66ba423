"""Streams under stress: concurrent writes, clients that stall, and a server that stops."""

import itertools
import queue
import random
import signal
import threading

import pytest

import model
from api import Code, collect, fails, pb, query, update
from servers import eventually, narrow_stub

METRICS = "--metrics-listen=127.0.0.1:0"


@pytest.mark.parametrize("algorithm", ["optimal", "k-flips:k=2", "brodal-fagerberg"])
def test_export_during_writes_is_one_revision(start, algorithm):
    server = start(f"--algorithm={algorithm}")
    rng, edges = random.Random(2), set()
    requests = [model.random_update(rng, 2000, 600) for _ in range(120)]
    writes = server.stub.StreamUpdates(iter(requests[:60]))
    assert len(list(writes)) == 60
    slow = narrow_stub(server).Export(pb.ExportRequest())
    first = next(slow)
    writes = server.stub.StreamUpdates(iter(requests[60:]))
    exports = [server.export() for _ in itertools.islice(writes, 0, None, 20)]
    exports.append(collect([first, *slow]))
    applied = 0
    for revision, exported in sorted(exports, key=lambda export: export[0]):
        for request in requests[applied:revision]:
            model.apply(edges, request)
        applied = revision
        assert exported == edges
    assert exports[-1][0] == 60


def test_a_client_that_does_not_read_is_not_read(start):
    server = start()
    request = query(model.path(0, 60000))
    stream = narrow_stub(server).StreamAdjacent(itertools.repeat(request, 2000))
    history = []

    def stopped():
        history.append(server.stats().queries)
        return len(history) > 25 and history[-1] == history[-25] > 0

    eventually(stopped)
    assert history[-1] < 200 * 60000
    assert server.stub.InsertEdge(pb.InsertEdgeRequest(u=1, v=2)).inserted
    stream.cancel()


def test_a_reader_gets_turns_during_a_bulk_load(server):
    done = threading.Event()
    request = update(model.path(0, 20000))
    requests = itertools.takewhile(lambda _: not done.is_set(), itertools.repeat(request, 50000))
    loader = threading.Thread(target=list, args=[server.stub.StreamUpdates(requests)])
    loader.start()
    try:
        seen = set()
        eventually(lambda: seen.add(server.stats().revision) or len(seen) > 20)
        assert loader.is_alive()
    finally:
        done.set()
        loader.join()


def test_stream_and_export_limits(start):
    server = start("--max-streams=3", "--max-exports=1", METRICS)
    server.vane("load", "-", stdin=model.text(model.path(0, 200000)))
    export = narrow_stub(server).Export(pb.ExportRequest())
    next(export)
    fails(server.export, Code.RESOURCE_EXHAUSTED, "TOO_MANY_EXPORTS", "--max-exports")
    eventually(lambda: server.metrics()["vane_open_streams"] == 1)
    quiet = queue.Queue()
    streams = [server.stub.StreamUpdates(iter(quiet.get, None)) for _ in range(2)]
    eventually(lambda: server.metrics()["vane_open_streams"] == 3)
    fails(server.export, Code.RESOURCE_EXHAUSTED, "TOO_MANY_STREAMS", "--max-streams")
    for stream in [export, *streams]:
        stream.cancel()
        quiet.put(None)
    eventually(lambda: server.metrics()["vane_open_streams"] == 0)
    assert len(server.edges()) == 200000


def test_a_stalled_export_is_cut_off(start, tmp_path):
    server = start(METRICS)
    edges = tmp_path / "edges.txt"
    edges.write_text(model.text(model.path(0, 1_000_000)))
    server.vane("load", edges)
    export = narrow_stub(server).Export(pb.ExportRequest())
    next(export)
    eventually(lambda: server.metrics()["vane_open_exports"] == 1)
    server.vane("load", "--format=seq", "-", stdin="# 1000001 1000000\n" + "".join(
        f"0 {u} {v}\n" for u, v in model.path(0, 1_000_000)))
    eventually(lambda: server.metrics()["vane_open_exports"] == 0)
    fails(lambda: list(export), Code.RESOURCE_EXHAUSTED, "EXPORT_STALLED")


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_stops_with_streams_open(server, how):
    server.vane("load", "-", stdin=model.text(model.path(0, 200000)))
    requests = queue.Queue()
    requests.put(update([(1, 5)]))
    idle = server.stub.StreamUpdates(iter(requests.get, None))
    stalled = narrow_stub(server).Export(pb.ExportRequest())
    waiting = server.stub.Degree.future(pb.DegreeRequest(min_revision=10**6))
    next(idle), next(stalled)
    server.stop(how)
    fails(lambda: next(idle), Code.UNAVAILABLE, "STOPPING")
    assert waiting.code() == Code.UNAVAILABLE
    requests.put(None)
