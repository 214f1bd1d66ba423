"""`vane copy` of graphs with rules for repeats, an event clock or two kinds of id."""

import time

import pytest

from graphs import Graph
from servers import eventually
from test_cli_writes import load, rows
from test_copy import Follower, copy

KINDS = {"latest": ["--repeats=latest"], "add": ["--repeats=add", "--times"],
         "keep": ["--repeats=keep"], "bipartite": ["--bipartite", "--times"],
         "window": ["--repeats=keep", "--clock=events", "--ttl=30d"]}


@pytest.fixture
def target(start):
    return [start(f"--shard={i}/2") for i in range(2)]


def events(day):
    return [f"1 {i % 5} {10 + i % 7} 2017-03-{day + i % 3:02} {i % 4}" for i in range(100)] + [
        f"0 {day % 5} 10 2017-03-{day + 2:02}"]


def assert_equal(source, target, names):
    for name in names:
        assert rows(Graph(target, name)) == rows(Graph([source], name)) != []
    copy([source], target, "--verify")


def test_each_kind_is_copied_again_and_followed(server, target):
    graphs = [Graph([server], name, "--directed", "--weights", *flags)
              for name, flags in KINDS.items()]
    for graph in graphs:
        load(graph, events(1))
    for _ in range(2):
        copy([server], target)
        assert_equal(server, target, KINDS)
    with Follower([server], target) as follower:
        for graph in graphs:
            load(graph, events(7) + events(3))
        Graph([server], "bipartite")("insert", 4, 4)
        follower.finish()
    assert_equal(server, target, KINDS)


def test_tombstones_are_copied_at_the_start_and_the_end(server, target):
    graph = Graph([server], "g", "--repeats=latest")
    load(graph, ["0 1 2 500", "1 5 6 100"])
    with Follower([server], target) as follower:
        assert Graph(target, "g")("insert", 1, 2, "--time=400") == "unchanged\n"
        load(graph, ["0 3 4 500", "0 5 6 500"])
        follower.finish()
    late = load(Graph(target, "g"), ["1 3 4 400", "1 5 6 400", "1 1 2 501"])
    assert (late["unchanged"], late["inserted"]) == (2, 1)


def test_an_event_that_expires_leaves_the_others_of_its_pair(server, target):
    graph = Graph([server], "g", "--directed", "--repeats=keep", "--ttl=1h")
    with Follower([server], target) as follower:
        load(graph, [f"1 1 2 {time.time() - 3598:.3f}", "1 1 2"])
        eventually(lambda: len(rows(graph)) == 1)
        follower.finish()
    eventually(lambda: rows(Graph(target, "g")) == rows(graph))


def test_verify_tells_events_apart(server, start):
    other = start()
    for side, first in [(server, "2017-01-01"), (other, "2017-01-02")]:
        graph = Graph([side], "g", "--repeats=keep", "--clock=events", "--ttl=30d")
        load(graph, [f"1 1 2 {first}", "1 1 2 2017-01-03"])
    assert "1 edges only in the source" in copy([server], [other], "--verify", status=1).stdout
    assert "--overwrite" in copy([server], [other], status=1).stderr
    copy([server], [other], "--overwrite")
    copy([server], [other], "--verify")


def test_a_new_ttl_and_a_swap_are_followed(server, target):
    live = Graph([server], "live", "--directed", "--ttl=1h")
    rebuilt = Graph([server], "rebuilt", "--directed", "--ids=text", "--repeats=add")
    load(rebuilt, ["1 a b 2", "1 a b 3"])
    with Follower([server], target) as follower:
        live("graph", "alter", "live", "--ttl=none")
        live("insert", 1, 2, "--time=2001-01-01")
        follower.wait(lambda: "2001" in Graph(target, "live")("export"))
        live("graph", "swap", "live", "rebuilt")
        live("insert", "a", "b")
        follower.finish()
    assert_equal(server, target, ["live", "rebuilt"])
    assert rows(Graph(target, "live")) == ["a b 6"]
