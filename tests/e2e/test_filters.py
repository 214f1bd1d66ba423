"""Filters, the order of time, cycles and the top vertices, on one server and on shards."""

import collections
import itertools
import json
import random

import grpc
import pytest

from api import MODULES, pb
from graphs import Graph, seconds
from python_package import NAMES, vane

Event = collections.namedtuple("Event", "u v time weight")
BOUNDS = {"since": 102, "until": 109, "min_weight": 2, "max_weight": 8, "min_count": 2}
FLAGS = [f"--{name.replace('_', '-')}={value}" for name, value in BOUNDS.items()]
KEEP = ["--directed", "--weights", "--repeats=keep"]


def payments(accounts, count, seed=1):
    rng = random.Random(seed)
    return [Event(*rng.sample(range(1, accounts + 1), 2), rng.randrange(100, 110),
                  rng.randrange(1, 10)) for _ in range(count)]


def picked(events):
    within = [e for e in events if 102 <= e.time < 109 and 2 <= e.weight <= 8]
    counts = collections.Counter((e.u, e.v) for e in within)
    return [e for e in within if counts[e.u, e.v] >= 2]


def table(events):
    return "source,target,time,weight\n" + "".join(",".join(map(str, e)) + "\n" for e in events)


def loaded(servers, events, *kind):
    graph = Graph(servers, f"g{next(NAMES)}", *kind)
    graph("load", "-", "--time-unit=s", stdin=table(events))
    return graph


def fewest_hops(events, u, v, most):
    """Of the routes from u to v along which time never falls. 0 if there is none."""
    ends = {(u, 0)}
    for hops in range(1, most + 1):
        ends = {(e.v, e.time) for e in events for at, time in ends if e.u == at and e.time >= time}
        if any(at == v for at, _ in ends):
            return hops
    return 0


def check_route(events, found, u, v, most):
    ids = [int(one) for one in found["vertices"]]
    assert max(len(ids) - 1, 0) == fewest_hops(events, u, v, most)
    if ids:
        times = [seconds(time.replace("Z", "+00:00")) for time in found["times"]]
        assert (ids[0], ids[-1], len(times)) == (u, v, len(ids) - 1) and times == sorted(times)
        assert set(zip(ids, ids[1:], times, found["weights"])) <= set(events)


def test_a_filtered_command_answers_as_on_a_graph_of_the_picked_edges(servers):
    events = payments(12, 420)
    kind = [*KEEP, "--ids=text"]
    whole, part = loaded(servers, events, *kind), loaded(servers, picked(events), *kind)
    for command in ["degree 1", "degree 2 --in", "neighbors 1 --newest --page-size=2",
                    "neighbors 2 --in --newest", "common-neighbors 1 2 --page-size=1",
                    "common-neighbors 3 4 --in --count", "suggest 1", "triangles 1", "triangles",
                    "cores", "densest --exact --json", "densest --top=2 --json", "top",
                    "top --in --by=weight --limit=3"]:
        expected = part(*command.split())
        assert whole(*command.split(), *FLAGS) == expected != whole(*command.split()), command
    assert whole("components", *FLAGS) == part("components")
    assert whole("densest", *FLAGS) == part("densest", "--exact")
    assert whole("draw", 1, *FLAGS) == part("draw", 1)
    assert sorted(whole("export", *FLAGS).splitlines()) == sorted(part("export").splitlines())
    for v in range(1, 13, 3):
        assert len(whole("path", 1, v, *FLAGS).split()) == len(part("path", 1, v).split())
    assert whole("path", 1, 1, "--min-count=99") == whole("components", "--min-count=99") == ""


def test_batches_of_paths_and_cycles_have_the_fewest_hops_in_order_of_time(servers):
    events = payments(20, 60)
    graph = loaded(servers, events, *KEEP)
    order = ["--in-time-order", "--max-hops=4", "--json"]

    def lines(*command, stdin):
        return [json.loads(line) for line in graph(*command, *order, stdin=stdin).splitlines()]

    pairs = list(itertools.permutations(range(1, 9), 2))
    found = lines("path", "--pairs=-", stdin="".join(f"{u} {v}\n" for u, v in pairs))
    for (u, v), path in zip(pairs, found, strict=True):
        check_route(events, path, u, v, 4)
    assert {len(path["vertices"]) for path in found} == {0, 2, 3, 4, 5}
    found = lines("cycle", "-", stdin="".join(f"{u}\n" for u in range(1, 22)))
    for u, cycle in zip(range(1, 22), found, strict=True):
        check_route(events, cycle, u, u, 4)
    assert any(cycle["vertices"] for cycle in found)

    closing = [(e, hops) for e in events if (hops := fewest_hops(
        [before for before in events if e.time - 5 <= before.time <= e.time], e.v, e.u, 3))]
    found = lines("cycle", "--closed-by=-", "--within=5s", "--time-unit=s", stdin=table(events))
    assert closing
    for (e, hops), cycle in zip(closing, found, strict=True):
        assert cycle["vertices"][-2:] == [str(e.u), str(e.v)] and cycle["weights"][-1] == e.weight
        assert len(cycle["times"]) == hops + 1 and cycle["times"] == sorted(cycle["times"])


def test_a_cycle_without_direction_does_not_turn_back(servers):
    graph = Graph(servers, "default")
    graph("load", "-", stdin="1 2\n2 3\n3 4\n4 2\n")
    assert "there is no cycle" in graph.run("cycle", 1).stderr
    assert graph("cycle", 2).split() in (list("2342"), list("2432"))
    assert graph.json("cycle", 2, "--max-hops=2") == {"vertices": [], "hop_limit_reached": True}
    assert graph("path", 2, 2) == "2\n"
    assert graph.json("top", "--limit=1") == {"rows": [{"id": "2", "degree": 3, "weight": None}]}
    assert "--times" in graph.run("cycle", 2, "--in-time-order", status=1).stderr
    assert "--weights" in graph.run("top", "--by=weight", status=1).stderr
    assert "directed" in graph.run("cycle", "--closed-by=-", stdin="1 2\n", status=2).stderr
    for command in ["degree 1", "neighbors 1", "common 1 2", "path 1 2", "cycle 1", "suggest 1",
                    "top", "cores", "draw 1", "export"]:
        assert "--weights" in graph.run(*command.split(), "--min-weight=1", status=1).stderr
    assert "--repeats=keep" in graph.run("degree", 1, "--min-count=2", status=1).stderr
    assert "--times" in graph.run("degree", 1, "--since=2024-01-01", status=1).stderr


def test_python_filters_as_the_server_does(create):
    events = payments(12, 420)
    whole, part = (create(directed=True, weights=True, repeats="keep") for _ in range(2))
    for graph, rows in [(whole, events), (part, picked(events))]:
        us, vs, times, weights = zip(*rows)
        graph.insert_many(us, vs, times=times, weights=weights)
    view, pairs = whole.where(**BOUNDS), list(itertools.permutations(range(1, 13), 2))

    def paged(graph):
        token, pages = "", []
        while token or not pages:
            page = graph.neighbors_page(1, newest=True, page_size=2, page_token=token)
            pages.append((page.vertices.tolist(), page.weights.tolist()))
            token = page.next_page_token
        return pages

    for ask in [lambda g: g.degree(1), lambda g: g.degree_many(range(14), incoming=True).tolist(),
                lambda g: list(g.edges(1)), paged, lambda g: list(g.common_neighbors(1, 2)),
                lambda g: [page.weights.tolist() for page in g.neighbors_many([1, 2, 3])],
                lambda g: g.adjacent_many(pairs).tolist(),
                lambda g: g.get_many(pairs).counts.tolist(), lambda g: g.suggest(1),
                lambda g: [len(g.path(1, v)) for v in range(1, 13)], lambda g: g.triangles(),
                lambda g: g.densest(), lambda g: len(g.export())]:
        assert ask(view) == ask(part) != ask(whole)
    assert [view.adjacent(1, v) for v in range(13)] == [part.adjacent(1, v) for v in range(13)]
    for refused in [lambda: view.insert(1, 2), lambda: view.delete_vertex(1), view.watch,
                    view.transact, view.dense_subgraph, lambda: view.select('"1"')]:
        with pytest.raises(vane.errors.BadValueError, match="no filter"):
            refused()


def test_python_asks_one_server_for_cycles_and_the_top(create, servers):
    graph = create(directed=True, text_ids=True, weights=True, repeats="keep")
    graph.insert_many(list("abcab"), list("bcaca"), times=[1, 2, 3, 4, 0], weights=[5, 6, 7, 8, 9])
    if len(servers) > 1:
        for refused in [lambda: graph.cycle("a"), graph.top,
                        lambda: graph.path("a", "c", in_time_order=True)]:
            with pytest.raises(vane.errors.WrongShardError, match="gateway"):
                refused()
        return
    cycle = graph.cycle("a", in_time_order=True)
    assert (cycle, cycle.weights.tolist()) == (list("abca"), [5, 6, 7])
    assert cycle.times.astype("M8[s]").astype(int).tolist() == [1, 2, 3]
    assert len(graph.cycle("a")) == 3 and graph.cycle("a", max_hops=1).hop_limit_reached
    assert graph.path("c", "b", in_time_order=True) == []
    # More than one call's worth, each with its own times.
    assert graph.path_many(["a"] * 3000, ["c"] * 3000, in_time_order=True,
                           until=[2, 3, 5] * 1000) == [[], list("abc"), list("ac")] * 1000
    assert graph.cycle_many(["b", "b", "z"], since=[0, 1, 0]) == [list("bab"), list("bcab"), []]
    assert graph.top(by="weight", limit=2) == [("b", 2, 15), ("a", 2, 13)]
    assert graph.where(since=3).top(incoming=True) == [("a", 1, 7), ("c", 1, 8)]
    with pytest.raises(vane.errors.WrongIdKindError):
        graph.cycle(1)
    with pytest.raises(vane.errors.LengthMismatchError):
        graph.cycle_many(["a", "b"], since=[1])


def test_a_long_batch_is_answered_in_parts_and_a_bad_one_is_refused(server):
    graph = Graph([server], "g", "--directed", "--times", "--weights")
    graph("load", "-", stdin="".join(f"0 {v}\n{v + 5000} 1\n" for v in range(2, 4002)))
    stub = MODULES["questions_pb2_grpc"].QuestionsStub(server.channel)

    def find(*queries, **fields):
        request = MODULES["questions_pb2"].FindPathsRequest(graph="g", queries=queries, **fields)
        return stub.FindPaths(request, timeout=60).paths

    assert 1 < len(find(*[{"u": "0", "v": "1"}] * 1000)) < 1000
    assert graph("path", "--pairs=-", stdin="0 1\n0 2\n" * 400) == "\n0 2\n" * 400
    extreme = {"since": -2**63, "until": 2**63 - 1}
    assert find({"u": "0", "v": "2", **extreme}, filter=extreme)[0].ids == ["0", "2"]
    assert not find({"u": "0", "v": "2", "since": 2**63 - 1, "until": -2**63})[0].ids
    assert not find()
    for queries, fields, words in [
            ([{"u": "0", "v": "2"}, {"u": "x", "v": "1"}], {}, 'from "x"'),
            ([{"u": "0"}], {}, "ids are numbers"), ([{}] * 65537, {}, "split it"),
            ([], {"filter": pb.EdgeFilter(min_weight=float("nan"))}, "not a number")]:
        with pytest.raises(grpc.RpcError) as refusal:
            find(*queries, **fields)
        assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
        assert words in refusal.value.details()


def test_plain_densest_on_a_directed_graph_gives_its_sources_and_targets(server, connect):
    edges = {(i, (i + k) % 13) for i in range(13) for k in range(1, 7)}
    graph = Graph([server], "g", "--directed")
    graph("load", "-", stdin="".join(f"{u} {v}\n" for u, v in sorted(edges)))
    dense = graph.json("densest")
    sources, targets = ([int(one) for one in dense[key]] for key in ["source_ids", "target_ids"])
    assert dense["vertices"] == sorted({*sources, *targets})
    assert dense["edges"] == len(edges & set(itertools.product(sources, targets)))
    # All 13 sources and 13 targets have 78 edges, which is the best ratio.
    ratio = dense["edges"] / (len(sources) + len(targets))
    assert 2 < ratio <= 3
    note = graph.run("densest").stderr
    assert f"{len(sources)} sources and {len(targets)} targets" in note and f"{ratio:.2f}" in note
    assert "among them" not in note
    group = connect(server).graph("g").dense_subgraph()
    assert (group.source_ids, group.target_ids, group.density) == (sources, targets, ratio)
