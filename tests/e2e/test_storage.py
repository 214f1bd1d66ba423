"""The data directory: restarts, snapshots, damage, a full disk and backups."""

import contextlib
import os
import random
import resource
import shutil
import sqlite3

import pytest

import model
from api import Code, fails, pb, update
from programs import run
from servers import eventually, refusal

METRICS = "--metrics-listen=127.0.0.1:0"
MARKED = 0x1122334455667788


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def size(folder):
    return sum(file.stat().st_size for file in folder.iterdir())


def assert_refused(folder, says, *flags):
    before = contents(folder)
    assert says in refusal(f"--data-dir={folder}", *flags)
    assert contents(folder) == before


def flip(file, wanted):
    data = bytearray(file.read_bytes())
    data[data.index(wanted) + len(wanted) // 2] ^= 0x10
    file.write_bytes(data)


def orientation(server):
    return {p for r in server.stub.Export(pb.ExportRequest()) for p in zip(r.u, r.v)}


@pytest.fixture
def stored(start, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    for pairs in [model.path(0, 300), [(MARKED, 1)], model.path(300, 600)]:
        server.stub.Update(update(pairs))
    return server


@pytest.mark.parametrize("sync", ["always", "interval"])
def test_a_restart_keeps_the_graph_and_may_change_the_algorithm(start, tmp_path, sync):
    folder = tmp_path / "new" / "odd ?#% name"
    server = start(f"--data-dir={folder}", f"--sync={sync}", "--snapshot-after=100", METRICS)
    server.stub.Update(model.random_update(random.Random(5), 9000, 300))
    eventually(lambda: server.metrics()["vane_snapshots_total"] == 1)
    before, oriented = server.export(), orientation(server)
    server.kill()
    server.start()
    assert orientation(server) == oriented
    server.stop()
    assert start(f"--data-dir={folder}", "--algorithm=k-flips").export() == before


def test_disk_use_follows_the_live_graph(start, tmp_path):
    server = start(f"--data-dir={tmp_path}", "--snapshot-after=50000")
    rng = random.Random(6)
    requests = [model.random_update(rng, 50000, 50000, deletes=0) for _ in range(4)]
    for request in requests * 5:
        server.stub.Update(request)
    eventually(lambda: size(tmp_path) < 3.5 * 200000 + 600000)
    for request in requests:
        server.stub.Update(update(zip(request.u, request.v), True))
    eventually(lambda: size(tmp_path) < 600000)


def test_a_held_directory_is_refused(stored, tmp_path):
    assert "in use by another server" in refusal(f"--data-dir={tmp_path}")
    assert stored.stats().edges == 601


@pytest.mark.parametrize("stop, file", [("stop", "vane.db"), ("kill", "vane.db-wal")])
@pytest.mark.parametrize("damage", ["flip", "half", "tail", "empty", "gone"])
def test_damage_is_refused_and_left_untouched(stored, tmp_path, stop, file, damage):
    getattr(stored, stop)()
    file = tmp_path / file
    if damage == "flip":
        flip(file, MARKED.to_bytes(8, "little"))
    elif damage == "gone":
        file.unlink()
    else:
        length = file.stat().st_size
        os.truncate(file, {"half": length // 2, "tail": length - 100, "empty": 0}[damage])
    assert_refused(tmp_path, "is damaged")
    if stop == "kill":
        assert "cannot back up" in refusal(f"--data-dir={tmp_path}", f"--backup={tmp_path}-backup")


def test_a_damaged_snapshot_is_refused(start, tmp_path):
    server = start(f"--data-dir={tmp_path}", "--snapshot-after=1", METRICS)
    server.stub.Update(model.random_update(random.Random(7), 200, 5000, deletes=0))
    eventually(lambda: server.metrics()["vane_snapshots_total"] == 1)
    server.stop()
    with contextlib.closing(sqlite3.connect(tmp_path / "vane.db")) as database:
        ((chunk,),) = database.execute("SELECT edges FROM chunk ORDER BY id DESC LIMIT 1")
    flip(tmp_path / "vane.db", chunk)
    assert_refused(tmp_path, "snapshot chunk")


def test_a_newer_format_and_another_shard_are_refused(stored, tmp_path):
    stored.stop()
    assert_refused(tmp_path, "holds shard 0/1", "--shard=1/2")
    with contextlib.closing(sqlite3.connect(tmp_path / "vane.db")) as database:
        database.execute("PRAGMA user_version = 99")
    assert_refused(tmp_path, "format version 99")


def test_writes_fail_cleanly_while_files_cannot_grow(stored, tmp_path):
    def limit(size):
        resource.prlimit(stored.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    before = stored.export()
    limit((tmp_path / "vane.db-wal").stat().st_size + 20000)
    big = update(model.path(1000, 60000))
    stream = stored.stub.StreamUpdates(iter([big, update([(5, 9)])]))
    fails(lambda: next(stream), Code.UNAVAILABLE, "STORAGE_ERROR", "not applied")
    assert stored.export() == before
    limit(resource.RLIM_INFINITY)
    assert stored.stub.Update(big).revision == before[0] + 1
    stored.kill()
    stored.start()
    assert stored.edges() == before[1] | set(model.path(1000, 60000))


def test_backup_and_restore_of_a_running_server(start, tmp_path):
    data, backup = tmp_path / "data", tmp_path / "backup"
    server = start(f"--data-dir={data}", "--snapshot-after=500")
    writes = server.stub.StreamUpdates(update(model.path(i * 50, i * 50 + 50)) for i in range(3000))
    next(writes)
    said = run("vane-server", f"--data-dir={data}", f"--backup={backup}").stdout
    assert len(list(writes)) == 2999
    assert "not empty" in refusal(f"--data-dir={data}", f"--backup={backup}")
    shutil.copytree(backup, tmp_path / "restored")
    revision, edges = start(f"--data-dir={tmp_path / 'restored'}").export()
    assert f"revision {revision} " in said and revision > 0
    assert edges == set(model.path(0, revision * 50))
    assert "cannot back up" in refusal(f"--data-dir={tmp_path / 'no'}", f"--backup={tmp_path}/b")
