"""Data directories that release 1 wrote."""

import contextlib
import os
import random
import sqlite3
import subprocess
import tarfile
import time

import pytest

import model
from api import update
from programs import ROOT, run
from servers import eventually

STORES = ROOT / "tests/e2e/release-1"
FULL = {(0, 2**64 - 1), *model.path(0, 2), *model.path(4, 20), *model.path(40, 700)}
CONTENTS = {"stopped": (4, FULL), "killed": (4, FULL), "drained": (5, {(0, 2**64 - 1)})}


def unpack(name, folder):
    with tarfile.open(STORES / f"{name}.tar.xz") as archive:
        archive.extractall(folder)
    return f"--data-dir={folder}"


def format_of(folder):
    with contextlib.closing(sqlite3.connect(folder / "vane.db")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("name", CONTENTS)
def test_a_store_opens_whole_and_goes_on(start, tmp_path, name):
    revision, edges = CONTENTS[name]
    server = start(unpack(name, tmp_path), "--index-new-store", "--snapshot-after=100",
                   "--metrics-listen=127.0.0.1:0")
    assert server.export() == (revision, edges)
    assert not server.stats().neighbor_index
    server.vane("graph", "create", "follows", "--ids=text")
    server.vane("--graph=follows", "insert", "a", "b")
    server.kill()
    server.start()
    server.stub.Update(update(model.path(1000, 3000)))
    eventually(lambda: server.metrics()["vane_snapshots_total"] > 0)
    server.kill()
    server.start()
    assert server.edges() == edges | set(model.path(1000, 3000))
    assert server.vane("--graph=follows", "neighbors", "b").stdout == "a\n"
    server.stop()
    assert format_of(tmp_path) == 2


def test_every_kind_of_entry_opens(start, tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "vane.db")) as database:
        database.executescript((STORES / "every-entry.sql").read_text())
    edges = {(0, 2**64 - 1), (1, 3), (2, 3), *model.path(5, 15)}
    assert start(f"--data-dir={tmp_path}").export() == (4, edges)


@pytest.mark.parametrize("name", CONTENTS)
def test_kills_during_the_migration_lose_nothing(start, tmp_path, name):
    began = time.monotonic()
    start(unpack(name, tmp_path / "timed")).kill()
    seconds, rng = time.monotonic() - began, random.Random(name)
    for attempt in range(4):
        server = start(unpack(name, tmp_path / str(attempt)), wait=False)
        time.sleep(rng.uniform(0.5, 1.2) * seconds)
        server.kill()
        server.start()
        assert server.export() == CONTENTS[name]
        server.kill()


@pytest.mark.parametrize("name", CONTENTS)
@pytest.mark.parametrize("how", ["backup", "salvage"])
def test_a_store_can_be_copied_without_being_migrated(start, tmp_path, name, how):
    run("vane-server", unpack(name, tmp_path / "old"), f"--{how}={tmp_path / 'new'}")
    assert start(f"--data-dir={tmp_path / 'new'}").export() == CONTENTS[name]
    assert format_of(tmp_path / "old") == 1


def test_a_new_store_remembers_the_index(start, tmp_path):
    folder = f"--data-dir={tmp_path}"
    for flags, indexed in [(["--index-new-store"], True), ([], True),
                           (["--index-new-store", "--no-neighbor-index"], False), ([], True)]:
        server = start(folder, *flags)
        assert server.stats().neighbor_index == indexed
        server.stop()


@pytest.mark.skipif("VANE_RELEASE_1" not in os.environ, reason="VANE_RELEASE_1 is not set")
def test_release_1_refuses_a_migrated_store(start, tmp_path):
    folder = unpack("stopped", tmp_path)
    server = start(folder)
    server.stub.Update(update([(1, 5)]))
    server.stop()
    old = subprocess.run([f"{os.environ['VANE_RELEASE_1']}/vane-server", "--listen=127.0.0.1:0",
                          folder], capture_output=True, text=True, timeout=60)
    assert old.returncode == 1 and "format version 2" in old.stderr
