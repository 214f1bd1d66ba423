"""JetStream stores that earlier releases created, and the move to a newer format."""

import contextlib

import pytest

import model
from api import Code, fails, pb, update
from jetstream import LOG, JetStream, journal
from programs import run
from releases import Store, expire_some, programs
from servers import eventually


@pytest.fixture
def nats(tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1)) as nats:
        yield nats


def burst(server, first, hold=None):
    """Writes on one stream, which pile up if `hold` gives their NATS. Returns their revisions."""
    def requests():
        if hold:
            hold.pause([0])
        yield from (update([pair]) for pair in model.path(first, first + 50))
        if hold:
            hold.pause([0], False)
        yield from (update([pair]) for pair in model.path(first + 50, first + 100))

    answers = list(server.stub.StreamUpdates(requests()))
    assert all(answer.changed == [True] for answer in answers)
    return [answer.revision for answer in answers]


def purge_the_log(nats, server, repeats=2):
    """Writes the default graph again, to make a snapshot due. Returns that write's revision."""
    revision = server.stub.Update(update(repeats * list(server.edges()))).revision
    eventually(lambda: nats.info(LOG)["state"]["messages"] == 1)
    return revision


def last_format(nats):
    return nats.message(LOG, nats.info(LOG)["state"]["last_seq"])["data"][0]


def test_a_new_store_packs_from_the_start(nats, start):
    first, second = start(*journal(nats)), start(*journal(nats), "--snapshot-after=1")
    assert burst(first, 0, nats) + burst(second, 100, nats) == list(range(1, 201))
    assert nats.info(LOG)["state"]["last_seq"] < 150
    assert purge_the_log(nats, second) == 201
    late = start(*journal(nats))
    assert burst(late, 200) == list(range(202, 302))
    for server in first, second, late:
        assert server.export(min_revision=301) == (301, set(model.path(0, 300)))


@pytest.mark.parametrize("how", ["flag", "named graph"])
def test_a_release_1_store_opens_whole_and_moves_on_when_told(nats, start, how):
    store = Store(1, "jetstream")
    store.replay(nats)
    revision, edges = store.revision, set(store.graphs["default"][1])
    server = start(*journal(nats), "--snapshot-after=1")
    store.check(server)
    assert "loading the snapshot" in server.log()
    assert server.stats().journal_id == LOG
    fails(lambda: server.stub.InsertEdge(pb.InsertEdgeRequest(
        u=1, v=2, write_id=pb.WriteId(writer=7, sequence=4))), Code.ABORTED, "SUPERSEDED")
    revisions = burst(server, 10**6)
    assert revisions[-1] == nats.info(LOG)["state"]["last_seq"] and last_format(nats) == 1

    if how == "flag":
        revisions += burst(start(*journal(nats), "--upgrade-format"), 2 * 10**6)
    else:
        server.vane("graph", "create", "g")
    revisions += burst(server, 3 * 10**6, nats)
    position = nats.info(LOG)["state"]["last_seq"]
    assert revisions == sorted(set(revisions)) and revision < revisions[0]
    upgraded = 3 if how == "flag" else 2
    assert position < revisions[-1] and last_format(nats) == upgraded
    last = purge_the_log(nats, server)
    late = start(*journal(nats))
    assert late.export() == server.export() and edges < late.edges()
    assert late.stats().store_id == server.stats().store_id != ""
    assert burst(late, 4 * 10**6)[0] == last + 1 and last_format(nats) == upgraded


def test_a_release_2_store_opens_whole_and_moves_on_when_told(nats, start):
    store = Store(2, "jetstream")
    store.replay(nats)
    server = start(*journal(nats), "--snapshot-after=1")
    store.check(server)
    assert "loading the snapshot" in server.log()
    store.write_more(server)
    expire_some(server)
    purge_the_log(nats, server, repeats=400)
    assert last_format(nats) == 2

    upgrader = start(*journal(nats), "--upgrade-format")
    store.check(upgrader, written=True)
    expire_some(upgrader, server)
    upgrader.stop()
    expire_some(server)
    assert last_format(nats) == 3
    store.check(start(*journal(nats)), written=True)
    purge_the_log(nats, server, repeats=400)
    late = start(*journal(nats))
    expire_some(late, server)
    store.check(late, written=True)
    assert last_format(nats) == 3


def test_release_1_stores_of_one_name_are_told_apart(nats, start, tmp_path_factory):
    with contextlib.closing(JetStream(tmp_path_factory.mktemp("other"), nodes=1)) as other:
        for each in nats, other:
            Store(1, "jetstream").replay(each)
        first, second = start(*journal(nats)), start(*journal(other))
        assert "separate stores" in run("vane", f"--server={first.address},{second.address}",
                                        "insert", 1, 2, status=1).stderr
        second.stop()


def test_a_rolling_upgrade_from_release_1(nats, start):
    release_1 = programs(1)

    def old_server(*flags):
        return start(*journal(nats), *flags, program=release_1 / "vane-server")

    old = old_server("--snapshot-after=1")
    burst(old, 0)
    purge_the_log(nats, old)
    old.stop()
    old = old_server()
    new = start(*journal(nats), "--snapshot-after=1")
    assert new.export() == old.export() == (101, set(model.path(0, 100)))

    assert burst(new, 100) + burst(old, 200) == list(range(102, 302))
    both = f"--server={old.address},{new.address}"
    run("vane", both, "insert", 300, 301)
    run(release_1 / "vane", both, "insert", 301, 302)
    # Release 1 can still start, and from a snapshot that this release wrote.
    new.stats(min_revision=303)
    assert purge_the_log(nats, new) == 304
    restarted = old_server()
    for server in old, new, restarted:
        assert server.export(min_revision=304) == (304, set(model.path(0, 302)))
    restarted.stop()

    new.vane("graph", "create", "g")
    assert old.process.wait(60) == 1 and "newer server" in old.log()
    assert burst(new, 302) == list(range(306, 406))


def test_a_rolling_upgrade_from_release_2(nats, start):
    program, store = programs(2) / "vane-server", Store(2, "jetstream")
    store.replay(nats)
    old, new = start(*journal(nats), program=program), start(*journal(nats), "--snapshot-after=1")
    store.write_more(new)
    expire_some(old, new)
    expire_some(new, old)
    # Each applies an expiry that only the other can have written.
    for stopped, running in [(old, new), (new, old)]:
        stopped.stop()
        expire_some(running)
        stopped.start()
        store.check(stopped, written=True)
    # Release 2 can still start, and from a snapshot that this release wrote.
    purge_the_log(nats, new, repeats=400)
    restarted = start(*journal(nats), program=program)
    for server in old, new, restarted:
        store.check(server, written=True)
    restarted.stop()
    assert last_format(nats) == 2

    upgrader = start(*journal(nats), "--upgrade-format")
    expire_some(upgrader, new)
    assert old.process.wait(60) == 1 and "newer server" in old.log()
    assert last_format(nats) == 3
    for server in new, upgrader:
        store.check(server, written=True)


def test_a_release_1_server_is_copied_but_not_followed(start, server):
    old = start(program=programs(1) / "vane-server")
    old.stub.Update(update(model.path(0, 100)))
    to = f"--to={server.address}"
    assert "API level 0" in old.vane("copy", to, "--follow", status=1).stderr
    old.vane("copy", to)
    old.vane("copy", to, "--verify")
    assert server.edges() == old.edges()
