"""A NATS that is set up badly, changed under a running server, or full."""

import contextlib
import json
import os
import random
import shutil
import signal
import subprocess
import urllib.request

import pytest

import certificates
import jetstream
import model
from api import Code, fails, update
from jetstream import LOG, SNAPSHOTS, JetStream, free_ports, journal, long, manifests
from programs import BIN, environment, run
from servers import eventually, refusal


@pytest.fixture
def make_nats(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield lambda settings="", **options: stack.enter_context(contextlib.closing(
            JetStream(tmp_path_factory.mktemp("nats"), nodes=1, settings=settings, **options)))


def user(fields):
    """Settings for one user, who is also the one for connections that name none."""
    return f"authorization {{ users: [{{ user: vane, {fields} }}] }}\nno_auth_user: vane"


def account(limits):
    return ("accounts { A { users: [{ user: vane, password: x }]\n"
            f"{limits} }} }}\nno_auth_user: vane")


def scattered(seed, count):
    """Pairs that take about 16 bytes each, in the log and in a snapshot."""
    rng = random.Random(seed)
    return [(rng.getrandbits(62), 2**63 + rng.getrandbits(62)) for _ in range(count)]


def write_in_the_end(server, pair):
    eventually(lambda: not server.stub.Update.future(update([pair])).exception())


def test_a_log_that_is_gone_or_another_stores_is_refused(make_nats, start):
    nats = make_nats()
    server = start(*journal(nats), "--snapshot-after=1")
    eventually(lambda revision=server.stub.Update(update([(1, 2)])).revision:
               manifests(nats, revision))
    config = nats.info(LOG)["config"]
    nats.api(f"STREAM.DELETE.{LOG}")
    assert f"{LOG} is gone" in refusal(*journal(nats))
    assert nats.api("STREAM.NAMES")["streams"] == [SNAPSHOTS]
    # As release 1 would make it.
    nats.api(f"STREAM.CREATE.{LOG}", json.dumps(config | {"subjects": ["vane.default.0.log"]}))
    assert "belongs to another store" in refusal(*journal(nats))
    assert not server.serving() and server.edges() == {(1, 2)}


def test_a_replica_exits_if_its_store_is_replaced(make_nats, start):
    nats = make_nats()
    stale = start(*journal(nats))
    stale.process.send_signal(signal.SIGSTOP)
    try:
        for stream in LOG, SNAPSHOTS:
            nats.api(f"STREAM.DELETE.{stream}")
        start(*journal(nats)).stub.Update(update([(3, 4)]))
    finally:
        stale.process.send_signal(signal.SIGCONT)
    assert stale.process.wait(60) == 1
    assert "belongs to another store" in stale.log()


def test_servers_on_separate_nats_clusters_are_not_replicas(make_nats, start):
    first, second = (start(*journal(make_nats())) for _ in range(2))
    assert first.stats().journal_id != second.stats().journal_id
    assert "separate stores" in run("vane", f"--server={first.address},{second.address}", "insert",
                                    1, 2, status=1).stderr


def test_a_password_that_was_wrong_for_a_while(make_nats, start):
    right = "authorization { user: vane, password: 'a,b c,,d' }"
    nats = make_nats(right)
    url = f"nats://vane:a,b c,,d@127.0.0.1:{nats.ports[0]}"
    server = start(f"--journal={url}, {url}", "--replicas=1")
    nats.reload(right.replace("a,b", "other"))
    # The library gives a connection up at its second refusal, and a server has three.
    eventually(lambda: (nats.folder / "0.log").read_text().count("authentication error") >= 12)
    nats.reload(right)
    write_in_the_end(server, (1, 2))
    eventually(server.serving)
    assert "a,b" not in server.log() + refusal(f"--journal={url},127.0.0.1:1", status=2)


def test_a_missing_permission_is_reported_until_it_is_given(make_nats, start):
    nats = make_nats(user("password: x, permissions: { publish: { deny: 'vane.*.*.log' } }"))
    server = start(*journal(nats))
    fails(lambda: server.stub.Update(update([(1, 2)])), Code.UNAVAILABLE, "OUTCOME_UNKNOWN",
          "Permissions Violation")
    eventually(lambda: not server.serving())
    assert "vane.default.0.log" in server.log()
    nats.reload(user("password: x"))
    eventually(server.serving)
    server.stub.Update(update([(3, 4)]))
    assert (3, 4) in server.edges() and server.export() == start(*journal(nats)).export()
    nats.reload(user("password: x, permissions: { publish: { deny: '$JS.API.STREAM.>' } }"))
    assert "Permissions Violation" in refusal(*journal(nats))


def test_an_accounts_small_max_payload_splits_writes_and_a_manifest(make_nats, start):
    nats = make_nats(account("jetstream: enabled, limits: { max_payload: 4096 }"), sync=False)
    server = start(*journal(nats), "--snapshot-after=1000000")
    for seed in range(17):
        server.stub.Update(update(scattered(seed, 60000)))
    eventually(lambda: nats.info(LOG)["state"]["first_seq"] > 4000, 180)
    assert nats.info(SNAPSHOTS)["state"]["messages"] > 4096
    assert start(*journal(nats)).stats().edges == 17 * 60000


@pytest.mark.parametrize("limit", ["server", pytest.param("account", marks=long), "stream"])
def test_full_storage_is_reported_and_recovered_from(make_nats, start, limit):
    if limit == "account" and jetstream.version() < (2, 10):
        pytest.skip("NATS 2.9 leaves a hole in a stream when its account is full")
    nats = make_nats(account("jetstream: { max_file: 1300000 }") if limit == "account" else "",
                     store="max_file_store: 1300000" if limit == "server" else "")
    server = start(*journal(nats), "--snapshot-after=1")
    if limit == "stream":
        nats.change(SNAPSHOTS, max_bytes=600000)
        nats.change(LOG, max_bytes=1000000)
    # It fits, and so does the first piece of its snapshot, but not the rest.
    edges = set(scattered(1, 40000))
    server.stub.Update(update(edges))
    eventually(lambda: "a snapshot failed" in server.log())
    assert "storage is full" in server.log()
    state = nats.info(SNAPSHOTS)["state"]
    assert state["last_seq"] > 0 and state["messages"] == 0
    write_in_the_end(server, (1, 2))
    edges.add((1, 2))

    for seed in range(2, 100):
        call = server.stub.Update.future(update(batch := scattered(seed, 5000)))
        if call.exception():
            break
        edges.update(batch)
    fails(call.result, Code.RESOURCE_EXHAUSTED, "DISK_FULL", "storage is full")
    assert server.serving()
    if limit == "stream":
        for stream in LOG, SNAPSHOTS:
            nats.change(stream, max_bytes=-1)
    else:
        nats.kill(0)
        nats.configure(account("jetstream: enabled") if limit == "account" else "")
        nats.start(0)
    write_in_the_end(server, (3, 4))
    assert server.edges() == start(*journal(nats)).edges() == edges | {(3, 4)}


def test_settings_that_can_lose_data_are_refused(make_nats, start):
    nats = make_nats()
    unsafe = [{"max_age": 10**12}, {"max_bytes": 10**6}, {"max_msgs": 10}, {"storage": "memory"},
              {"max_msgs_per_subject": 10}, {"retention": "interest"}, {"retention": "workqueue"}]
    if jetstream.version() >= (2, 12):
        unsafe.append({"persist_mode": "async"})
    for index, setting in enumerate(unsafe):
        for kind, subject in ("LOG", "log"), ("SNAPSHOTS", "snapshot.>"):
            name = f"VANE_{index}_0_{kind}"
            nats.api(f"STREAM.CREATE.{name}", json.dumps({
                "name": name, "subjects": [f"vane.{index}.0.{subject}"],
                "description": "Vane format 1, shard 0/1",
                **(setting if (kind == "LOG") == (index % 2 == 0) else {})}))
        assert f"setting {next(iter(setting))} " in refusal(*journal(nats),
                                                            f"--cluster-name={index}")

    server = start(*journal(nats))
    nats.change(LOG, max_age=10**12)
    eventually(lambda: not server.serving() and "setting max_age" in server.log())
    write = server.stub.Update.future(update([(1, 2)]))
    assert nats.info(LOG)["state"]["messages"] == 0
    nats.change(LOG, max_age=0)
    eventually(server.serving)
    write.exception()
    server.stub.Update(update([(1, 2)]))


def test_the_monitoring_port_tells_whether_nats_syncs(make_nats):
    port, = free_ports(1)
    make_nats(f"http: 127.0.0.1:{port}").api("INFO")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://127.0.0.1:{port}/jsz", timeout=30) as response:
        syncs = json.load(response)["config"].get("sync_always", False)
    assert syncs == (jetstream.version() >= (2, 10))


def test_a_name_stands_for_every_server_behind_it(start, tmp_path):
    """The client gets a hosts file of its own, in a mount namespace."""
    hosts = tmp_path / "hosts"
    hosts.write_text("127.0.0.2 localhost\n127.0.0.3 localhost\n")
    wrapper = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-c",
               'mount --bind "$0" /etc/hosts && exec "$@"', hosts]
    if not shutil.which("unshare") or subprocess.run([*wrapper, "true"]).returncode != 0:
        pytest.skip("this machine allows no mount namespace")
    authority = certificates.make(tmp_path, "ca")
    certificate, key = certificates.make(tmp_path, "server", authority)
    port, = free_ports(1)
    for index in range(2):
        start(f"--listen=127.0.0.{2 + index}:{port}", f"--shard={index}/2",
              f"--tls-cert={certificate}", f"--tls-key={key}")

    def vane(*args, stdin=None):
        return subprocess.run(
            [*wrapper, BIN / "vane", f"--server=localhost:{port}", f"--tls-ca={authority[0]}",
             *args], input=stdin, env=environment({"RESOLV_MULTI": "on"}), text=True, check=True,
            stdout=subprocess.PIPE).stdout

    vane("load", "-", stdin=model.text(model.path(0, 20)))
    assert model.parse(vane("export")) == set(model.path(0, 20))
    assert json.loads(vane("stats", "--json"))["edges"] == 20
