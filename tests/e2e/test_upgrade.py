"""Data directories that earlier releases wrote."""

import contextlib
import random
import sqlite3
import subprocess
import time

import pytest

import model
from api import pb, update
from programs import run
from releases import Store, expire_some, file_of, programs
from servers import eventually


@pytest.fixture(params=["1/stopped", "1/killed", "1/drained", "2/stopped", "2/killed"])
def store(request):
    release, name = request.param.split("/")
    return Store(int(release), name)


def format_of(folder):
    with contextlib.closing(sqlite3.connect(folder / "vane.db")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def test_a_store_opens_whole_and_goes_on(start, tmp_path, store):
    server = start(store.unpack(tmp_path), "--index-new-store", "--snapshot-after=100",
                   "--metrics-listen=127.0.0.1:0")
    store.check(server)
    server.vane("graph", "create", "follows", "--ids=text")
    store.graphs["follows"] = pb.GraphOptions(text_ids=True, algorithm="optimal"), {}
    store.write_more(server)
    server.kill()
    server.start()
    store.check(server, written=True)
    more = model.path(1000, 1100)
    server.stub.Update(update(60 * more))
    store.graphs["default"][1].update(dict.fromkeys(more, (None, None)))
    eventually(lambda: server.metrics()["vane_snapshots_total"] > 0)
    server.kill()
    server.start()
    store.check(server, written=True)
    server.stop()
    assert format_of(tmp_path) >= 2


def test_every_kind_of_entry_opens(start, tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "vane.db")) as database:
        database.executescript(file_of(1, "every-entry.sql").read_text())
    edges = {(0, 2**64 - 1), (1, 3), (2, 3), *model.path(5, 15)}
    assert start(f"--data-dir={tmp_path}").export() == (4, edges)


def test_kills_during_the_migration_lose_nothing(start, tmp_path, store):
    began = time.monotonic()
    start(store.unpack(tmp_path / "timed")).kill()
    seconds, rng = time.monotonic() - began, random.Random(store.name)
    for attempt in range(4):
        server = start(store.unpack(tmp_path / str(attempt)), wait=False)
        time.sleep(rng.uniform(0.5, 1.2) * seconds)
        server.kill()
        server.start()
        store.check(server)
        server.kill()


@pytest.mark.parametrize("how", ["backup", "salvage"])
def test_a_store_can_be_copied_without_being_migrated(start, tmp_path, store, how):
    run("vane-server", store.unpack(tmp_path / "old"), f"--{how}={tmp_path / 'new'}")
    store.check(start(f"--data-dir={tmp_path / 'new'}"))
    assert format_of(tmp_path / "old") == store.release


def test_a_new_store_remembers_the_index(start, tmp_path):
    folder = f"--data-dir={tmp_path}"
    for flags, indexed in [(["--index-new-store"], True), ([], True),
                           (["--index-new-store", "--no-neighbor-index"], False), ([], True)]:
        server = start(folder, *flags)
        assert server.stats().neighbor_index == indexed
        server.stop()


def expired_store(start, folder):
    """A store of release 2 in which this release has expired edges."""
    store = Store(2, "killed")
    server = start(store.unpack(folder))
    store.check(server)
    expire_some(server)
    server.kill()
    return store


def test_an_expiry_moves_a_store_to_format_3(start, tmp_path):
    store = expired_store(start, tmp_path)
    server = start(f"--data-dir={tmp_path}")
    store.check(server, written=True)
    server.stop()
    assert format_of(tmp_path) == 3


@pytest.mark.parametrize("release", [1, 2])
def test_an_earlier_release_refuses_format_3(start, tmp_path, release):
    program = programs(release) / "vane-server"
    expired_store(start, tmp_path)
    old = subprocess.run([program, "--listen=127.0.0.1:0", f"--data-dir={tmp_path}"],
                         capture_output=True, text=True, timeout=60)
    assert old.returncode == 1 and "format version 3" in old.stderr
