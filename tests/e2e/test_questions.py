"""Questions through the CLI, against igraph, on each kind of graph and of deployment."""

import collections
import contextlib
import itertools
import random

import igraph
import pytest

from graphs import Graph
from jetstream import JetStream
from programs import real_graphs


class Oracle:
    """igraph's answers about the exported edges."""

    def __init__(self, graph, directed=False, parse=int):
        self.graph, self.json, self.parse = graph, graph.json, parse
        pairs = [tuple(map(parse, row[:2])) for row in graph.export()[0]]
        self.ids = sorted({v for pair in pairs for v in pair})
        self.index = {v: i for i, v in enumerate(self.ids)}
        self.given = igraph.Graph([[self.index[v] for v in pair] for pair in pairs],
                                  directed=directed)
        self.plain = self.given.as_undirected()

    def rows(self, *command):
        return [tuple(map(self.parse, line.split()))
                for line in self.graph(*command).splitlines()]

    def check_whole_graph(self):
        assert self.json("triangles") == {"triangles": len(self.plain.list_triangles())}
        assert self.rows("cores") == [(v, self.parse(core))
                                      for v, core in zip(self.ids, self.plain.coreness())]
        assert self.rows("components") == sorted(
            (self.ids[v], self.ids[part[0]])
            for part in self.plain.connected_components() for v in part)
        densest = self.json("densest", "--exact")
        check_densest(self.plain, [self.index[v] for v in densest["vertices"]], densest["edges"])
        return densest

    def check_local(self, u, v):
        a, b, graph = self.ids[u], self.ids[v], self.given
        path = [self.index[w] for w, in self.rows("path", a, b, "--max-hops=1000")]
        if (hops := graph.distances(u, v)[0][0]) == float("inf"):
            assert path == []
        else:
            assert (path[0], path[-1], len(path)) == (u, v, hops + 1)
            assert all(y in graph.successors(x) for x, y in itertools.pairwise(path))

        own = set(graph.successors(u))
        counts = collections.Counter(w for x in own for w in graph.successors(x)
                                     if w != u and w not in own)
        best = sorted(counts, key=lambda w: (-counts[w], w))[:10]
        assert self.rows("suggest", a) == [(self.ids[w], self.parse(counts[w])) for w in best]

        near = best[0] if best else v
        for flags, side in [([], graph.successors), (["--in"], graph.predecessors)]:
            assert self.json("common-neighbors", a, self.ids[near], "--count", *flags) == {
                "count": len(set(side(u)) & set(side(near)))}
        assert self.json("triangles", a) == {
            "triangles": self.plain.subgraph(self.plain.neighbors(u)).ecount(),
            "neighbors": self.plain.degree(u),
            "clustering": pytest.approx(self.plain.transitivity_local_undirected(u, mode="zero"))}

    def check(self, samples):
        rng = random.Random(1)
        hub = self.plain.degree().index(self.plain.maxdegree())
        for u in [hub, *rng.sample(range(len(self.ids)), samples)]:
            self.check_local(u, rng.randrange(len(self.ids)))
        return self.check_whole_graph()


def check_densest(graph, members, edges):
    """Goldberg's network has a cut below its source's capacity only if some set is denser."""
    assert graph.subgraph(members).ecount() == edges
    size = len(members)
    # A vertex of a denser set needs more neighbours in it than this density.
    core = graph.subgraph([v for v, k in enumerate(graph.coreness()) if k * size > edges])
    source, sink = core.vcount(), core.vcount() + 1
    surplus = [size * degree - 2 * edges for degree in core.degree()]
    network = igraph.Graph(sink + 1, core.get_edgelist() + [
        (source if amount > 0 else sink, v) for v, amount in enumerate(surplus)])
    flow = network.maxflow_value(source, sink, [size] * core.ecount() + list(map(abs, surplus)))
    assert flow == sum(amount for amount in surplus if amount > 0)


def test_the_flow_check_refuses_a_set_that_is_not_densest():
    with pytest.raises(AssertionError):
        check_densest(igraph.Graph.Full(5) + igraph.Graph.Full(4), range(9), 16)


@pytest.mark.parametrize("expected", real_graphs())
def test_real_graphs(start, expected):
    graph = Graph([start("--neighbor-index")], "default")
    graph.run("load", expected["file"])
    densest = Oracle(graph).check(samples=3)
    assert -(-densest["edges"] // len(densest["vertices"])) == expected["optimum"]


@pytest.mark.parametrize("shards", [1, 2])
@pytest.mark.parametrize("flags", [
    [], ["--directed", "--ids=text"], ["--directed", "--weights", "--algorithm=naive"]], ids=str)
def test_each_kind_of_graph(start, shards, flags):
    graph = Graph([start(f"--shard={i}/{shards}") for i in range(shards)], "g")
    graph.run("graph", "create", "g", *flags)
    for command in ["cores", "components", "densest --exact", "densest --top=2", "path 1 2",
                    "path 1 1", "suggest 1"]:
        assert graph.run(*command.split()).stdout == ""
    assert graph.run("triangles").stdout == graph.run("triangles", 1).stdout == "0\n"

    rng = random.Random(2)
    pairs = [(rng.randrange(bound), rng.randrange(bound)) for bound in [40, 4000] * 900]
    pairs += [(7, v) for v in range(1000, 3500)]
    graph.run("load", "-", "--no-header", stdin="".join(f"{u} {v}\n" for u, v in pairs))
    Oracle(graph, "--directed" in flags, str if "--ids=text" in flags else int).check(samples=2)


@pytest.mark.parametrize("shards", [1, 2])
def test_three_planted_rings_are_the_top_groups(start, shards):
    graph = Graph([start(f"--shard={i}/{shards}") for i in range(shards)], "default")
    rng = random.Random(3)
    accounts = rng.sample(range(10000), 100)
    rings = [sorted(accounts[:40]), sorted(accounts[40:70]), sorted(accounts[70:90])]
    pairs = [(rng.randrange(10000), rng.randrange(10000)) for _ in range(25000)]
    pairs += [(merchant, rng.randrange(10000)) for merchant in accounts[90:] for _ in range(500)]
    pairs += [pair for ring in rings for pair in itertools.combinations(ring, 2)
              if rng.random() < 0.85]
    pairs += [(a[0], b[0]) for a, b in itertools.combinations(rings, 2)]
    graph.run("load", "-", stdin="".join(f"{u} {v}\n" for u, v in pairs))

    oracle = Oracle(graph)
    assert oracle.rows("densest", "--top=3") == [
        (number, v) for number, ring in enumerate(rings, 1) for v in ring]
    assert oracle.rows("densest", "--exact") == [(v,) for v in rings[0]]
    groups = oracle.json("densest", "--top=4")["groups"]
    assert [group["vertices"] for group in groups[:3]] == rings and len(groups) == 4
    for group in groups:
        part = oracle.plain.subgraph([oracle.index[v] for v in group["vertices"]])
        assert part.is_connected() and part.ecount() == group["edges"]
        assert group["density"] == part.ecount() / part.vcount()


def test_a_replica_answers_for_another_replicas_writes(start, tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1)) as nats:
        writer, reader = (start(f"--journal={nats.urls}", "--replicas=1", "--neighbor-index")
                          for _ in range(2))
        writer.vane("load", "-", stdin="1 2\n2 3\n3 1\n3 4\n")
        revision = f"--min-revision={writer.stats().revision}"
        assert reader.vane("path", 1, 4, revision).stdout == "1\n3\n4\n"
        assert reader.vane("cores", revision).stdout == "1 2\n2 2\n3 2\n4 1\n"
        writer.stop()
        reader.stop()
