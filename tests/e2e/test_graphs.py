"""Named graphs with direction and names, through `vane`."""

import csv
import json
import random

import pytest

import model
from api import graphs_pb, names, pb
from graphs import Graph, wiki_vote
from programs import run

HOSTILE = ["a,b", "a;b", "a b", "a\tb", 'say "hi"', "it's", "two\nlines", "cr\rlf\r\n", "#hash",
           "%percent", " padded ", "007", "7", "7.0", "=1+1", "+1", "-1", "@sum", "$'x'", "back\\",
           "\x1b[2J", "\x9b2J", "\u202eevil", "\ufeffmark", "nul\0", "é", "e\u0301", "source",
           "graph", "[a,b]", "{}", "%%", "++", "x" * 1024]


def test_create_list_and_drop(server):
    follows = Graph([server], "follows", "--directed", "--ids=text")
    Graph([server], "recent", "--ttl=90s", "--weights", "--algorithm=naive", "--no-neighbor-index")
    assert follows("graph", "create", "follows", "--ids=text", "--directed") == "unchanged\n"
    assert "options" in follows.run("graph", "create", "follows", status=1).stderr
    follows("insert", "ann", "bob")
    lines = [line.split(maxsplit=5) for line in follows("graph", "list").splitlines()][1:]
    assert all(float(line[3]) > 0 and line[4] == "KiB" for line in lines)
    assert [line[:3] + line[5:] for line in lines] == [
        ["follows", "1", "edges", "directed, text ids, optimal"],
        ["recent", "0", "edges",
         "undirected, number ids, times, weights, TTL 90s, naive, no neighbour index"]]
    listed = follows.json("graph", "list")["graphs"]
    assert [(g["name"], g["options"]["ttl_micros"]) for g in listed] == [
        ("default", None), ("follows", None), ("recent", 90_000_000)]
    assert follows.json("stats")["options"] == listed[1]["options"]
    assert "one list as a source" in follows("stats")

    assert follows("graph", "drop", "follows") == "dropped\n"
    for command in [("insert", "ann", "bob"), ("graph", "drop", "follows"), ("watch",)]:
        assert "follows" in follows.run(*command, status=1).stderr
    follows("graph", "drop", "default", status=1)
    assert len(follows.json("graph", "list")["graphs"]) == 2
    for bad in [["no/slash"], ["g", "--ids=uuid"], ["g", "--ttl=soon"], ["g", "--algorithm=x"], []]:
        follows("graph", "create", *bad, status=2)


def test_a_partial_create_or_drop_can_be_repeated(start):
    shards = [start(f"--shard={i}/2") for i in range(2)]
    graph = Graph(shards, "g")
    create = graphs_pb.CreateGraphRequest(graph="g")
    shards[0].graphs.CreateGraph(create)
    assert "vane: warning: g is missing on 1" in graph.run("graph", "list").stderr
    graph("graph", "create", "g", "--directed", status=1)
    assert graph("graph", "create", "g") == "created\n"
    assert graph.json("load", "-", stdin=model.text(model.path(0, 50)))["inserted"] == 50
    shards[1].graphs.DropGraph(graphs_pb.DropGraphRequest(graph="g"))
    assert graph("graph", "drop", "g") == "dropped\n"
    assert [g["name"] for g in graph.json("graph", "list")["graphs"]] == ["default"]


def test_direction(server):
    graph = Graph([server], "follows", "--directed", "--ids=text")
    graph("load", "-", stdin="source,target\nann,bob\nbob,ann\nann,cy\ndee,cy\ndee,bob\n")
    for command, output in [
            ("adjacent ann cy", "true"), ("adjacent cy ann", "false"), ("degree ann", "2"),
            ("degree ann --in", "1"), ("neighbors ann", "bob cy"), ("neighbors cy --in", "ann dee"),
            ("common-neighbors ann dee", "bob cy"), ("common-neighbors ann dee --in", ""),
            ("common-neighbors bob cy --in --count", "2"), ("get ann cy", "true"),
            ("delete bob ann", "deleted"), ("adjacent ann bob", "true"),
            ("insert bob ann", "inserted"), ("delete-vertex bob", "3")]:
        assert graph(*command.split()).split() == output.split(), command
    assert graph("query", "-", stdin="ann cy\ncy ann\n") == "ann cy true\ncy ann false\n"
    graph("load", "-", "--no-header", stdin="".join(f"{u} {v}\n" for u in "abc" for v in "xyz"))
    dense = graph.json("densest")
    sources, targets = (set(dense["vertices"]) & set(side) for side in ("abc", "xyz"))
    assert dense["edges"] == len(sources) * len(targets) > len(dense["vertices"])
    assert server.stats().edges == 0


def test_flags_and_variables(server):
    Graph([server], "follows", "--ids=text")("insert", "ann", "bob")
    assert server.vane("degree", "ann", "--graph=follows").stdout == "1\n"
    assert server.vane("degree", "ann", env={"VANE_GRAPH_NAME": "follows"}).stdout == "1\n"
    # VANE_GRAPH belongs to the server, whose container passes it on.
    assert server.vane("degree", 1, env={"VANE_GRAPH": "follows"}).stdout == "0\n"
    assert server.vane("--graph=default", "--names", "insert", "a", "b").stdout == "inserted\n"
    for variable in [{"VANE_TIMEOUT": "0"}, {"VANE_TIMEOUT": "soon"}, {"VANE_TLS": "perhaps"}]:
        server.vane("degree", 1, env=variable, status=2)


def test_load_takes_several_files_and_warns(server, tmp_path):
    graph = Graph([server], "g", "--ids=text")
    (tmp_path / "a.csv").write_text("source,target\ncafé,bob\n")
    (tmp_path / "b.txt").write_text("cafe\u0301 bob\n")
    done = graph.run("load", tmp_path / "a.csv", tmp_path / "b.txt")
    assert done.stdout.startswith("2 inserted")
    assert sum(line.startswith("vane: warning:") for line in done.stderr.splitlines()) == 1


def test_hostile_names_stay_text(server):
    graph = Graph([server], "g", "--directed", "--ids=text")
    for name in HOSTILE:
        if "\0" in name:
            server.stub.InsertEdge(pb.InsertEdgeRequest(graph="g", u_name="hub", v_name=name))
        else:
            assert graph("insert", "--", "hub", name) == "inserted\n", name
    assert graph.json("neighbors", "hub")["neighbors"] == sorted(HOSTILE, key=str.encode)
    lines = graph("neighbors", "hub").split("\n")[:-1]
    assert len(lines) == len(HOSTILE)
    printed = [*lines, graph("neighbors", "hub", "--json")[:-1],
               graph.run("insert", "\x9b\n\x1b", "\x9b\n\x1b", status=1).stderr[:-1]]
    assert all(line.isprintable() for line in printed)
    answers = graph("query", "-", "--json", "--no-header",
                    stdin="".join(f"hub {name}\n" for name in lines))
    assert [(a["v"], a["adjacent"]) for a in map(json.loads, answers.splitlines())] == [
        (name, True) for name in sorted(HOSTILE, key=str.encode)]
    for bad in ["", "x" * 1025]:
        graph("insert", "hub", bad, status=2)


@pytest.mark.parametrize("file", ["out.txt", "out.csv", "out.tsv.gz", "out.seq"])
@pytest.mark.parametrize("values", [[], ["--times", "--weights"]])
def test_hostile_names_load_back(server, tmp_path, file, values):
    first, second = (Graph([server], name, "--directed", "--ids=text", *values) for name in "ab")
    u, v = zip(*[(u, v) for u in HOSTILE for v in HOSTILE[::3] if u != v])
    rng = random.Random(1)
    columns = {"times": [rng.randrange(-10**16, 10**17) for _ in u],
               "weights": [rng.gauss(0, 10)**9 for _ in u]} if values else {}
    server.stub.Update(pb.UpdateRequest(graph="a", u_names=names(u), v_names=names(v), **columns))
    first("export", tmp_path / file)
    second("load", tmp_path / file)
    assert server.edge_values("b") == server.edge_values("a")
    assert set(server.edge_values("b")) == set(zip(u, v))
    if file == "out.csv":
        with open(tmp_path / file, newline="") as lines:
            assert not any(cell[0] in "=+-@\t\r" for row in csv.reader(lines) for cell in row[:2])


def test_paging_is_exact_through_writes_and_restarts(start, tmp_path):
    shards = [start(f"--shard={i}/2", f"--data-dir={tmp_path / str(i)}") for i in range(2)]
    graph, rng = Graph(shards, "g", "--ids=text"), random.Random(3)
    staying = {f"s{rng.random()}" for _ in range(60)}
    graph("load", "-", "--no-header", stdin="".join(f"hub {name}\n" for name in staying))
    listed, passing, token = [], [], ""
    while True:
        page = graph.json("neighbors", "hub", "--limit=25", "--page-size=7",
                          *[f"--page-token={token}"] * bool(token))
        listed += page["neighbors"]
        if not (token := page["next_page_token"]):
            break
        # The name that the token points after goes too.
        staying.discard(listed[-1])
        leaving, passing = [*passing, listed[-1]], [f"s{rng.random()}" for _ in range(20)]
        graph("load", "-", "--format=seq", stdin="# 0 0\n" + "".join(
            f"{int(name in passing)} hub {name}\n" for name in leaving + passing))
        victim = rng.choice(shards)
        victim.kill()
        victim.start()
    assert listed == sorted(set(listed)) and staying <= set(listed)


def test_a_confined_token_works_on_its_graphs_alone(start, tmp_path):
    (tmp_path / "tokens").write_text(
        "admin-token\nwriter-token read-write graphs=mine\nreader-token read-only graphs=mine\n")
    server = start(f"--token-file={tmp_path / 'tokens'}")

    def vane(who, *args, **options):
        return server.vane(*args, env={"VANE_TOKEN": f"{who}-token"}, **options)

    for name in ["mine", "theirs"]:
        vane("admin", "graph", "create", name, "--ids=text")
    vane("writer", "--graph=mine", "load", "-", "--no-header", stdin="ann bob\n")
    assert vane("reader", "--graph=mine", "neighbors", "ann").stdout == "bob\n"
    assert vane("reader", "graph", "list").stdout.split()[0:2] == ["mine", "1"]
    assert len(vane("reader", "graph", "list").stdout.splitlines()) == 1
    vane("reader", "--graph=mine", "insert", "ann", "cy", status=4)
    for command in [("stats",), ("insert", 1, 2), ("graph", "create", "mine", "--ids=text"),
                    ("graph", "drop", "mine"), ("--graph=theirs", "watch")]:
        vane("writer", *command, status=4)
    there, absent = (vane("writer", f"--graph={name}", "stats", status=4).stderr.replace(name, "")
                     for name in ["theirs", "nowhere"])
    assert there == absent


def test_wiki_vote_through_a_kill_and_a_backup(start, tmp_path):
    file, edges = wiki_vote()
    server = start(f"--data-dir={tmp_path / 'data'}")
    graph = Graph([server], "votes", "--directed", "--ids=text")
    assert graph.json("load", file)["inserted"] == 103_689
    server.kill()
    server.start()
    run("vane-server", *server.flags, f"--backup={tmp_path / 'copy'}")
    for each in [server, start(f"--data-dir={tmp_path / 'copy'}")]:
        model.check_neighbors([each], "votes", edges)
