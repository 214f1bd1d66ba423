"""`vane load` on several files, on doubtful ones, and on the samples beside $VANE_DATA."""

import csv
import io
import json
import os
import pathlib
import re
import subprocess

import pytest

from programs import BIN, environment

WARNING = "vane: warning:"


def samples(name):
    """The rows of expected.tsv in the folder `name` beside $VANE_DATA, `file` made a path."""
    folder = pathlib.Path(os.environ.get("VANE_DATA", "")).resolve().parent / name
    if "VANE_DATA" not in os.environ or not (folder / "expected.tsv").exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"no {name} beside VANE_DATA"))]
    with open(folder / "expected.tsv", newline="") as table:
        return [pytest.param({**row, "file": folder / row["file"]}, id=row["file"])
                for row in csv.DictReader(table, delimiter="\t")]


def load(server, *args):
    """Runs `vane load`, whatever its exit status."""
    return subprocess.run([BIN / "vane", f"--server={server.address}", "load", *map(str, args)],
                          capture_output=True, text=True, env=environment(), timeout=120)


def exported(server):
    rows = server.vane("export", "--format=csv").stdout.splitlines()[1:]
    return {frozenset(row) for row in csv.reader(rows)}


def pairs(text):
    return {frozenset(edge.split("-")) for edge in text.split()}


def test_a_folder_of_parts_and_a_file(server, tmp_path):
    (tmp_path / "parts").mkdir()
    files = {"parts/_SUCCESS": "", "parts/.part-0.csv.crc": "crc\0", "more": "2:1\n",
             "parts/part-0.csv": "src:dst\n1:1\n", "parts/part-1.csv": "src:dst\n1:2\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = server.vane("load", tmp_path / "parts", tmp_path / "more", "--separator=:",
                       "--bipartite", "--strict")
    assert WARNING not in done.stderr
    assert exported(server) == pairs("1-1000000000001 1-1000000000002 2-1000000000001")


def test_strict_writes_nothing_from_a_pipe_whose_last_line_warns(server):
    text = "".join(f"{i} {i + 1}\n" for i in range(1, 50000))
    done = server.vane("load", "-", "--strict", stdin=text + "007 9\n", status=1)
    assert "line 50000" in done.stderr and not exported(server)
    assert server.json("load", "-", "--strict", stdin=text)["inserted"] == 49999
    assert WARNING in server.vane("load", "-", stdin=text + "007 9\n").stderr


@pytest.mark.parametrize("row", samples("inputs"))
def test_sample_inputs(server, row):
    done, expected = load(server, row["file"]), row["expected"]
    if expected.startswith("error: "):
        assert done.returncode == 1 and expected.removeprefix("error: ") in done.stderr
        return
    assert done.returncode == 0 and WARNING not in done.stderr
    edges = exported(server)
    if expected.startswith("vertices="):
        assert expected == f"vertices={len(set().union(*edges))} edges={len(edges)}"
    else:
        assert edges == pairs(expected)


def doubts(done, file):
    """The refusal of a load, or else its warnings, without the file's name."""
    lines = done.stderr.replace(str(file), "").splitlines()
    return lines[-1:] if done.returncode else [line for line in lines if line.startswith(WARNING)]


@pytest.mark.parametrize("row", samples("misreads"))
def test_sample_misreads(server, row):
    flags, edges = row["flags"].split(), pairs(row["edges"])
    said = doubts(load(server, row["file"], *flags), row["file"])
    if said:
        assert row["or_says"] and row["or_says"] in " ".join(said), said
    elif "--names" in flags:
        assert len(exported(server)) == len(edges)
        asked = "".join('"{}" "{}"\n'.format(*edge) for edge in edges)
        answers = server.vane("--names", "query", "-", "--no-header", stdin=asked).stdout
        assert answers.count("true") == len(edges)
    else:
        assert exported(server) == edges


@pytest.mark.parametrize("row", samples("tables"))
def test_sample_tables(server, row):
    def edge(u, v, time, weight):
        ends = (u, v) if "--directed" in row["graph"] else tuple(sorted((u, v)))
        return ends, time or None, float(weight) if weight else None

    server.vane("graph", "create", "g", *row["graph"].split())
    said = doubts(load(server, "--graph=g", row["file"]), row["file"])
    if said:
        assert row["or_says"] and row["or_says"] in " ".join(said), said
        return
    text = server.vane("--graph=g", "export", "--format=csv").stdout
    assert {edge(r["source"], r["target"], r.get("time"), r.get("weight"))
            for r in csv.DictReader(io.StringIO(text))} == {
        edge(*parts) for parts in re.findall(r"(\S+)>([^\s@=]+)@?([^\s=]*)=?(\S*)", row["edges"])}


def test_the_flags_for_times_weights_and_deletes(server):
    server.vane("graph", "create", "g", "--directed", "--ids=text", "--times", "--weights")
    text = ("von;nach;Tag;Uhr;Summe;storniert\nkim;lee;30.06.21;18h45;4.096;nein\n"
            "lee;mo;01.07.21;09h00;12;nein\nlee;mo;01.07.21;09h05;12;ja\n")
    done = server.vane("--graph=g", "load", "-", "--strict", "--time-column=Tag,Uhr",
                       "--time-format=%d.%m.%y %Hh%M", "--time-zone=Europe/Berlin",
                       "--weight-column=Summe", "--decimal=comma", "--action-column=storniert=ja",
                       stdin=text)
    assert done.stdout.startswith("2 inserted, 0 updated, 1 deleted")
    assert server.vane("--graph=g", "export").stdout.splitlines()[1:] == [
        "kim lee 2021-06-30T16:45:00Z 4096"]


@pytest.mark.parametrize("form", ["graphml", "json", "edgelist"])
def test_what_networkx_writes(server, tmp_path, form):
    networkx = pytest.importorskip("networkx")
    graph = networkx.Graph([("kim", "lee", {"weight": 3}), ("lee", "mo", {"weight": 0.5})])
    file = tmp_path / "graph"
    if form == "graphml":
        networkx.write_graphml(graph, file)
    else:
        networkx.set_edge_attributes(graph, ["a", "b"], "tags")
        if form == "json":
            file.write_text(json.dumps(networkx.node_link_data(graph)))
        else:
            networkx.write_edgelist(graph, file)
    server.vane("graph", "create", "g", "--ids=text", "--weights")
    server.vane("--graph=g", "load", file, "--strict")
    assert [server.json("--graph=g", "get", u, v)["weight"] for u, v in graph.edges] == [3, 0.5]


def test_a_plain_export_gives_other_programs_the_exact_names(server):
    server.vane("graph", "create", "g", "--directed", "--ids=text")
    server.vane("--graph=g", "insert", "@kim", '+49 "30", 1')
    assert "--plain" in server.vane("--graph=g", "export", "--format=csv").stderr
    done = server.vane("--graph=g", "export", "--format=csv", "--plain")
    assert "--plain" not in done.stderr
    assert list(csv.reader(io.StringIO(done.stdout)))[1:] == [["@kim", '+49 "30", 1']]


def test_json_has_ids_as_strings_on_request_and_counts_as_numbers(start):
    server, large = start("--index-new-store"), str(2**64 - 1)
    server.vane("insert", "7", large)
    assert server.json("neighbors", "7")["neighbors"] == [int(large)]
    assert server.json("neighbors", "7", "--string-ids")["neighbors"] == [large]
    assert server.json("query", "-", "--string-ids", stdin=f"7 {large}\n") == {
        "u": "7", "v": large, "adjacent": True}
    assert list(server.json("cores", "--string-ids").values()) == [["7", large], [1, 1]]
