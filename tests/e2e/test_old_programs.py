"""Today's client with an earlier release's server, and the reverse."""

import json
import subprocess

import pytest

import model
from api import pb
from fakes import fake_server
from graphs import Graph
from programs import run
from releases import programs
from servers import eventually

COMMANDS = ["insert 1 200", "delete 1 200", "adjacent 1 2", "degree 2", "neighbors 2 --limit=1",
            "common-neighbors 1 3", "delete-vertex 50", "--names insert ann bob", "query -",
            "densest"]
TIMED_COMMANDS = ["graph create g --directed --ids=text --weights --ttl=36500d",
                  "insert a b --time=2024-05-01 --weight=2", "insert c b --time=2024-05-01",
                  "insert d b --time=2024-05-02", "insert a b --time=2024-05-03",
                  "insert e b --time=1900-01-01", "get a b", "degree b --in", "neighbors b --in",
                  "neighbors b --in --newest --limit=2", "neighbors b --in --until=2024-05-03",
                  "delete c b", "delete-vertex b", "graph drop g"]


def test_nothing_new_is_sent_to_a_release_1_server():
    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_count=1)) as old:
        for name, command in [("g", "insert 1 2"), ("g", "load -"), ("g", "export"), ("g", "stats"),
                              ("g", "graph create g"), ("g", "graph drop g"), ("g", "graph list"),
                              ("default", "watch"), ("default", "get 1 2")]:
            error = Graph([old], name).run(*command.split(), stdin="1 2\n", status=1).stderr
            assert f"{old.address} has API level 0" in error
        for command in ["insert 1 2 --time=5", "insert 1 2 --weight=2", "neighbors 1 --since=5"]:
            Graph([old], "default")(*command.split(), status=1)
        assert set(old.calls) == {"Stats"}


def test_each_server_is_checked(start):
    new = start("--shard=0/2")
    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_index=1, shard_count=2)) as old:
        assert "API level 0" in Graph([new, old], "g").run("graph", "create", "g", status=1).stderr
    assert new.stats().revision == 0


@pytest.mark.parametrize("release", [1, 2])
def test_every_pairing_gives_the_same_output(start, release):
    old = programs(release)

    def session(client, server):
        def vane(*args):
            return run(client, f"--server={server.address}", *args,
                       stdin=model.text(model.path(0, 100))).stdout
        assert vane("load", "-").startswith("100 inserted, 0 deleted, 0 unchanged, 0 self-loops")
        stats = json.loads(vane("stats", "--json", "--settle"))
        lines = [vane(*line.split(), *flag) for line in COMMANDS for flag in [[], ["--json"]]]
        if release > 1:
            lines += [vane("--graph=g", *line.split()) for line in TIMED_COMMANDS]
        return (lines, model.parse(vane("export")), stats["edges"]), set(stats)

    def old_server():
        return start("--neighbor-index", program=old / "vane-server")

    wanted, keys = session(old / "vane", old_server())
    for client, server in [("vane", old_server()), (old / "vane", start("--neighbor-index")),
                           ("vane", start("--neighbor-index"))]:
        output, more_keys = session(client, server)
        assert output == wanted and more_keys >= keys


def test_a_load_stops_if_its_server_comes_back_as_release_1(server):
    program = programs(1) / "vane-server"
    graph = Graph([server], "g", "--directed")
    with graph.spawn("load", "-", stdin=subprocess.PIPE, stderr=subprocess.PIPE) as load:
        print("1 2", file=load.stdin, flush=True)
        eventually(lambda: server.stats(graph="g").edges == 1)
        server.stop()
        server.program = program
        server.start()
        assert "has API level 0" in load.communicate("2 3\n", timeout=60)[1]
    assert server.stats().edges == 0


def test_no_filter_is_sent_to_a_server_that_would_ignore_it():
    stats = pb.StatsResponse(shard_count=1, api_level=2, options={"times": True, "weights": True})
    with fake_server(Stats=lambda *_: stats) as old:
        for command in ["cycle 1", "top", "path 1 2 --in-time-order", *(
                f"{read} --min-weight=1" for read in ["degree 1", "neighbors 1", "common 1 2",
                                                      "path 1 2", "suggest 1", "cores", "export"])]:
            assert "has API level 2" in Graph([old], "g").run(*command.split(), status=1).stderr
        assert set(old.calls) == {"Stats"}
