"""Density ranks, their groups and their rises, through real servers and every client."""

import contextlib
import itertools
import json
import random
import signal
import subprocess
import threading

import grpc
import networkx as nx
import pytest

from api import MODULES, fails, pb
from fakes import fake_server
from graphs import Graph
from jetstream import JetStream
from programs import run
from python_package import vane
from servers import Server, eventually

ranks_pb, ranks_rpc = MODULES["ranks_pb2"], MODULES["ranks_pb2_grpc"]
Code = grpc.StatusCode


def ranks_by_flow(edges):
    """A vertex has at least rank k if the source reaches it after a maximum flow at k - 1."""
    ranks, network = {}, nx.DiGraph()
    for edge in edges:
        network.add_edge("source", ("edge", edge), capacity=1)
        network.add_edges_from((("edge", edge), ("vertex", end)) for end in edge)
    for k in itertools.count(1):
        network.add_edges_from(((("vertex", end), "sink") for edge in edges for end in edge),
                               capacity=k - 1)
        residual = nx.flow.preflow_push(network, "source", "sink")
        unused = nx.DiGraph((u, v) for u, v, arc in residual.edges(data=True)
                            if arc["flow"] < arc["capacity"])
        unused.add_node("source")
        reached = [node[1] for node in nx.descendants(unused, "source") if node[0] == "vertex"]
        if not reached:
            return ranks
        ranks |= dict.fromkeys(reached, k)


def groups_of(edges, ranks, before=None):
    """As (rank, edges, ids), densest first."""
    risen = {v for v in ranks if ranks[v] > (before or {}).get(v, 0)}
    graph = nx.Graph((u, v) for u, v in edges if {u, v} <= risen and ranks[u] == ranks[v])
    cores = [nx.k_core(graph.subgraph(part)) for part in nx.connected_components(graph)]
    groups = [(ranks[min(part)], core.subgraph(part).size(), sorted(part))
              for core in cores for part in nx.connected_components(core)]
    return sorted(groups, key=lambda group: (-group[1] / len(group[2]), group[2]))


def lines(edges, prefix=""):
    return "".join(f"{prefix}{u} {v}\n" for u, v in edges)


def clique(first, size):
    return list(itertools.combinations(range(first, first + size), 2))


def listed_ranks(graph, *flags):
    return {int(v): int(rank) for v, rank in map(str.split, graph("ranks", *flags).splitlines())}


def random_edges(seed, vertices=40, count=150):
    rng = random.Random(seed)
    pairs = (sorted(rng.randrange(1 + rng.randrange(vertices)) for _ in "uv") for _ in range(count))
    return sorted({(u, v) for u, v in pairs if u != v})


def load(graph, edges):
    graph("load", "-", "--format=edgelist", stdin=lines(edges))


class Alerts:
    """Follows `vane watch --rises --json`."""

    def __init__(self, graph, *flags):
        self.process = graph.spawn("watch", "--rises", "--json", *flags, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE)
        if not any(flag.startswith("--from") for flag in flags):
            assert "watching for rises" in self.process.stderr.readline()
        self.seen = []
        self.thread = threading.Thread(
            target=lambda: [self.seen.append(json.loads(line)) for line in self.process.stdout])
        self.thread.start()

    def wait(self, count):
        eventually(lambda: len(self.seen) >= count or self.process.poll() is not None)
        return self.seen

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.thread.join()
        self.process.communicate()


def test_ranks_and_groups_equal_maximum_flow(server):
    graph, edges = Graph([server], "g", "--ranks"), random_edges(1) + clique(100, 7)
    load(graph, edges)
    ranks = ranks_by_flow(edges)
    assert listed_ranks(graph) == ranks and len(set(ranks.values())) > 2
    assert listed_ranks(graph, "--min=3") == {v: rank for v, rank in ranks.items() if rank >= 3}
    assert graph("rank", 100, 999, 0) == f"3\n0\n{ranks[0]}\n"
    assert graph.json("rank", 100) == {"id": "100", "rank": 3}
    groups = groups_of(edges, ranks)
    assert [(g["rank"], g["edges"], list(map(int, g["ids"])))
            for g in graph.json("groups")["groups"]] == groups
    assert graph("groups", "--min-density=3", "--max-size=7") == lines(
        (1, v) for v in range(100, 107))
    assert graph.json("stats")["max_out_degree"] == max(ranks.values())
    assert set(map(int, graph("densest").split())) == {
        v for v in ranks if ranks[v] == max(ranks.values())}


@pytest.mark.parametrize("kind", ["--directed", "--bipartite"])
def test_a_vertex_has_a_rank_on_each_side(server, kind):
    graph = Graph([server], "g", "--ranks", kind, "--ids=text", "--no-neighbor-index")
    load(graph, [*itertools.product("abcde", "vwxyz"), ("v", "a")])
    assert graph("rank", "a", "v") == "3\n1\n" and graph("rank", "a", "v", "--in") == "1\n3\n"
    assert graph("ranks", "--in") == "v 3\nw 3\nx 3\ny 3\nz 3\na 1\n"
    assert graph.json("groups", "--min-density=1")["groups"] == [{
        "rank": 3, "edges": 25, "density": 2.5, "ids": list("abcdevwxyz"),
        "sources": list("abcde"), "targets": list("vwxyz")}]
    assert graph("groups").splitlines()[-2:] == (
        ["2 a", "2 v"] if kind == "--directed" else ["2 v source", "2 a target"])


def test_rises_are_the_difference_of_ranks_live_and_replayed(server, connect):
    g, rng = connect(server).create_graph("g", ranks=True), random.Random(2)
    edges, ranks, expected = set(), {}, []
    (created,) = g.revisions()
    with g.watch_rises() as live, Alerts(Graph([server], "g"), "--min-density=1.2") as printed:
        for step in range(25):
            gone = rng.sample(sorted(edges), len(edges) // 8)
            new = random_edges(step, 25, 14)
            g.update_many(*zip(*gone + new), remove=[True] * len(gone) + [False] * len(new))
            edges, before = edges - set(gone) | set(new), ranks
            ranks = ranks_by_flow(edges)
            expected += [(*g.revisions(), *group) for group in groups_of(edges, ranks, before)]

        def take(feed, count):
            return [(r.revision, r.rank, r.edges, r.vertices)
                    for r in itertools.islice(feed, count)]

        assert take(live, len(expected)) == expected and live.revisions == (expected[-1][0],)
        dense = [rise for rise in expected if rise[2] / len(rise[3]) >= 1.2]
        assert 0 < len(dense) < len(expected)
        assert [(r["revision"], r["rank"], r["edges"], list(map(int, r["ids"])))
                for r in printed.wait(len(dense))] == dense
    for after in [created, created + 12]:
        later = [rise for rise in expected if rise[0] > after]
        with g.watch_rises(after) as replayed:
            assert take(replayed, len(later)) == later
    assert dict(zip(*(column.tolist() for column in g.ranks()))) == ranks
    assert g.rank_many(list(ranks)).tolist() == list(ranks.values()) and g.rank(99) == 0
    assert [(x.rank, x.edges, x.vertices) for x in g.groups()] == groups_of(edges, ranks)


@pytest.mark.parametrize("repeats", ["keep", "latest"])
def test_rises_in_a_window_of_repeated_directed_pairs(server, repeats):
    with vane.connect(server.address) as client:
        g = client.create_graph("g", ranks=True, directed=True, repeats=repeats, ttl=6,
                                clock="events")
        rng, ranks, expected = random.Random(7), {}, []
        with g.watch_rises() as live:
            for step in range(20):
                pairs = [rng.sample(range(9), 2) for _ in range(8)]
                g.insert_many(*zip(*pairs), times=[1000 + step] * len(pairs))
                for delete in [False, True] if step % 5 == 4 else [False]:
                    if delete:
                        g.delete_vertex(rng.randrange(9))
                    rows = g.export()
                    edges = {(2 * u, 2 * v + 1) for u, v in zip(rows.u.tolist(), rows.v.tolist())}
                    before, ranks = ranks, ranks_by_flow(edges)
                    expected += [(*g.revisions(), *group)
                                 for group in groups_of(edges, ranks, before)]
            assert len(expected) > 10
            with g.watch_rises(1) as replayed:
                for feed in [live, replayed]:
                    assert [(r.revision, r.rank, r.edges,
                             sorted([2 * u for u in r.sources] + [2 * v + 1 for v in r.targets]))
                            for r in itertools.islice(feed, len(expected))] == expected


def test_a_group_larger_than_a_message_comes_whole(server, connect):
    g = connect(server).create_graph("g", ranks=True, text_ids=True)
    names = [f"{i:04}".ljust(200, "x") for i in range(1500)]
    with g.watch_rises() as feed, Alerts(Graph([server], "g")) as printed:
        g.insert_many(names, names[1:] + names[:1])
        assert next(feed)[:3] == g.groups()[0][:3] == (names, 1, 1500)
        assert printed.wait(1)[0]["ids"] == names
    assert Graph([server], "g").json("groups")["groups"][0]["ids"] == names
    assert sorted(g.ranks().vertices) == names


def test_expiry_deletion_and_transactions_move_ranks(server):
    graph = Graph([server], "g", "--ranks", "--repeats=keep", "--ttl=100s", "--clock=events")
    with Alerts(graph, "--min-density=2") as alerts:
        graph("transact", "-", stdin=json.dumps({"writes": [
            {"graph": "g", "u": str(u), "v": str(v), "time": f"2024-01-01T00:00:{10 * v:02}Z"}
            for u, v in clique(0, 6)]}))
        assert [(alert["rank"], alert["edges"]) for alert in alerts.wait(1)] == [(3, 15)]
    graph("delete-vertex", 5)
    assert graph("rank", 0, 5) == "2\n0\n"
    graph("insert", 7, 8, "--time=2024-01-01T00:02:15Z")
    assert graph("rank", 0, 4) == "1\n1\n"


def test_ranks_and_a_watcher_survive_restarts_backups_and_copies(start, tmp_path):
    server = start(f"--data-dir={tmp_path}/data", "--snapshot-after=1")
    graph, edges = Graph([server], "g", "--ranks", "--times"), random_edges(3)
    load(graph, edges)
    with Alerts(graph, "--max-size=6", "--min-density=2.5") as alerts:
        for ring, stop in enumerate([server.kill, server.stop], 1):
            # The ring forms while the watcher cannot come back.
            alerts.process.send_signal(signal.SIGSTOP)
            stop()
            server.start()
            graph("transact", "-", stdin=json.dumps({"writes": [
                {"graph": "g", "u": str(u), "v": str(v)} for u, v in clique(100 * ring, 6)]}))
            edges += clique(100 * ring, 6)
            alerts.process.send_signal(signal.SIGCONT)
            assert [alert["ids"][0] for alert in alerts.wait(ring)] == ["100", "200"][:ring]
    run("vane-server", f"--data-dir={tmp_path}/data", f"--backup={tmp_path}/backup")
    restored, copied = start(f"--data-dir={tmp_path}/backup"), start()
    server.vane("copy", f"--to={copied.address}")
    ranks = ranks_by_flow(edges)
    for one in [server, restored, copied]:
        assert listed_ranks(Graph([one], "g")) == ranks


def test_replicas_give_the_same_rises_through_a_failover(tmp_path):
    with contextlib.ExitStack() as stack:
        nats = stack.enter_context(contextlib.closing(JetStream(tmp_path, nodes=1, sync=False)))
        first, second = (stack.enter_context(contextlib.closing(
            Server(f"--journal={nats.urls}", "--replicas=1"))) for _ in range(2))
        both = Graph([first, second], "g", "--ranks")
        created = first.stats().revision
        live = stack.enter_context(Alerts(both))
        load(both, random_edges(4))
        live.wait(1)
        first.kill()
        load(both, random_edges(5))
        both("insert", 500, 501)
        eventually(lambda: live.seen[-1]["ids"] == ["500", "501"])
        first.start()
        for server in [first, second]:
            with Alerts(Graph([server], "g"), f"--from={created}") as replayed:
                assert replayed.wait(len(live.seen)) == live.seen


def test_a_feed_that_would_have_a_gap_is_refused(start):
    server = start("--watch-history=4KiB")
    graph = Graph([server], "g", "--ranks")
    assert "before the graph was created" in graph.run("watch", "--rises", "--from=0",
                                                       status=1).stderr
    load(graph, ((v, v + 1) for v in range(5000)))
    assert "can no longer be given" in graph.run("watch", "--rises", "--from=1", status=1).stderr
    Graph([server], "other", "--ranks")
    for command, words in [(["swap", "g", "other"], "swapped"), (["drop", "g"], "dropped")]:
        with Alerts(graph) as alerts:
            server.vane("graph", *command)
            assert alerts.process.wait(60) == 1 and words in alerts.process.stderr.read()


def test_refusals(start, server, connect):
    stub = ranks_rpc.RanksStub(server.channel)
    graph = Graph([server], "g", "--ranks")
    shards = [start(f"--shard={i}/2", "--algorithm=egalitarian") for i in range(2)]
    for command in [["rank", 1], ["ranks"], ["groups"], ["watch", "--rises"]]:
        assert "--ranks" in server.vane(*command, status=1).stderr
        assert "fragment" in Graph(shards, "default").run(*command, status=1).stderr
    assert "fragment" in Graph(shards, "g").run("graph", "create", "g", "--ranks", status=1).stderr
    for wrong in [["graph", "create", "h", "--ranks", "--algorithm=naive"],
                  ["watch", "--max-size=3"], ["watch", "--rises", "--from=1,2"]]:
        graph.run(*wrong, status=2)
    for ids, reason in [(["x"], "WRONG_ID_KIND"), (["1"] * 65537, "BATCH_TOO_LARGE")]:
        fails(lambda: stub.GetRanks(ranks_pb.GetRanksRequest(graph="g", ids=ids)),
              Code.INVALID_ARGUMENT, reason)
    assert stub.GetRanks(ranks_pb.GetRanksRequest(graph="g", ids=["1"] * 65536)).ranks[-1] == 0
    fails(lambda: next(stub.WatchRises(ranks_pb.WatchRisesRequest(
        graph="g", min_density=float("nan")))), Code.INVALID_ARGUMENT, "BAD_VALUE")
    with pytest.raises(vane.errors.WrongShardError, match="fragment"):
        connect(*shards).groups()
    with pytest.raises(vane.errors.BadValueError):
        connect(server).create_graph("h", ranks=True, algorithm="naive")


def test_nothing_about_ranks_is_sent_to_an_older_server():
    with fake_server(Stats=lambda *_: pb.StatsResponse(api_level=2, shard_count=1)) as old:
        for command in [["graph", "create", "g", "--ranks"], ["rank", 1], ["groups"],
                        ["watch", "--rises"]]:
            assert "API level 2" in Graph([old], "default").run(*command, status=1).stderr
        assert set(old.calls) == {"Stats"}


def test_room_is_kept_for_the_lists_that_the_first_delete_builds(start, connect):
    limit, rng = 4 << 20, random.Random(1)
    server = start(f"--max-memory={limit}")
    g = connect(server).create_graph("g", ranks=True, neighbor_index=False)
    g.insert(1, 2)
    with pytest.raises(vane.errors.MemoryLimitError):
        while True:
            g.insert_many([(rng.randrange(20000), rng.randrange(20000, 40000))
                           for _ in range(5000)])
    assert g.delete(1, 2)
    assert 0.7 * limit < server.stats(graph="g", settle=True).memory_bytes < 1.1 * limit
