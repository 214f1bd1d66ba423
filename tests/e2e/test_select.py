"""Select through the CLI, the API and Python. The C++ tests compare it with a plain evaluator."""

import concurrent.futures
import itertools
import threading

import numpy as np
import pytest

from api import MODULES, Code, fails, pb
from fakes import fake_server
from graphs import Graph
from python_package import addresses, at, vane
from servers import eventually

select_pb = MODULES["select_pb2"]
TIMELINE = "out(posts, out(follows, $me))"


def selector(server):
    return MODULES["select_pb2_grpc"].SelectorStub(server.channel)


def fill_star(server, spokes):
    """In the graph g, 0 has an edge to each of the next `spokes` vertices."""
    with vane.connect(server.address) as store:
        graph = store.create_graph("g", directed=True)
        graph.insert_many(np.zeros(spokes, int), np.arange(1, spokes + 1))


def test_the_cli_pages_through_equal_times(servers):
    cli = Graph(servers, "posts")
    for name in ["follows", "posts"]:
        cli.run("graph", "create", name, "--directed", "--ids=text", "--times")
    tricky = 'a,b) + out(posts, "bob"'
    with vane.connect(addresses(servers)) as store:
        store.graph("follows").insert_many([tricky] * 2, ["bob", "New York"])
        store.graph("posts").insert_many(["bob", "New York"] * 3, list("abcdef"),
                                         times=[5, 5, 5, 9, 5, 1])

    def select(*flags, **options):
        return cli.run("select", TIMELINE, f"--param=me={tricky}", *flags, **options)

    pages, token = [], ""
    while token or not pages:
        page = cli.json("select", TIMELINE, f"--param=me={tricky}", "--order=newest", "--limit=2",
                        f"--page-token={token}" if token else "--explain")
        pages.append("".join(row["id"] for row in page["rows"]))
        token = page["next_page_token"]
    assert pages == ["da", "bc", "ef"]
    assert page["rows"][1] == {"id": "f", "count": 1, "weight": None,
                               "time": "1970-01-01T00:00:01Z", "via": "New York"}
    assert select("--order=newest", "--limit=1").stdout == 'd 1 "New York" 1970-01-01T00:00:09Z\n'
    assert select("--totals").stdout == "vertices 6\nedges 6\n"
    assert "# list out(follows, $me): 2 edges\n" in select("--explain").stdout
    assert "--weights" in select("--order=weight", status=1).stderr
    assert "NAME=VALUE" in select("--param=me", status=2).stderr
    assert 'character 11 of the expression, before "$me)": expected ","' in cli.run(
        "select", "out(posts $me)", status=1).stderr
    assert cli.run("select", '$v - "9"', "--param=v=10", "--param=v=9", "--param=v=8").stdout == (
        "8 0\n10 0\n")


def test_python(server, connect):
    store = connect(server)
    pays = store.create_graph("pays", directed=True, weights=True, repeats="keep")
    big = 2**64 - 1
    pays.insert_many([big, big, 2, 3], [9] * 4, times=[10, 20, 30, 40], weights=[1, 2, 4, 8])
    window = "in(pays, $to, since=$since, max_weight=$most)"
    params = {"to": np.array([9, 77], np.uint64), "since": at(10), "most": 4.0}
    page = pays.select(window, params, order="count", limit=1, explain=True)
    assert page == [vane.Row(big, 2, 3.0, at(20), 9)] and page.plan and page.edges_read == 4
    assert page.revision == server.stats().revision
    rest = store.select(window, params, order="count", page_token=page.next_page_token)
    assert ([row.id for row in rest], rest.next_page_token) == ([2], "")
    assert store.select(window, params | {"since": 15.5}, totals=True).totals == (2, 2, 6.0)

    columns = store.select(window + '+ "1"', params).columns()
    assert {name: column.tolist() for name, column in columns.items() if name != "time"} == {
        "id": [1, 2, big], "count": [0, 1, 2], "weight": [0, 4, 3], "via": [None, 9, 9]}
    assert columns["time"].astype(str).tolist() == [
        "NaT", "1970-01-01T00:00:30.000000", "1970-01-01T00:00:20.000000"]
    nothing = store.select(window, params | {"to": []})
    assert nothing == [] and list(nothing.columns()) == list(vane.Row._fields)
    for bad in [{"to": None}, {"to": b"9"}, {"most": [1, 2]}, {"most": float("nan")}]:
        with pytest.raises(vane.errors.BadValueError):
            store.select(window, params | bad)
    with pytest.raises(vane.errors.WrongIdKindError):
        store.select(window, params | {"to": 9.0})


def test_shards_and_old_servers_refuse(start, connect):
    shards = [start(f"--shard={i}/2") for i in range(2)]
    with pytest.raises(vane.errors.WrongShardError, match="gateway"):
        connect(*shards).select('"1"')
    fails(lambda: selector(shards[0]).Select(select_pb.SelectRequest(expression='"1"')),
          Code.FAILED_PRECONDITION, "WRONG_SHARD")
    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_count=1, api_level=2)) as old:
        assert "API level 2" in Graph([old], "default").run("select", '"1"', status=1).stderr
        with pytest.raises(vane.errors.OldServerError):
            connect(old).select('"1"')


def test_bad_requests(server):
    def select(expression, **fields):
        return lambda: selector(server).Select(
            select_pb.SelectRequest(expression=expression, **fields), timeout=1)

    fails(select('"1"', order=9), Code.INVALID_ARGUMENT, "BAD_VALUE")
    fails(select('"1"', page_token="x"), Code.INVALID_ARGUMENT, "BAD_PAGE_TOKEN")
    fails(select('"1"', min_revision=9), Code.DEADLINE_EXCEEDED, "REVISION_NOT_REACHED")
    fails(select('"1"', params={"v": select_pb.SelectParam(values=[""] * 200000)}),
          Code.INVALID_ARGUMENT, "BATCH_TOO_LARGE")
    fails(select("(" * 5000), Code.INVALID_ARGUMENT, "BATCH_TOO_LARGE")
    fails(select('out(default, "1")'), Code.FAILED_PRECONDITION, "NEIGHBOR_INDEX_OFF")


def test_a_confined_token_needs_every_graph(start, tmp_path):
    (tmp_path / "tokens").write_text("admin-token\nreader-token read-only graphs=a,b\n")
    servers = [start(f"--token-file={tmp_path / 'tokens'}", *shard)
               for shard in [[], ["--shard=0/2"], ["--shard=1/2"]]]
    for cluster in [servers[:1], servers[1:]]:
        cli = Graph(cluster, "a")
        for name in "abc":
            cli.run("graph", "create", name, env={"VANE_TOKEN": "admin-token"})
        for graph, status in [("b", 0), ("c", 4), ("missing", 4)]:
            cli.run("select", f'out(a, "1") & out(a, in({graph}, "1"))', status=status,
                    env={"VANE_TOKEN": "reader-token"})


def test_many_large_selects_stay_within_the_memory_limit(start):
    server = start("--max-memory=32M")
    fill_star(server, 60000)
    wide = select_pb.SelectRequest(expression="+(".join(['out(g, "0")'] * 30) + ")" * 29,
                                   totals=True)
    narrow = select_pb.SelectRequest(expression='out(g, "0") + out(g, "0")', totals=True)
    calls = [selector(server).Select.future(request) for request in [wide, narrow] * 20]
    for call in calls[::2]:
        fails(call.result, Code.RESOURCE_EXHAUSTED, "MEMORY_LIMIT")
    assert {call.result().totals.edges for call in calls[1::2]} == {120000}


def test_long_selects_let_others_pass_and_can_be_cancelled(start):
    server = start("--metrics-listen=127.0.0.1:0")
    fill_star(server, 100000)
    stub = selector(server)
    long = select_pb.SelectRequest(expression="+".join(['out(g, "0")'] * 120), totals=True)
    fails(lambda: stub.Select(long), Code.RESOURCE_EXHAUSTED, "WORK_LIMIT")
    calls = [stub.Select.future(long) for _ in range(200)]
    assert stub.Select(select_pb.SelectRequest(expression='in(g, "7")')).rows[0].id == "0"
    assert sum(call.cancel() for call in calls) > 100
    cancelled = 'vane_rpc_errors_total{code="CANCELLED",rpc="Select"}'
    eventually(lambda: server.metrics().get(cancelled))
    assert server.vane("--graph=g", "insert", 7, 8).stdout == "inserted\n"


def test_all_graphs_are_read_at_one_revision(server):
    """Each transaction moves an edge between two graphs, and each Select takes many steps."""
    fill_star(server, 50000)
    stop = threading.Event()
    with vane.connect(server.address) as store, concurrent.futures.ThreadPoolExecutor() as pool:
        store.create_graph("a").insert(0, 1)
        store.create_graph("b")

        def keep_moving():
            for source, target in itertools.cycle(["ab", "ba"]):
                if stop.is_set():
                    return
                store.transact(writes=[vane.Delete(source, 0, 1), vane.Insert(target, 0, 1)])

        writer, seen = pool.submit(keep_moving), set()
        try:
            while len(seen) < 20 and not writer.done():
                page = store.select('out(a, "0") + out(g, "0") + out(b, "0")', totals=True)
                assert page.totals.edges == 50001
                seen.add(page.revision)
        finally:
            stop.set()
        writer.result()
