"""The JetStream journal's own rules, on a single NATS server."""

import contextlib
import json
import random
import re
import signal

import grpc
import pytest

import certificates
import model
import nats_credentials
from api import Code, fails, pb, update
from jetstream import LOG, SNAPSHOTS, JetStream, journal, long, manifests, request
from relays import Network
from servers import eventually, refusal


@pytest.fixture
def nats(tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1, settings="max_payload: 16384")) as nats:
        yield nats


def await_purge(nats):
    """The log keeps the snapshot's last message."""
    eventually(lambda: (state := nats.info(LOG)["state"])["first_seq"] == state["last_seq"])


def test_large_batches_from_two_replicas_stay_whole(nats, start):
    servers = [start(*journal(nats), "--neighbor-index") for _ in range(2)]
    rng, edges = random.Random(9), set()
    sent = [[model.random_update(rng, 20000, 300, first=2**63) for _ in range(4)] for _ in servers]
    streams = [server.stub.StreamUpdates(iter(mine)) for server, mine in zip(servers, sent)]
    answered = [pair for stream, mine in zip(streams, sent) for pair in zip(stream, mine)]
    for response, batch in sorted(answered, key=lambda pair: pair[0].revision):
        assert list(response.changed) == model.apply(edges, batch)
    deletion = pb.DeleteVertexRequest(vertex=2**63)
    revision = servers[0].stub.DeleteVertex(deletion).revision
    model.apply(edges, deletion)
    for server in [*servers, start(*journal(nats))]:
        assert server.export(min_revision=revision) == (revision, edges)


def test_repeats_are_dropped_by_the_replicas_and_not_by_nats(nats, start):
    server = start(*journal(nats))
    server.stub.Update(update([(1, 2)]))
    server.stub.Update(update([(1, 2)], True))
    insert = nats.message(LOG, 1)
    assert "hdrs" not in insert
    assert request(nats.ports[0], "vane.default.0.log", insert["data"])["seq"] == 3
    assert server.stub.Update(update([(3, 4)])).revision == 4
    assert server.edges() == start(*journal(nats)).edges() == {(3, 4)}


def test_a_late_write_is_superseded_even_after_a_snapshot(nats, start):
    def insert(server, sequence):
        return server.stub.InsertEdge(pb.InsertEdgeRequest(
            u=0, v=sequence, write_id=pb.WriteId(writer=7, sequence=sequence)))

    first = start(*journal(nats), "--snapshot-after=1")
    insert(first, 3)
    insert(first, 5)
    await_purge(nats)
    second = start(*journal(nats))
    fails(lambda: insert(second, 4), Code.ABORTED, "SUPERSEDED")
    revision = insert(second, 6).revision
    assert first.export(min_revision=revision)[1] == {(0, 3), (0, 5), (0, 6)}


def test_a_snapshot_holds_every_graph(nats, start):
    server = start(*journal(nats), "--snapshot-after=1")
    kinds = {"plain": [], "rich": ["--directed", "--ids=text", "--times", "--weights"], "empty": []}
    for name, flags in kinds.items():
        server.vane("graph", "create", name, *flags)
    for name in "default", "plain", "rich":
        server.vane(f"--graph={name}", "load", "-", stdin=model.text(model.path(0, 3000)))
    await_purge(nats)
    replica = start(*journal(nats))
    assert "loading the snapshot" in replica.log()
    for name in "", *kinds:
        assert replica.edge_values(name) == server.edge_values(name)


def test_old_snapshots_are_dropped(nats, start):
    server = start(*journal(nats), "--snapshot-after=1")
    for step in range(1, 3):
        server.stub.Update(update(model.path(0, step * 20000)))
        await_purge(nats)
    eventually(lambda: nats.info(SNAPSHOTS)["state"]["num_subjects"] == 2)
    assert start(*journal(nats)).export() == server.export()


def test_a_replica_overtaken_at_the_very_end_of_the_log_catches_up(nats, start):
    slow = start(*journal(nats))
    fast = start(*journal(nats), "--snapshot-after=1")
    slow.process.send_signal(signal.SIGSTOP)
    try:
        # More than flow control lets through, and then nothing.
        for _ in range(12):
            revision = fast.stub.Update(update(model.path(2**63, 2**63 + 50000))).revision
        await_purge(nats)
    finally:
        slow.process.send_signal(signal.SIGCONT)
    assert eventually(lambda: not (call := slow.stub.Stats.future(pb.StatsRequest())).exception()
                      and call.result().revision == revision)


def test_a_replica_replaces_a_consumer_that_only_sends_heartbeats(nats, start):
    stalled = start(*journal(nats))
    name, = eventually(lambda: nats.api(f"CONSUMER.NAMES.{LOG}")["consumers"])
    nats.change(LOG, subjects=[*nats.info(LOG)["config"]["subjects"], "unused"])
    config = nats.api(f"CONSUMER.INFO.{LOG}.{name}")["config"] | {"filter_subject": "unused"}
    nats.api(f"CONSUMER.CREATE.{LOG}", json.dumps({"stream_name": LOG, "config": config}))
    nats.api(f"CONSUMER.DELETE.{LOG}.{name}")
    revision = start(*journal(nats)).stub.Update(update([(1, 2)])).revision
    eventually(lambda: stalled.stats().revision == revision)
    assert stalled.edges() == {(1, 2)}


def test_a_hole_in_a_partly_purged_log_is_crossed_by_the_snapshot(nats, start):
    server = start(*journal(nats)[:2], "--snapshot-after=1")
    for pair in model.path(0, 5):
        revision = server.stub.Update(update([pair])).revision
    eventually(lambda: manifests(nats, revision))
    nats.delete(LOG, 3)
    assert start(*journal(nats)).export() == server.export()


@pytest.mark.parametrize("end, said", [("last_seq", "is gone"), ("first_seq", "incomplete")])
def test_the_log_is_kept_if_part_of_its_snapshot_is_lost(nats, start, end, said):
    server = start(*journal(nats)[:2], "--snapshot-after=1", "--purge-delay=2")
    revision = server.stub.Update(update(model.path(2**63, 2**63 + 20000))).revision
    eventually(lambda: manifests(nats, revision))
    server.process.send_signal(signal.SIGSTOP)
    nats.delete(SNAPSHOTS, nats.info(SNAPSHOTS)["state"][end])
    server.process.send_signal(signal.SIGCONT)
    eventually(lambda: said in server.log())
    assert nats.info(LOG)["state"]["messages"] == revision > 1


def test_an_older_snapshot_stands_in_for_an_incomplete_one(nats, start):
    server = start(*journal(nats)[:2], "--snapshot-after=1")
    revisions = []
    for step in range(1, 3):
        batch = update(model.path(2**63, 2**63 + step * 20000))
        revisions.append(server.stub.Update(batch).revision)
        eventually(lambda: manifests(nats, revisions[-1]))
    nats.delete(LOG, 1)
    nats.delete(SNAPSHOTS, nats.info(SNAPSHOTS)["state"]["last_seq"] - 1)
    replica = start(*journal(nats))
    assert replica.export() == server.export()
    assert f"loading the snapshot at message {revisions[0]}" in replica.log()


def test_no_graph_is_given_up_for_an_incomplete_snapshot(nats, start):
    slow = start(*journal(nats))
    slow.stub.Update(update([(1, 2)]))
    slow.process.send_signal(signal.SIGSTOP)
    try:
        nats.drop_consumers(LOG)
        fast = start(*journal(nats), "--snapshot-after=2")
        fast.stub.Update(update(model.path(2**63, 2**63 + 20000)))
        await_purge(nats)
        nats.delete(SNAPSHOTS, nats.info(SNAPSHOTS)["state"]["last_seq"] - 1)
    finally:
        slow.process.send_signal(signal.SIGCONT)
    assert "incomplete" in refusal(*journal(nats))
    eventually(lambda: "incomplete" in slow.log() and not slow.serving())
    assert slow.edges() == {(1, 2)}


@pytest.mark.parametrize("missing", [pytest.param((1, 2), marks=long), (3,)])
def test_a_gap_is_never_skipped(nats, start, missing):
    server = start(*journal(nats))
    for pair in model.path(0, 5):
        server.stub.Update(update([pair]))
    server.stop()
    nats.delete(LOG, *missing)
    assert "gap" in refusal(*journal(nats))


def test_a_replica_exits_if_the_log_is_rewritten_under_it(nats, start):
    stale = start(*journal(nats))
    stale.stub.Update(update([(1, 2)]))
    stale.process.send_signal(signal.SIGSTOP)
    try:
        config = nats.info(LOG)["config"]
        nats.api(f"STREAM.DELETE.{LOG}")
        nats.api(f"STREAM.CREATE.{LOG}", json.dumps(config))
        start(*journal(nats)).stub.Update(update([(3, 4)]))
    finally:
        stale.process.send_signal(signal.SIGCONT)
    assert stale.process.wait(60) == 1
    assert "message 1 has changed" in stale.log()


def test_a_foreign_message_is_never_skipped(nats, start):
    start(*journal(nats)).stop()
    assert request(nats.ports[0], "vane.default.0.log", "hello")["seq"] == 1
    assert "message 1 of VANE_default_0_LOG is damaged" in refusal(*journal(nats))


def test_a_journal_of_other_shards_is_refused(nats, start):
    start(*journal(nats), "--shard=0/2")
    for shard in ("0/1", "0/3", "2/3"):
        assert "shard 0/2" in refusal(*journal(nats), f"--shard={shard}")
    assert start(*journal(nats), "--graph=other").stats().shard_count == 1
    assert "--replicas=1" in refusal(f"--journal={nats.urls}", "--graph=third")


def test_not_serving_until_loaded(nats, start):
    server = start(*journal(nats))
    server.stop()
    nats.pause([0])
    server.start(wait=False)

    def answers():
        server.connect()
        with contextlib.suppress(grpc.RpcError):
            return server.serving("liveness")

    eventually(answers)
    assert not server.serving()
    fails(server.stats, Code.UNAVAILABLE, "LOADING")
    nats.pause([0], False)
    server.await_serving()
    assert server.serving()


def test_credentials_and_tls(start, tmp_path):
    authority = certificates.make(tmp_path, "ca")
    certificate, key = certificates.make(tmp_path, "nats", authority)
    settings = (f'tls {{ cert_file: "{certificate}", key_file: "{key}", verify: true, '
                f'ca_file: "{authority[0]}" }}\nauthorization {{ user: vane, password: hunter2 }}')
    with contextlib.closing(JetStream(tmp_path, nodes=1, settings=settings)) as nats:
        flags = ["--replicas=1", f"--nats-ca={authority[0]}", f"--nats-cert={certificate}",
                 f"--nats-key={key}"]
        server = start(f"--journal=tls://vane:hunter2@localhost:{nats.ports[0]}", *flags)
        assert server.vane("insert", 1, 2).stdout == "inserted\n"
        said = refusal(f"--journal=tls://vane:hunter3@localhost:{nats.ports[0]}", *flags)
        assert "uthorization" in said and "hunter" not in said + server.log()
        server.stop()


def test_a_credentials_file(tmp_path, start):
    settings, user, stranger = nats_credentials.make(tmp_path)
    with contextlib.closing(JetStream(tmp_path, nodes=1, settings=settings)) as nats:
        server = start(*journal(nats), f"--nats-creds={user}")
        assert server.vane("insert", 1, 2).stdout == "inserted\n"
        assert "uthorization" in refusal(*journal(nats), f"--nats-creds={stranger}")
        assert "uthorization" in refusal(*journal(nats))
        server.stop()


def test_a_connection_that_the_library_leaves_unsigned_is_made_again(tmp_path, start):
    signed = []

    def unsign_every_other(data):
        unsigned, found = re.subn(rb'"sig":"[^"]*",', b"", data)
        signed.extend([data] * found)
        return unsigned if len(signed) % 2 else data

    settings, user, _ = nats_credentials.make(tmp_path)
    with contextlib.closing(JetStream(tmp_path, nodes=1, settings=settings)) as nats, \
            contextlib.closing(Network(unsign_every_other)) as network:
        port = network.relay("vane", "nats", nats.ports[0])
        server = start(f"--journal=nats://127.0.0.1:{port}", "--replicas=1", f"--nats-creds={user}")
        assert server.vane("insert", 1, 2).stdout == "inserted\n"
        assert len(signed) >= 2
        server.stop()
