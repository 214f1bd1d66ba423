"""A data directory on a small file system that really fills up."""

import contextlib
import random
import shutil
import subprocess
import time

import grpc
import pytest

from api import Code, fails, pb, reason
from graphs import Graph
from servers import eventually


@pytest.fixture
def disk(tmp_path):
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=24m", "none", tmp_path],
                      capture_output=True).returncode != 0:
        pytest.skip("this user cannot mount a tmpfs")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def random_edges(graph, rng, count):
    ids = [rng.getrandbits(63) for _ in range(2 * count)]
    return pb.UpdateRequest(graph=graph, u=ids[:count], v=ids[count:])


def take_the_rest(disk):
    with contextlib.suppress(OSError), open(disk / "other", "wb", buffering=0) as other:
        while other.write(bytes(4096)):
            pass


def fill(server, graph):
    """Writes until not even one edge fits."""
    rng = random.Random(1)
    for count in [20000, 500, 1]:
        with pytest.raises(grpc.RpcError) as caught:
            while True:
                server.stub.Update(random_edges(graph, rng, count))
        assert reason(caught.value) == "DISK_FULL"


@pytest.mark.parametrize("restart", [None, "kill", "stop"])
def test_dropping_a_graph_makes_room(disk, start, restart):
    server = start(f"--data-dir={disk / 'data'}")
    large, small = (Graph([server], name, "--ids=number") for name in ["large", "small"])
    small("insert", 1, 2)
    fill(server, "large")
    take_the_rest(disk)
    if restart:
        getattr(server, restart)()
        server.start()
    assert large("graph", "drop", "large") == "dropped\n"
    eventually(lambda: shutil.disk_usage(disk).free > 4 << 20)
    server.stub.Update(random_edges("small", random.Random(2), 50000))
    server.kill()
    server.start()
    assert server.stats(graph="small").edges == 50001


def test_health_fails_while_expiry_waits_for_the_disk(disk, start):
    server = start(f"--data-dir={disk / 'data'}")
    recent = Graph([server], "recent", "--ttl=0")
    deadline = time.time() + 3
    server.stub.InsertEdge(pb.InsertEdgeRequest(graph="recent", u=1, v=2, time=int(deadline * 1e6)))
    server.stop()
    if time.time() > deadline:
        pytest.skip("the edge expired before the server had stopped")
    take_the_rest(disk)
    time.sleep(max(0, deadline - time.time()))
    server.start()
    fails(lambda: server.stub.Adjacent(pb.AdjacentRequest(graph="recent", u=1, v=2), timeout=5),
          Code.UNAVAILABLE, "LOADING")
    assert not server.serving() and server.serving("liveness")
    recent("graph", "drop", "recent")
    eventually(server.serving)
