"""Three NATS servers whose copies of a stream lose messages or disagree."""

import contextlib
import time

import pytest

import model
from api import update
from jetstream import LOG, SNAPSHOTS, JetStream, long, request, version
from servers import eventually


@pytest.fixture
def nats(tmp_path):
    with contextlib.closing(JetStream(tmp_path)) as nats:
        yield nats


def test_a_crash_of_all_of_nats_after_a_purge_loses_nothing(nats, start):
    """NATS 2.9.10 replays a purge without its limit, which would drop the snapshot too."""
    journal = f"--journal={nats.urls}"
    server = start(journal, "--snapshot-after=1", "--purge-delay=0")
    for pair in model.path(0, 2):
        revision = server.stub.Update(update([pair])).revision
        eventually(lambda: nats.info(LOG)["state"]["first_seq"] >= revision)
        eventually(lambda: nats.info(SNAPSHOTS)["state"]["first_seq"] > 2 * (revision - 1))
    server.stub.Update(update([(7, 8)]))
    wanted = server.export()
    server.stop()
    for node in range(3):
        nats.kill(node)
    for node in range(3):
        nats.start(node)
    assert start(journal).export() == wanted


@pytest.mark.parametrize("leaders", [1, pytest.param(2, marks=long)])
def test_what_only_a_deposed_leader_holds_is_never_applied(nats, start, leaders):
    """NATS 2.9.10 commits it on that node alone, in place of a message that the others have.

    After two such leaders, no two nodes agree on both of the messages.
    """
    journal = f"--journal={nats.urls}"
    server = start(journal)

    def insert(pair):
        eventually(lambda: not server.stub.Update.future(update([pair])).exception())

    insert((0, 1))
    for pair in model.path(1, 1 + leaders):
        leader = nats.leader(LOG)
        others = [node for node in range(3) if node != leader]
        for node in others:
            nats.kill(node)
        assert not request(nats.ports[leader], "vane.default.0.log", "never replicated")
        nats.kill(leader)
        for node in others:
            nats.start(node)
        insert(pair)
        nats.start(leader)
        nats.await_current(LOG)
    insert((1 + leaders, 2 + leaders))
    assert server.edges() == set(model.path(0, 2 + leaders))
    # Each picks its NATS nodes at random.
    for _ in range(8):
        replica = start(journal)
        assert replica.edges() == set(model.path(0, 2 + leaders))
        replica.stop()


@long
def test_damage_to_the_leaders_log_alone_stops_no_replica(nats, start):
    journal = f"--journal={nats.urls}"
    server = start(journal)
    for pair in model.path(0, 5):
        server.stub.Update(update([pair]))
    wanted = server.export()
    server.stop()
    nats.await_current(LOG)
    second = nats.message(LOG, 2)["data"]
    leader = nats.leader(LOG)
    block, = nats.folder.glob(f"{leader}/jetstream/*/streams/{LOG}/msgs/*.blk")
    with block.open("r+b") as file:
        file.seek(file.read().index(second))
        file.write(bytes(len(second)))
    # NATS notices once it has dropped the file from its cache, and each look keeps it there.
    cached = 12 if version() >= (2, 10) else 6
    eventually(lambda: time.sleep(cached) or "error" in request(
        nats.ports[leader], f"$JS.API.STREAM.MSG.GET.{LOG}", '{"seq":2}'))
    assert start(journal).export() == wanted
