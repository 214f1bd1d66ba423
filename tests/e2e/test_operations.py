"""Limits on the graph, metrics and logs."""

import contextlib
import json
import re
import socket

import grpc
import pytest

import model
from api import Code, fails, pb, update
from servers import eventually, narrow_stub, refusal, skip_unless_bindable


def test_past_max_memory_only_inserts_are_refused(start, tmp_path):
    server = start("--max-memory=2M", f"--data-dir={tmp_path}")
    batches = [model.path(i * 2000, i * 2000 + 2000) for i in range(100)]
    stored = 0
    with pytest.raises(grpc.RpcError):
        for batch in batches:
            stored = server.stub.Update(update(batch)).revision
    fails(lambda: server.stub.Update(update(batches[-1])),
          Code.RESOURCE_EXHAUSTED, "MEMORY_LIMIT", "--max-memory")
    assert 2**21 <= server.stats().memory_bytes < 1.5 * 2**21
    assert server.stub.Adjacent(pb.AdjacentRequest(u=0, v=1)).adjacent
    server.kill()
    server.start()
    assert server.stats().edges == 2000 * stored
    for batch in batches[:stored - 1]:
        assert all(server.stub.Update(update(batch, True)).changed)
    eventually(lambda: server.stub.Update.future(update(batches[-1])).code() == Code.OK)


def test_max_vertices_is_exact(start, tmp_path):
    server = start("--max-vertices=100", f"--data-dir={tmp_path}")
    stream = server.stub.StreamUpdates(update([pair]) for pair in model.path(0, 200))
    fails(lambda: list(stream), Code.RESOURCE_EXHAUSTED, "GRAPH_LIMIT", "--max-vertices")
    assert server.stats().vertices == 100
    assert server.stub.InsertEdge(pb.InsertEdgeRequest(u=3, v=50)).inserted


def test_metrics(start, tmp_path):
    server = start("--metrics-listen=127.0.0.1:0", f"--data-dir={tmp_path}")
    server.stub.Update(update([(1, 2), (2, 3), (3, 1)]))
    server.vane("insert", 1, 1, status=1)
    eventually(lambda: server.metrics()["vane_edges"] == 3)
    metrics = server.metrics()
    for name in ['vane_rpc_requests_total{rpc="Update"}', 'vane_rpc_seconds_count{rpc="Update"}',
                 'vane_rpc_errors_total{code="INVALID_ARGUMENT",rpc="InsertEdge"}',
                 "vane_max_out_degree", "vane_lower_bound", "vane_journal_syncs_total"]:
        assert metrics[name] == 1
    for name in ["vane_memory_bytes", "vane_journal_sync_seconds_total",
                 "vane_longest_turn_seconds"]:
        assert metrics[name] > 0
    assert "metrics" in refusal(f"--metrics-listen={server.address}")


def test_metrics_by_graph(start):
    server = start("--metrics-listen=127.0.0.1:0")
    server.stub.Update(update([(1, 2), (2, 3)]))
    eventually(lambda: server.metrics()['vane_graph_edges{graph="default"}'] == 2)
    metrics = server.metrics()
    assert metrics['vane_graph_vertices{graph="default"}'] == metrics["vane_vertices"] == 3
    assert metrics['vane_graph_inserts_total{graph="default"}'] == 2


@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]"])
def test_idle_connections_do_not_delay_a_scrape(start, host):
    skip_unless_bindable(host)
    server = start(f"--metrics-listen={host}:0")
    address = host.strip("[]"), re.search(r"metrics on .*:(\d+)", server.log())[1]

    def ask(*parts):
        with socket.create_connection(address, timeout=5) as link:
            for part in parts:
                link.sendall(part)
            return link.makefile("rb").read()

    with contextlib.ExitStack() as idle:
        for _ in range(40):
            idle.enter_context(socket.create_connection(address)).sendall(b"GET /met")
        assert b"\nvane_healthy " in ask(b"GET /metrics?a=b HT", b"TP/1.1\r\nHost: x\r\n\r\n")
        assert ask(b"GET /other HTTP/1.0\r\n\r\n").startswith(b"HTTP/1.1 404")


def test_text_in_a_log_stays_text(start, tmp_path):
    folder = tmp_path / 'a"b\\c\nerror forged'
    server = start("--log-json", f"--data-dir={folder}")
    lines = [json.loads(line) for line in server.log().splitlines()]
    assert [line["level"] for line in lines] == ["info", "info"]
    assert lines[0]["message"].endswith('a"b\\\\c\\nerror forged')
    assert start("--log-level=error").log() == ""


@pytest.mark.parametrize("name, value", [
    ("VANE_NATS_CA", "/no/such/file"), ("VANE_SYNC", "sometimes"), ("VANE_MAX_STREAMS", "0"),
    ("VANE_WATCH_HISTORY", "lots"), ("VANE_METRICS_LISTEN", "nowhere")])
def test_a_bad_variable_is_refused(name, value):
    flag = name.removeprefix("VANE_").lower().replace("_", "-")
    assert f"--{flag}" in refusal(env={name: value}, status=2)


def test_stalled_exports_do_not_keep_an_empty_graph_at_the_limit(start):
    server = start("--max-memory=12M")
    stored = []
    with pytest.raises(grpc.RpcError):
        for first in range(0, 10**6, 20000):
            server.stub.Update(update(model.path(first, first + 20000)))
            stored.append(first)
    exports = [narrow_stub(server).Export(pb.ExportRequest()) for _ in range(2)]
    for export in exports:
        next(export)
    for first in stored:
        server.stub.Update(update(model.path(first, first + 20000), True))
    eventually(lambda: server.stub.Update.future(update([(1, 2)])).code() == Code.OK, 20)
    fails(lambda: list(exports[0]), Code.RESOURCE_EXHAUSTED, "EXPORT_STALLED")


def test_dropping_a_graph_makes_room_and_removes_its_metrics(start, tmp_path):
    def disk_use():
        return sum(file.stat().st_size for file in tmp_path.iterdir())

    server = start("--max-memory=2M", "--metrics-listen=127.0.0.1:0", f"--data-dir={tmp_path}",
                   "--snapshot-after=100000")
    server.vane("graph", "create", "big", "--directed", "--ids=text")
    # Long names make the graph larger on disk than what an empty store may keep.
    names = "".join(f"{i:0200} {i + 1:0200}\n" for i in range(20000))
    server.vane("--graph=big", "load", "-", stdin=names, status=1)
    assert disk_use() > 1 << 20
    fails(lambda: server.stub.Update(update([(1, 2)])), Code.RESOURCE_EXHAUSTED, "MEMORY_LIMIT")
    eventually(lambda: server.metrics().get('vane_graph_edges{graph="big"}'))
    server.vane("graph", "drop", "big")
    server.stub.Update(update([(1, 2)]))
    eventually(lambda: 'vane_graph_edges{graph="big"}' not in server.metrics())
    eventually(lambda: disk_use() < 640 << 10)
