"""Times, weights, expiry and retries, through `vane`."""

import subprocess
import time

import grpc
import pytest

from api import Code, pb
from fakes import fake_server
from graphs import Graph, seconds, wiki_vote
from servers import eventually


def test_insert_get_and_list(server):
    graph = Graph([server], "likes", "--directed", "--ids=text", "--times", "--weights")
    for command, output in [
            ("insert ann b --time=2024-05-01T14:00:00+02:00", "inserted\n"),
            ("insert ann b --weight=2.5", "updated\n"),
            ("insert ann b --time=1714564800", "unchanged\n"),
            ("get ann b", "true 2024-05-01T12:00:00Z 2.5\n"),
            ("get b ann", "false\n"),
            ("insert ann a --time=1714564800", "inserted\n"),
            ("insert ann c --time=1714564800.000001 --weight=-1", "inserted\n"),
            ("neighbors ann --newest --limit=2",
             "c 2024-05-01T12:00:00.000001Z -1\na 2024-05-01T12:00:00Z 1\n"),
            ("neighbors ann --since=1714564800.000001", "c 2024-05-01T12:00:00.000001Z -1\n"),
            ("neighbors c --in --until=1714564800.000001", "")]:
        assert graph(*command.split()) == output, command
    noon = "2024-05-01T12:00:00Z"
    assert graph.json("get", "ann", "b") == {"adjacent": True, "time": noon, "weight": 2.5}
    assert graph.json("neighbors", "ann", "--until=1714564800.000001", "--page-size=1") == {
        "neighbors": ["a", "b"], "times": [noon, noon], "weights": [1, 2.5], "next_page_token": ""}
    assert graph.json("insert", "ann", "b", "--weight=3") == {
        "inserted": False, "outcome": "updated"}
    before = time.time()
    graph("insert", "ann", "d")
    assert before <= seconds(graph.json("get", "ann", "d")["time"]) <= time.time()
    for bad in ["--weight=nan", "--weight=inf", "--time=03/04/2024"]:
        assert bad.split("=")[0] in graph.run("insert", "ann", "b", bad, status=2).stderr
    for command in ["insert 1 2 --time=5", "insert 1 2 --weight=5", "neighbors 1 --newest"]:
        assert "keeps no" in server.vane(*command.split(), status=1).stderr


def test_edges_that_are_too_old_are_reported(server):
    graph, now = Graph([server], "g", "--ttl=1h"), int(time.time())
    done = graph.run("insert", 1, 2, f"--time={now - 4000}")
    assert done.stdout == "too old\n" and done.stderr.startswith("vane: warning:")
    rows = f"source,target,time\n1,2,{now - 4000}\n1,3,{now - 9}\n1,3,{now}\n1,3,{now}\n"
    done = graph.run("load", "-", stdin=rows)
    assert done.stdout.startswith("1 inserted, 1 updated, 0 deleted, 1 unchanged, 1 too old")
    assert "vane: warning: 1 of the edges" in done.stderr
    counts = graph.json("load", "-", "--strict", stdin=rows, status=1)
    assert [counts[k] for k in ("updated", "unchanged", "too_old")] == [2, 1, 1]


def check_window(server, times, ttl):
    """Every edge whose deadline had passed at the start goes, and no edge goes before its own."""
    def alive():
        oldest = (time.time() - ttl) * 1e6
        return {pair: (t, None) for pair, t in times.items() if t > oldest}.items()

    def holds_no_more_than(most):
        held = server.edge_values("g").items()
        assert alive() <= held
        return held <= most

    at_start = alive()
    eventually(lambda: holds_no_more_than(at_start))
    assert len(at_start) >= server.stats(graph="g").edges >= len(alive())


def test_a_sliding_window_equals_the_model(server):
    _, pairs = wiki_vote()
    graph, ttl, times = Graph([server], "g", "--directed", "--ids=text", "--ttl=1s"), 1, {}
    expired = 0
    with graph.spawn("load", "-", stdin=subprocess.PIPE) as load:
        load.stdin.write("source,target,time\n")
        for first in range(0, len(pairs), 13_000):
            # Some of the previous step's edges come again, which prolongs their lives.
            step, now = pairs[max(first - 1000, 0):first + 13_000], time.time_ns() // 1000
            times.update((pair, now + i) for i, pair in enumerate(step))
            load.stdin.writelines(f"{u},{v},{times[u, v]}\n" for u, v in step)
            load.stdin.flush()
            last = pb.AdjacentRequest(graph="g", u_name=step[-1][0], v_name=step[-1][1])
            eventually(lambda: server.stub.Adjacent(last).adjacent or
                       time.time() > times[step[-1]] / 1e6 + ttl)
            time.sleep(0.25)
            check_window(server, times, ttl)
            expired = len(times) - server.stats(graph="g").edges
    assert load.returncode == 0 and expired > 0
    eventually(lambda: server.stats(graph="g").vertices == 0)


def test_no_expired_edge_is_served_after_a_restart(start, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    graph = Graph([server], "g", "--ttl=0")
    graph("insert", 0, 1, "--time=2999-01-01T00:00:00Z")
    deadline = time.time() + 1.5
    answer = server.stub.Update(pb.UpdateRequest(
        graph="g", u=[0] * 60_000, v=range(2, 60_002), times=[int(deadline * 1e6)] * 60_000))
    server.kill()
    assert all(answer.changed)
    time.sleep(max(0, deadline - time.time()))
    server.start(wait=False)

    def first_answer():
        server.connect()
        try:
            return server.stub.Degree(pb.DegreeRequest(graph="g", vertex=0))
        except grpc.RpcError as error:
            assert error.code() == Code.UNAVAILABLE

    assert eventually(first_answer).degree == 1
    server.await_serving()


@pytest.mark.parametrize("command", [("insert", 1, 2, "--time=100"), ("load", "-")])
@pytest.mark.parametrize("meanwhile", [("delete", 1, 2), ("insert", 1, 2, "--time=200")])
def test_a_retry_undoes_nothing(server, command, meanwhile):
    """A write is applied, its answer is lost, and another client writes before the retry."""
    graph, tries = Graph([server], "g", "--times"), []

    def relay(call, request, context):
        answer = call(request)
        if not tries:
            graph(*meanwhile)
            tries.append(server.edge_values("g"))
            context.abort(Code.UNAVAILABLE, "the answer was lost")
        tries.append(server.edge_values("g"))
        return answer

    with fake_server(
            Stats=lambda request, _: server.stub.Stats(request),
            InsertEdge=lambda request, context: relay(server.stub.InsertEdge, request, context),
            StreamUpdates=lambda requests, context: (
                relay(server.stub.Update, request, context) for request in requests)) as proxy:
        Graph([proxy], "g")(*command, stdin="source,target,time\n1,2,1970-01-01T00:01:40Z\n")
    assert tries == 2 * [{} if meanwhile[0] == "delete" else {(1, 2): (200_000_000, None)}]
