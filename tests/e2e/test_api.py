"""What each call answers, through a real server."""

import random
import time

import grpc
import pytest
from google.protobuf import descriptor_pb2

import model
from api import Code, fails, pb, query, reflection_pb, update
from servers import refusal

TOP = 2**64 - 1


def test_single_calls(server):
    stub = server.stub
    first = stub.InsertEdge(pb.InsertEdgeRequest(u=0, v=TOP))
    again = stub.InsertEdge(pb.InsertEdgeRequest(u=TOP, v=0))
    assert (first.inserted, first.revision, again.inserted, again.revision) == (True, 1, False, 2)
    assert stub.Adjacent(pb.AdjacentRequest(u=TOP, v=0)).adjacent
    assert not stub.Adjacent(pb.AdjacentRequest(u=0, v=0)).adjacent
    assert not stub.Adjacent(pb.AdjacentRequest(u=5, v=6)).adjacent
    assert not stub.DeleteEdge(pb.DeleteEdgeRequest(u=0, v=0)).deleted
    assert [stub.Degree(pb.DegreeRequest(vertex=v)).degree for v in (0, TOP, 5)] == [1, 1, 0]
    assert (server.stats().vertices, server.stats().queries) == (2, 3)
    assert stub.DeleteEdge(pb.DeleteEdgeRequest(u=TOP, v=0)).deleted
    assert server.export() == (4, set())
    assert server.stats().vertices == 0


@pytest.mark.parametrize("algorithm", model.ALGORITHMS)
def test_streams_match_the_model(start, algorithm):
    server = start(f"--algorithm={algorithm}")
    rng, edges = random.Random(1), set()
    requests = [model.random_update(rng, rng.choice([0, 1, 700]), 120) for _ in range(60)]
    responses = list(server.stub.StreamUpdates(iter(requests)))
    assert [list(r.changed) for r in responses] == [model.apply(edges, r) for r in requests]
    assert [r.revision for r in responses] == list(range(1, 61))
    rows = [[(u, v) for v in range(125)] for u in range(125)]
    answers = server.stub.StreamAdjacent(query(row) for row in rows)
    assert [list(a.adjacent) for a in answers] == [
        [(min(p), max(p)) in edges for p in row] for row in rows]
    stats = server.stats(settle=True)
    assert server.edges() == edges
    assert sum(d * n for d, n in enumerate(stats.out_degree_histogram)) == stats.edges == len(edges)
    assert len(edges) / stats.vertices <= stats.lower_bound <= stats.max_out_degree


@pytest.mark.parametrize("bad, why, says", [
    (update([(1, 2), (3, 4), (7, 7)]), "SELF_LOOP", "position 2"),
    (pb.UpdateRequest(u=[1, 2], v=[3]), "LENGTH_MISMATCH", "v has 1"),
    (pb.UpdateRequest(u=[1, 2], v=[3, 4], remove=[False]), "LENGTH_MISMATCH", "remove has 1"),
    (update(model.path(0, 65537)), "BATCH_TOO_LARGE", "65536"),
], ids=["loop", "ends", "flags", "size"])
def test_a_bad_batch_changes_nothing(server, bad, why, says):
    fails(lambda: server.stub.Update(bad), Code.INVALID_ARGUMENT, why, says)
    assert server.export() == (0, set())
    stream = server.stub.StreamUpdates(iter([update([(8, 9)]), bad, update([(10, 11)])]))
    assert list(next(stream).changed) == [True]
    fails(lambda: next(stream), Code.INVALID_ARGUMENT, why, says)
    assert server.export() == (1, {(8, 9)})


def test_other_bad_requests(server):
    stub = server.stub
    fails(lambda: stub.InsertEdge(pb.InsertEdgeRequest(u=3, v=3)),
          Code.INVALID_ARGUMENT, "SELF_LOOP")
    fails(lambda: stub.BatchAdjacent(pb.BatchAdjacentRequest(u=[1])),
          Code.INVALID_ARGUMENT, "LENGTH_MISMATCH")
    fails(lambda: server.channel.unary_unary("/vane.v1.GraphStore/Update")(b"\x0a\xff"),
          Code.INVALID_ARGUMENT, "MALFORMED_REQUEST")
    fails(lambda: list(server.channel.stream_stream("/vane.v1.GraphStore/Export")(iter([]))),
          Code.INVALID_ARGUMENT, "MALFORMED_REQUEST")
    assert stub.Update.future(update(model.path(0, 300000))).code() == Code.RESOURCE_EXHAUSTED
    unknown = server.channel.unary_unary("/vane.v1.GraphStore/Nothing")
    assert unknown.future(b"").code() == Code.UNIMPLEMENTED
    assert all(stub.Update(update(model.path(0, 65536))).changed)


def test_min_revision_waits(server):
    waiting = server.stub.Adjacent.future(pb.AdjacentRequest(u=1, v=2, min_revision=1), timeout=30)
    early = server.stub.Degree.future(pb.DegreeRequest(min_revision=1), timeout=0.3)
    assert early.code() == Code.DEADLINE_EXCEEDED
    server.stub.Update(update([(1, 2)]))
    assert waiting.result().adjacent


def test_settling_closes_the_gap(server):
    """The torus fills up to the clique's optimum, and lowering it again takes long."""
    clique = [(u, v) for u in range(12) for v in range(u)]
    torus = [(100 + i, 100 + (i + step) % 90000) for i in range(90000) for step in (1, 300)]
    random.Random(1).shuffle(torus)
    for pairs in [clique, torus[:60000], torus[60000:120000], torus[120000:]]:
        server.stub.Update(update(pairs))
    # Both wait for the deletes, and the first is answered before any lowering.
    asked = [server.stub.Stats.future(pb.StatsRequest(min_revision=5, settle=settle))
             for settle in (False, True)]
    server.stats()
    server.stub.Update(update(clique, True))
    before, after = [(stats.lower_bound, stats.max_out_degree)
                     for stats in (call.result() for call in asked)]
    assert before[0] < before[1] and after == (2, 2)


def test_a_hub_keeps_short_lists(server):
    server.vane("load", "-", stdin=model.text((0, v) for v in range(1, 1_000_001)))
    assert server.stats().max_out_degree == 1
    assert server.stub.Degree(pb.DegreeRequest(vertex=0)).degree == 1_000_000


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection(server, version):
    ask = server.channel.stream_stream(
        f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo",
        reflection_pb.ServerReflectionRequest.SerializeToString,
        reflection_pb.ServerReflectionResponse.FromString)
    request = reflection_pb.ServerReflectionRequest
    listed, found, missing, info = ask(request(**fields) for fields in [
        {"list_services": ""}, {"file_containing_symbol": "vane.v1.GraphStore.Adjacent"},
        {"file_by_filename": "none.proto"}, {"file_containing_symbol": "google.rpc.ErrorInfo"}])
    names = {service.name for service in listed.list_services_response.service}
    assert {"vane.v1.GraphStore", "grpc.health.v1.Health"} <= names
    (file,) = found.file_descriptor_response.file_descriptor_proto
    assert descriptor_pb2.FileDescriptorProto.FromString(file).service[0].name == "GraphStore"
    assert missing.error_response.error_code == Code.NOT_FOUND.value[0]
    (file,) = info.file_descriptor_response.file_descriptor_proto
    (message,) = descriptor_pb2.FileDescriptorProto.FromString(file).message_type
    assert [field.name for field in message.field] == ["reason", "domain", "metadata"]


@pytest.mark.parametrize("flag, says", [
    ("--algorithm=fast", "brodal-fagerberg"), ("--algorithm=bfs:width=2", "depth"),
    ("--shard=2/2", "I < N"), ("--max-memory=lots", "512M"), ("--listen=nowhere", "HOST:PORT"),
    ("--journal=kafka://localhost", "nats://"), ("--backup=x", "--data-dir")])
def test_bad_flags(flag, says):
    assert says in refusal(flag, status=2)


def test_a_port_in_use_is_an_error(server):
    for address in [server.address, server.address.replace("127.0.0.1", "localhost")]:
        assert "in use" in refusal(f"--listen={address}")


def test_settings_from_the_environment(start):
    server = start(env={"VANE_ALGORITHM": "bfs:depth=2", "VANE_NEIGHBOR_INDEX": "true"})
    assert (server.stats().algorithm, server.stats().neighbor_index) == ("bfs:depth=2", True)
    assert "memory-only" in server.log()


@pytest.mark.parametrize("durable", [False, True])
def test_a_delayed_try_does_not_land_after_a_later_write(start, tmp_path, durable):
    server = start(*[f"--data-dir={tmp_path}"] * durable)

    def insert(sequence):
        return server.stub.InsertEdge(pb.InsertEdgeRequest(
            u=1, v=2, write_id=pb.WriteId(writer=7, sequence=sequence)))
    insert(2)
    server.stub.DeleteEdge(pb.DeleteEdgeRequest(
        u=1, v=2, write_id=pb.WriteId(writer=7, sequence=3)))
    for _ in range(1 + durable):
        fails(lambda: insert(1), Code.ABORTED, "SUPERSEDED")
        assert server.export() == (2, set())
        server.kill()
        server.start()


def test_a_stream_of_reads_never_goes_back(server):
    stream = server.stub.StreamAdjacent(iter([query([(1, 2)], min_revision=1), query([(1, 2)])]))
    time.sleep(0.2)
    server.stub.Update(update([(1, 2)]))
    assert [(answer.revision, *answer.adjacent) for answer in stream] == [(1, True), (1, True)]


def test_cancelled_reads_give_up_their_places(server):
    request = query(model.path(0, 65536), min_revision=1)
    for _ in range(10):
        calls = [server.stub.BatchAdjacent.future(request) for _ in range(10)]
        server.stub.BatchAdjacent(query(model.path(0, 65536)))
        assert all(call.cancel() for call in calls)
    waiting = server.stub.BatchAdjacent.future(request)
    time.sleep(0.2)
    server.stub.Update(update([(0, 1)]))
    assert waiting.result().adjacent[0]


def test_the_reason_is_a_plain_trailer_too(server):
    with pytest.raises(grpc.RpcError) as caught:
        server.stub.InsertEdge(pb.InsertEdgeRequest(u=1, v=1))
    assert dict(caught.value.trailing_metadata())["vane-reason"] == "ERROR_REASON_SELF_LOOP"
