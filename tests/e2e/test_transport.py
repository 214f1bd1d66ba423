"""Limits on connections, on unfinished requests and on compression."""

import contextlib
import queue
import resource
import socket
import struct
import time

import grpc
import pytest

import model
from api import Code, fails, pb, query, update
from servers import eventually, skip_unless_bindable

CHECK, WATCH = "/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Watch"
DATA, HEADERS, RESET, SETTINGS, WINDOW_UPDATE = 0, 1, 3, 4, 8
END_STREAM = 1


def connect(server):
    host, port = server.address.rsplit(":", 1)
    return socket.create_connection((host.strip("[]"), port), timeout=30)


@contextlib.contextmanager
def raw_call(server, path, headers=()):
    """Opens stream 1, and yields functions that send and read a frame.

    It speaks HTTP/2 itself, for requests that no gRPC client sends.
    """
    with connect(server) as link, link.makefile("rb") as frames:
        def send(kind, flags, stream, payload=b""):
            link.sendall(len(payload).to_bytes(3, "big") + struct.pack(">BBI", kind, flags, stream)
                         + payload)

        def read():
            length = int.from_bytes(frames.read(3), "big")
            return *struct.unpack(">BBI", frames.read(6)), frames.read(length)

        fields = {":method": "POST", ":scheme": "http", ":path": path, ":authority": "test",
                  "content-type": "application/grpc", "te": "trailers", **dict(headers)}
        link.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")
        send(SETTINGS, 0, 0)
        send(HEADERS, 4, 1, "".join(f"\0{chr(len(name))}{name}{chr(len(value))}{value}"
                                    for name, value in fields.items()).encode())
        yield send, read


def bytes_accepted(server, path, most):
    """Announces a request of 1.5 GB, and sends it until the call ends or `most` bytes have gone."""
    with raw_call(server, path) as (send, read):
        send(DATA, 0, 1, struct.pack(">BI", 0, 1_500_000_000))
        sent, windows = 5, [65535, 65535]
        while sent < most:
            if size := min(min(windows) - sent, 16384):
                send(DATA, 0, 1, bytes(size))
                sent += size
                continue
            kind, flags, stream, payload = read()
            if kind in (HEADERS, RESET):
                break
            if kind == WINDOW_UPDATE:
                windows[stream] += int.from_bytes(payload, "big")
            if kind == SETTINGS and not flags:
                windows[1] += dict(struct.iter_unpack(">HI", payload)).get(4, 65535) - 65535
                send(SETTINGS, 1, 0)
        return sent


@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]"])
def test_a_caller_without_a_token_cannot_send_much(start, host):
    skip_unless_bindable(host)
    server = start(f"--listen={host}:0", env={"VANE_TOKEN": "secret"})
    for path in [CHECK, WATCH, "/vane.v1.GraphStore/Update", "/vane.v1.GraphStore/StreamUpdates"]:
        assert bytes_accepted(server, path, most=128 << 20) < 128 << 20, path
    assert server.serving()


def test_the_memory_limit_bounds_what_grpc_buffers(start):
    server = start("--max-memory=64M")
    with contextlib.suppress(ConnectionError):
        assert bytes_accepted(server, "/vane.v1.GraphStore/Update", most=256 << 20) < 256 << 20
    assert server.stub.InsertEdge(pb.InsertEdgeRequest(u=1, v=2)).inserted


def test_stalled_callers_without_a_token_hold_nothing_for_long(start):
    server = start("--max-streams=2")

    def stalled(path, *requests):
        waiting = queue.SimpleQueue()
        for request in requests:
            waiting.put(request)
        stack.callback(waiting.put, None)
        return server.channel.stream_stream(path)(iter(waiting.get, None), timeout=30)

    with contextlib.ExitStack() as stack:
        oldest = [stalled(WATCH) for _ in range(300)][0]
        assert oldest.code() == Code.CANCELLED
        calls = [stalled(CHECK), stalled(WATCH), stalled(WATCH, b"")]
        watch = server.channel.unary_stream(WATCH)(b"", timeout=30)
        assert next(watch) and server.serving()
        fails(lambda: list(stalled(WATCH, b"", b"")), Code.INVALID_ARGUMENT, "MALFORMED_REQUEST")
        for call in calls:
            fails(lambda: list(call), Code.DEADLINE_EXCEEDED, "REQUEST_STALLED")
        assert watch.is_active()
        watch.cancel()


def test_connections_leave_descriptors_for_the_journal(start, tmp_path):
    server = start(f"--data-dir={tmp_path}", "--snapshot-after=100",
                   limit="--nofile=64:160")
    assert resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE) == (160, 160)
    assert server.serving()
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(connect(server)) for _ in range(200)]
        assert links[-1].recv(1) == b""
        assert "ulimit -n" in eventually(lambda: "refusing" in server.log() and server.log())
        assert all(server.stub.Update(update(model.path(0, 1000))).changed)
    eventually(lambda: server.connect() or
               server.stub.Stats.future(pb.StatsRequest()).code() == Code.OK)


@pytest.mark.parametrize("how", [grpc.Compression.Gzip, grpc.Compression.Deflate])
def test_compressed_requests_are_refused(server, how):
    with pytest.raises(grpc.RpcError) as caught:
        server.stub.Update(update([(1, 2)] * 1000), compression=how)
    assert caught.value.code() == Code.UNIMPLEMENTED
    assert server.stats().edges == 0


@pytest.mark.parametrize("headers", [{"grpc-encoding": "zstd"}, {"grpc-encoding": "snappy"},
                                     {"grpc-encoding": "identity"}, {}])
def test_a_compression_that_grpc_does_not_know_is_refused(server, headers):
    """The messages are plain, as compressed ones can seem to be. Only their flag tells."""
    def call(method, *messages):
        with raw_call(server, f"/vane.v1.GraphStore/{method}", headers) as (send, read):
            send(DATA, END_STREAM, 1, b"".join(
                struct.pack(">BI", flag, message.ByteSize()) + message.SerializeToString()
                for flag, message in messages))
            while True:
                kind, flags, _, payload = read()
                if kind == HEADERS and flags & END_STREAM:
                    return payload

    unimplemented = b"grpc-status\x0212"
    assert unimplemented in call("InsertEdge", (1, pb.InsertEdgeRequest(u=1, v=2)))
    assert unimplemented in call("Adjacent", (1, pb.AdjacentRequest(u=1, v=2)))
    # A sender may leave any message of a stream as it is.
    assert unimplemented in call("StreamUpdates", (0, update([(3, 4)])), (1, update([(5, 6)])),
                                 (0, update([(7, 8)])))
    assert server.edges() == {(3, 4)}


def test_a_read_does_not_overtake_a_waiting_one_on_its_stream(server):
    answers = server.stub.StreamAdjacent(iter([query([(1, 2)], min_revision=1), query([(1, 2)])]))
    time.sleep(0.2)
    server.stub.InsertEdge(pb.InsertEdgeRequest(u=1, v=2))
    assert [(answer.revision, list(answer.adjacent)) for answer in answers] == [(1, [True])] * 2
