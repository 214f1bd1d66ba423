"""Named graphs on two shards of two replicas each."""

import contextlib
import random
import subprocess

import pytest

import model
from graphs import Graph, Mirror, wiki_vote
from jetstream import JetStream
from servers import Server, eventually


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        nats = stack.enter_context(
            contextlib.closing(JetStream(tmp_path_factory.mktemp("nats"), nodes=1)))
        yield [[stack.enter_context(contextlib.closing(Server(
            f"--journal={nats.urls}", "--replicas=1", f"--shard={index}/2")))
            for _ in range(2)] for index in range(2)]


def test_wiki_vote_on_every_replica(shards):
    file, edges = wiki_vote()
    first, second = zip(*shards)
    graph = Graph(first + second, "votes", "--directed", "--ids=text")
    assert graph.json("load", file)["inserted"] == 103_689
    revisions = [server.stats().revision for server in first]
    for server in first:
        server.kill()
    of_one = sorted(u for u, v in edges if v == "4037")
    assert graph("neighbors", "4037", "--in", "--page-size=100",
                 "--min-revision=" + ",".join(map(str, revisions))).split() == of_one
    for server in first:
        server.start()
    for servers in [first, second]:
        model.check_neighbors(servers, "votes", edges, revisions)


def test_a_watcher_mirrors_a_graph_through_failovers(shards):
    first, second = zip(*shards)
    graph = Graph(first + second, "mirrored", "--directed", "--ids=text")
    rng, edges = random.Random(6), {}
    with Mirror(graph) as mirror:
        with graph.spawn("load", "-", "--batch-size=50", stdin=subprocess.PIPE) as load:
            load.stdin.write("# 0 0\n")
            for victim in [*first, *second]:
                seen = len(mirror.changes)
                load.stdin.write(model.random_lines(rng, edges, 6000))
                load.stdin.flush()
                mirror.wait(lambda: len(mirror.changes) > seen)
                victim.kill()
                load.stdin.write(model.random_lines(rng, edges, 1000))
                load.stdin.flush()
                mirror.wait(lambda: mirror.edges == edges)
                victim.start()
                eventually(victim.serving)
        assert load.returncode == 0
    eventually(lambda: graph.export()[0] == set(edges))
