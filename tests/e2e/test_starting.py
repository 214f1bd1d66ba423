"""Starting and backing up on a full disk, beside other programs, and without the right to write."""

import contextlib
import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time

import pytest

import model
from api import Code, fails, graphs_pb, names, pb, update
from programs import BIN, environment, run

EDGES = set(model.path(0, 300))


@pytest.fixture
def stopped(start, tmp_path):
    server = start(f"--data-dir={tmp_path / 'data'}")
    server.stub.Update(update(EDGES))
    server.stop()
    return tmp_path / "data"


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m", "none", disk],
                      capture_output=True).returncode != 0:
        pytest.skip("a small file system cannot be mounted here")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_allows_a_backup_and_reads(stopped, small_disk, start, tmp_path):
    data = shutil.copytree(stopped, small_disk / "data")
    with contextlib.suppress(OSError):
        (small_disk / "filler").write_bytes(bytes(2 << 20))
    run("vane-server", f"--data-dir={data}", f"--backup={tmp_path / 'copy'}")
    assert start(f"--data-dir={tmp_path / 'copy'}").edges() == EDGES
    server = start(f"--data-dir={data}")
    assert server.edges() == EDGES
    fails(lambda: server.stub.Update(update([(1, 9)])), Code.RESOURCE_EXHAUSTED, "DISK_FULL")
    (small_disk / "filler").unlink()
    assert server.stub.Update(update([(1, 9)])).revision == 2


def test_reads_start_while_no_file_can_grow(stopped, start):
    server = start(f"--data-dir={stopped}", "--log-level=error", limit="--fsize=4096:")
    assert server.edges() == EDGES


@pytest.mark.parametrize("reading", [False, True])
def test_another_connection_does_not_prevent_a_start(stopped, start, reading):
    with contextlib.closing(sqlite3.connect(f"file:{stopped}/vane.db?mode=ro", uri=True)) as other:
        if reading:
            other.execute("BEGIN")
        assert other.execute("SELECT count(*) FROM log").fetchall() == [(1,)]
        server = start(f"--data-dir={stopped}")
        assert server.edges() == EDGES
        assert server.stub.Update(update([(1, 9)])).revision == 2


def test_a_write_outlasts_another_programs_lock(stopped, start):
    server = start(f"--data-dir={stopped}")
    with contextlib.closing(sqlite3.connect(stopped / "vane.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        write = server.stub.Update.future(update([(1, 9)]))
        time.sleep(0.5)
        other.execute("ROLLBACK")
    assert write.result().revision == 2


def test_a_database_that_cannot_be_written_is_refused(stopped):
    # Root may write to anything, and another user cannot reach pytest's folders.
    with tempfile.TemporaryDirectory() as folder:
        program = shutil.copy(BIN / "vane-server", folder)
        data = shutil.copytree(stopped, f"{folder}/data")
        for path, mode in [(folder, 0o755), (data, 0o777), (f"{data}/vane.mark", 0o666),
                           (f"{data}/vane.db", 0o444)]:
            os.chmod(path, mode)
        as_nobody = ["setpriv", "--reuid=65534"] if os.geteuid() == 0 else []
        done = subprocess.run([*as_nobody, program, "--listen=127.0.0.1:0", f"--data-dir={data}"],
                              env=environment(), capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and "cannot write to" in done.stderr


def stop_halfway(stack, data, flag, target):
    """Starts a copy of the store, and freezes it when it has written some, but less than half."""
    def written():
        with contextlib.suppress(FileNotFoundError):
            return (target / "vane.db.new").stat().st_size
        return 0

    for _ in range(100):
        shutil.rmtree(target, ignore_errors=True)
        copy = stack.enter_context(subprocess.Popen(
            [BIN / "vane-server", f"--data-dir={data}", f"--{flag}={target}"], env=environment(),
            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        stack.callback(copy.kill)
        while copy.poll() is None and not written():
            time.sleep(0.0005)
        copy.send_signal(signal.SIGSTOP)
        if copy.poll() is None and 0 < written() < (data / "vane.db").stat().st_size / 2:
            return copy
        copy.kill()
        copy.wait()
    raise AssertionError("the copy could not be caught halfway")


@pytest.mark.parametrize("flag, stops", [("backup", False), ("backup", True), ("salvage", True)])
def test_a_server_may_start_while_its_store_is_being_copied(start, tmp_path, flag, stops):
    data, target = tmp_path / "data", tmp_path / "copy"

    def fill(graph):
        server.graphs.CreateGraph(graphs_pb.CreateGraphRequest(
            graph=graph, options=pb.GraphOptions(text_ids=True)))
        for _ in range(5):
            u, v = (names(os.urandom(500).hex() for _ in range(1000)) for _ in "uv")
            server.stub.Update(pb.UpdateRequest(graph=graph, u_names=u, v_names=v))

    server = start(f"--data-dir={data}", "--snapshot-after=100")
    fill("old")
    server.stop()
    with contextlib.ExitStack() as stack:
        copy = stop_halfway(stack, data, flag, target)
        server.start()
        server.graphs.DropGraph(graphs_pb.DropGraphRequest(graph="old"))
        fill("new")
        edges = server.edge_values("new")
        if stops:
            server.stop()
        copy.send_signal(signal.SIGCONT)
        said = copy.communicate(timeout=120)[0]
    assert copy.returncode == 0 and "lost:" not in said, said
    assert start(f"--data-dir={target}").edge_values("new") == edges


def test_a_fresh_mount_takes_a_backup(stopped, start, tmp_path):
    (tmp_path / "mount" / "lost+found").mkdir(parents=True)
    run("vane-server", f"--data-dir={stopped}", f"--backup={tmp_path / 'mount'}")
    assert start(f"--data-dir={tmp_path / 'mount'}").edges() == EDGES
