"""The CLI's transactions, rules for repeats and housekeeping, on one server and on shards."""

import itertools
import json
import random
import subprocess

import grpc
import pytest

from api import pb
from fakes import fake_server
from graphs import Graph

NAMES = ["--directed", "--ids=text"]


@pytest.fixture(params=[1, 3], ids=["one", "shards"])
def servers(request, start):
    return [start(f"--shard={i}/{request.param}") for i in range(request.param)]


def transact(graph, transaction, **options):
    return graph.run("transact", "-", "--json", stdin=json.dumps(transaction), **options)


def load(graph, lines, form="seq"):
    return graph.json("load", "-", f"--format={form}", stdin="".join(f"{x}\n" for x in lines))


def rows(graph):
    return sorted(line for line in graph("export").splitlines() if line[0] != "#")


def test_a_failed_condition_is_an_answer(servers):
    follows, blocks = Graph(servers, "follows", *NAMES, "--times"), Graph(servers, "blocks", *NAMES)
    condition = {"graph": "blocks", "u": "7", "v": "ann", "present": False}
    follow = {"require": [{"u": "ann", "v": 7, "present": False}, condition],
              "writes": [{"u": "ann", "v": 7, "time": "2024-05-01T09:00:00Z"}]}
    assert json.loads(transact(follows, follow).stdout) == {
        "applied": True, "failed": None, "outcomes": ["inserted"]}
    assert follows("get", "ann", 7) == "true 2024-05-01T09:00:00Z\n"
    assert blocks("transact", "-", stdin=json.dumps({"writes": [
        {"u": "7", "v": "ann"}, {"graph": "follows", "u": "ann", "v": "7", "delete": True}]})
    ) == "applied: inserted, deleted\n"
    assert json.loads(transact(follows, follow).stdout) == {
        "applied": False, "failed": 1, "condition": condition, "outcomes": []}
    assert follows("transact", "-", stdin=json.dumps(follow)).startswith("not applied: condition 1")
    assert rows(follows) == []


def test_degrees_and_paths_need_one_server(servers):
    tasks = Graph(servers, "tasks", "--directed")
    load(tasks, ["1 1 2", "1 2 3"])
    for transaction, failed in [
            ({"require": [{"u": 1, "v": 3, "path": False, "max_hops": 2}]}, 0),
            ({"require": [{"u": 3, "degree_below": 1},
                          {"u": 3, "degree_below": 1, "incoming": True}]}, 1),
            ({"writes": [{"u": 0, "v": v} for v in range(1, 20)]}, None)]:
        if len(servers) == 1:
            assert json.loads(transact(tasks, transaction).stdout)["failed"] == failed
        else:
            assert "needs several shards" in transact(tasks, transaction, status=1).stderr
            assert len(rows(tasks)) == 2


@pytest.mark.parametrize("text, error", [
    ("", "not JSON"), ("[]", "expected an object"), ('{"write": []}', 'unknown key "write"'),
    ('{"writes": {}}', "writes: expected an array"), ("[" * 10**5, "nested too deeply"),
    ('{"writes": [], "writes": []}', 'key "writes" twice'),
    ('{"writes": [{"u": 1}]}', 'writes[0]: the key "v" is missing'),
    ('{"writes": [{"u": 1, "v": 2, "remove": true}]}', 'writes[0]: unknown key "remove"'),
    ('{"writes": [{"u": 1, "v": 2}, {"u": 1.5, "v": 2}]}', "writes[1].u: expected"),
    ('{"writes": [{"u": 1, "v": 18446744073709551616}]}', "writes[0].v: expected"),
    ('{"writes": [{"u": 1, "v": 2, "time": "noon"}]}', "writes[0].time: "),
    ('{"require": [{"u": 1, "v": 2, "present": "no"}]}', "require[0].present: expected true"),
    ('{"require": [{"u": 1, "degree_below": -1}]}', "require[0].degree_below: expected"),
], ids=lambda value: value[:30])
def test_a_bad_transaction_is_named_and_not_sent(text, error):
    with fake_server() as fake:
        assert error in Graph([fake], "g").run("transact", "-", stdin=text, status=1).stderr
        assert fake.calls == []


def test_nothing_new_is_sent_to_a_release_2_server():
    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_count=1, api_level=2)) as old:
        for command in ["graph create g --repeats=add", "graph create g --bipartite",
                        "graph create g --clock=events", "graph alter g --ttl=1h", "graph swap g h",
                        "delete 1 2 --time=5", "delete-vertex 1 2", "delete-vertex 1 --in",
                        "delete-vertex 1 --out --in-steps", "transact -"]:
            error = Graph([old], "g").run(*command.split(), stdin="{}", status=1).stderr
            assert f"{old.address} has API level 2" in error
        assert set(old.calls) == {"Stats"}


def test_a_retry_is_the_same_request():
    tries = []

    def stream(requests, context):
        for request in requests:
            tries.append(request)
            if len(tries) == 2:
                context.abort(grpc.StatusCode.UNAVAILABLE, "the answer is lost")
            yield pb.UpdateResponse(changed=[True], revision=10 + len(tries))

    stats = pb.StatsResponse(shard_count=1, api_level=3, revision=10)
    with fake_server(Stats=lambda *_: stats, StreamUpdates=stream) as fake:
        # A replica may be behind what was acknowledged, which a lone server may not.
        stats.journal = "jetstream"
        Graph([fake], "g")("load", "-", "--batch-size=1", stdin="1 2\n3 4\n")
    first, lost, again = (request.write_id for request in tries)
    assert [list(request.u) for request in tries] == [[1], [3], [3]]
    assert (first.first_try, lost.first_try, again.first_try) == (True, True, False)
    assert again.request == lost.request == first.request + 1 == again.answered + 1
    assert again.sequence > lost.sequence >= lost.request
    assert again.known_revision == lost.known_revision >= 10


def test_options_are_shown(server):
    graph = Graph([server], "g", "--repeats=latest", "--grace=2h", "--clock=events", "--bipartite")
    kind = "bipartite, number ids, times, event clock, repeats latest, grace 2h"
    assert kind in graph("graph", "list") and kind in graph("stats")
    options = graph.json("stats")["options"]
    assert [options[key] for key in ("repeats", "grace_micros", "event_clock", "bipartite")] == [
        "latest", 7200 * 10**6, True, True]
    assert "--repeats=latest" in graph.run("graph", "create", "h", "--grace=1h", status=2).stderr


def test_under_latest_any_order_of_a_file_gives_one_graph(servers):
    rng = random.Random(5)
    events = [(time, rng.randrange(2), rng.randrange(6), 10 + rng.randrange(6))
              for time in range(1, 200)]
    last = {(u, v): insert for _, insert, u, v in events}
    for name in "ab":
        graph = Graph(servers, name, "--directed", "--repeats=latest")
        given = rng.sample(events * 2, 2 * len(events))
        load(graph, (f"{insert} {u} {v} {time}" for time, insert, u, v in given))
        assert {tuple(map(int, row.split()[:2])) for row in rows(graph)} == {
            pair for pair, insert in last.items() if insert}


def test_a_delete_without_a_time_happens_now(servers):
    graph = Graph(servers, "g", "--repeats=latest")
    assert load(graph, ["1 1 2 2024-05-01", "0 1 2", "1 3 4 2024-05-01", "0 3 4 2024-04-01",
                        "1 1 2 2024-06-01"])["deleted"] == 1
    assert [graph("delete", 3, 4, f"--time={day}") for day in ("2024-04-30", "2024-05-01")] == [
        "unchanged\n", "deleted\n"]
    assert rows(graph) == []


@pytest.mark.parametrize("form, lines", [
    ("edgelist", ["1 2", "2 3"]), ("metis", ["3 2", "2", "1 3", "2"]),
    ("adjlist", ["1 2", "2 1 3", "3 2"]), ("adjlist", ["1 2", "3 2"]),
    ("dimacs", ["p edge 3 4", "e 1 2", "e 2 1", "e 2 3", "e 3 2"])])
def test_an_undirected_file_counts_each_edge_once(server, form, lines):
    graph = Graph([server], "g", "--repeats=add")
    load(graph, lines, form)
    assert graph("neighbors", 2) == "1 1\n3 1\n"


def test_events_page_and_load_back(servers, tmp_path):
    flags = ["--directed", "--weights", "--repeats=keep"]
    graph, again = Graph(servers, "g", *flags), Graph(servers, "again", *flags)
    events = list(itertools.product([2, 1], range(1, 5), [1, 2, 2, 3]))
    load(graph, (f"1 0 {v} 2024-05-0{day} {weight}" for day, v, weight in reversed(events)))
    assert graph.json("get", 0, 1) == {
        "adjacent": True, "time": "2024-05-02T00:00:00Z", "weight": 16, "count": 8}
    for size in [1, 2, 3, 5, 100]:
        assert graph("neighbors", 0, "--newest", f"--page-size={size}").splitlines() == [
            f"{v} 2024-05-0{day}T00:00:00Z {weight}" for day, v, weight in events]
    graph("export", tmp_path / "events.csv")
    assert "warning" not in again.run("load", tmp_path / "events.csv").stderr
    assert rows(again) == rows(graph) and len(rows(graph)) == len(events)


def test_load_warns_once_of_a_pair_with_other_values(servers):
    graph = Graph(servers, "g", "--weights")

    def warnings(text):
        done = graph.run("load", "-", stdin="source,target,weight\n" + text)
        return done.stderr.count("--repeats")

    assert warnings("1,2,5\n2,1,6\n3,4,1\n3,4,2\n") == 1
    assert warnings("1,2,7\n3,4,7\n4,3,7\n") == 0
    assert warnings("1,2,7\n2,1,8\n1,2,9\n") == 1


def test_a_deadline_that_has_passed_ends_an_edge(server):
    graph = Graph([server], "g", "--ttl=0")
    load(graph, ["1 1 2 2999-01-01", "1 3 4 2999-01-01"])
    assert graph("insert", 1, 2, "--time=2020-01-01") == "expired\n"
    counts = load(graph, ["1 3 4 2020-01-01"])
    assert (counts["expired"], counts["unchanged"], rows(graph)) == (1, 0, [])


def test_vertices_are_deleted_by_side(servers):
    graph = Graph(servers, "g", "--directed")
    load(graph, (f"1 {u} {v}" for u, v in itertools.permutations(range(6), 2)))
    assert graph("delete-vertex", 0, 1, "--out") == "10\n"
    assert graph("delete-vertex", 0, 1, "--in", "--in-steps") == "8\n"
    assert "line 2" in graph.run("delete-vertex", "--stdin", stdin="2\nx\n", status=1).stderr
    many = "".join(f"{i}\n" for i in [2, *range(100, 70000), 3])
    assert graph.json("delete-vertex", "--stdin", stdin=many) == {"deleted_edges": 10}
    assert rows(graph) == ["4 5", "5 4"]


def test_a_ttl_is_changed_and_removed(servers):
    graph = Graph(servers, "g", "--times")
    load(graph, (f"1 0 {v} 2001-01-01" for v in range(1, 9)))
    assert graph("graph", "alter", "g", "--ttl=1d") == "altered\n"
    assert graph("insert", 1, 2, "--time=2001-01-01") == "too old\n"
    assert graph.json("graph", "alter", "g", "--ttl=none") == {"altered": True}
    assert not any(s.stats(graph="g").options.HasField("ttl_micros") for s in servers)
    assert graph("insert", 1, 2, "--time=2001-01-01") == "inserted\n"
    assert "none" in graph.run("graph", "alter", "g", "--ttl=never", status=2).stderr


def test_a_swap_ends_a_watch_and_is_refused_on_shards(servers):
    live, rebuilt = Graph(servers, "live", "--directed"), Graph(servers, "rebuilt", *NAMES)
    rebuilt("insert", "a", "b")
    if len(servers) > 1:
        assert "shards" in live.run("graph", "swap", "live", "rebuilt", status=1).stderr
        return
    with live.spawn("watch", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as watch:
        assert watch.stdout.readline().startswith("# revision")
        assert live("graph", "swap", "live", "rebuilt") == "swapped\n"
        assert "live was swapped" in watch.communicate(timeout=60)[1] and watch.returncode == 1
    assert (rows(live), rows(rebuilt)) == (["a b"], [])


def test_a_bipartite_graph_keeps_its_kinds_apart(servers, tmp_path):
    graph = Graph(servers, "g", "--bipartite")
    pairs = ["user,post", "7,7", "7,8", "8,7", "8,8", "9,1"]
    counts = load(graph, pairs, "csv")
    assert (counts["inserted"], counts["self_loops"]) == (5, 0)
    assert graph("query", "-", stdin="7 7\n9 9\n") == "7 7 true\n9 9 false\n"
    assert graph("common-neighbors", 7, 8, "--count") == "2\n"
    assert graph("cores").splitlines() == [
        "7 2 source", "8 2 source", "9 1 source", "1 1 target", "7 2 target", "8 2 target"]
    assert graph.json("components") == {
        "vertices": [7, 8, 9, 1, 7, 8], "lowest": [7, 7, 9, 9, 7, 7],
        "targets": [False] * 3 + [True] * 3}
    ring = graph("densest", "--exact")
    assert ring == "7 source\n8 source\n7 target\n8 target\n"
    assert graph.json("densest", "--top=2")["groups"][1] == {
        "vertices": [9, 1], "targets": [False, True], "edges": 1, "density": 0.5}
    assert set(graph.json("densest")["targets"]) == {False, True}
    assert graph("draw", "-", stdin=ring).count(" -> ") == 4
    assert '"source 9" -> "target 1"' in graph("draw", 1, "--in")
    for question in ["path 7 8", "suggest 7", "triangles 7", "delete-vertex 7"]:
        assert "bipartite" in graph.run(*question.split(), status=1).stderr

    again = Graph(servers, "again", "--bipartite")
    graph("export", tmp_path / "likes.tsv")
    again("load", tmp_path / "likes.tsv", "--strict", "--bipartite")
    assert rows(again) == rows(graph)
    assert graph("delete-vertex", 7, "--in") == "2\n"
    assert graph("insert", 1, 1) == "inserted\n"
    assert rows(graph) == ["1 1", "7 8", "8 8", "9 1"]
