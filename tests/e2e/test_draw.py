"""`vane draw`, checked by reading its pictures back."""

import itertools
import re
from xml.etree import ElementTree

import pytest

from graphs import Graph

SVG = "{http://www.w3.org/2000/svg}"


def shapes(path, kind):
    """The title, the visible text and the fill of each node or edge."""
    return [(group.findtext(SVG + "title"), group.findtext(SVG + "text"),
             group.find(SVG + "path").get("fill"))
            for group in ElementTree.parse(path).iter(SVG + "g") if group.get("class") == kind]


@pytest.mark.parametrize("shards", [1, 2])
def test_names_direction_weights_and_marks(start, tmp_path, shards):
    graph = Graph([start(f"--shard={i}/{shards}") for i in range(shards)], "g")
    graph.run("graph", "create", "g", "--directed", "--ids=text", "--weights")
    for u, v, weight in [("ann", "bob", 2.5), ("bob", "ann", 1), ("cy", "ann", 7), ("cy", "di", 3)]:
        graph.run("insert", u, v, f"--weight={weight}")
    picture = tmp_path / "ann.svg"
    assert graph.run("draw", "ann", f"--output={picture}").stderr == ""
    fills = {text: fill for _, text, fill in shapes(picture, "node")}
    assert fills.keys() == {"ann", "bob", "cy"} and fills["ann"] != fills["bob"] == fills["cy"]
    assert {edge[:2] for edge in shapes(picture, "edge")} == {
        ("ann->bob", "2.5"), ("bob->ann", "1"), ("cy->ann", "7")}
    assert '"cy" -> "di"' in graph.run("draw", "ann", "--hops=2").stdout
    graph.run("draw", "ann", f"--output={tmp_path / 'ann.png'}")
    assert (tmp_path / "ann.png").read_bytes().startswith(b"\x89PNG")
    assert "warning: the graph has no edge at zoe" in graph.run("draw", "zoe").stderr


def test_names_stay_text(server, tmp_path):
    graph = Graph([server], "g")
    graph.run("graph", "create", "g", "--ids=text")
    names = ['"];x[label="y', "<b>bold</b>", "</text><a>", "&amp;", "&#27;", "&no;", "a\\", "\\N",
             "\\n", "%1", "node", "a -- b", "x:y", "]]>", "Zoë 東京", "#tag"]
    spelled = {"\x1b[2J": "\\x1b[2J", "two\nlines": "two\\x0alines", "\uffff": "\\xef\\xbf\\xbf",
               "\u202e": "\\xe2\\x80\\xae", "é" * 500: "é" * 64 + "…"}
    ring = [*names, *spelled]
    for u, v in zip(ring, ring[1:] + ring[:1]):
        graph.run("insert", u, v)
    printed = graph.run("densest", "--exact").stdout
    picture = tmp_path / "ring.svg"
    assert graph.run("draw", "-", f"--output={picture}", stdin=printed).stderr == ""
    assert sorted(text for _, text, _ in shapes(picture, "node")) == sorted(
        [*names, *spelled.values()])
    assert len(shapes(picture, "edge")) == len(ring)
    assert not re.search("[\0-\t\v-\x1f\u202e]", graph.run("draw", "-", stdin=printed).stdout)


def test_a_set_needs_no_index_and_dot_needs_no_graphviz(server, tmp_path):
    server.vane("load", "-", stdin="1 2\n2 3\n3 1\n3 4\n")
    bare = {"stdin": "1\n2\n3\n3", "env": {"PATH": str(tmp_path)}}
    assert server.json("draw", "-", f"--output={tmp_path / 'a.dot'}", **bare) == {
        "vertices": 3, "edges": 3, "cut": False}
    assert re.findall(r"(\d) -- (\d)", (tmp_path / "a.dot").read_text()) == [
        ("1", "2"), ("1", "3"), ("2", "3")]
    assert "package graphviz" in server.vane(
        "draw", "-", f"--output={tmp_path / 'a.svg'}", status=1, **bare).stderr
    assert not (tmp_path / "a.svg").exists()


def test_bad_input(server, tmp_path):
    assert ".svg" in server.vane("draw", 1, "--output=a.jpg", status=2).stderr
    for text, says in [("1\nann\n", "line 2"), ("", "no vertex"), ("1" * 9000, "too long")]:
        assert says in server.vane("draw", "-", stdin=text, status=1).stderr
    server.vane("draw", "-", f"--output={tmp_path / 'none' / 'a.dot'}", stdin="1\n", status=1)


def test_a_large_picture_is_cut_and_says_so(start):
    server = start("--neighbor-index")
    pairs = [*((0, v) for v in range(1, 400)), *itertools.combinations(range(1000, 1120), 2)]
    server.vane("load", "-", stdin="".join(f"{u} {v}\n" for u, v in pairs))
    for vertex, flags, kept, edges in [(0, [], 200, 199), (1000, [], 100, 4950),
                                       (0, ["--max-vertices=399"], 399, 398)]:
        done = server.vane("draw", vertex, *flags)
        assert done.stdout.count(" -- ") == edges
        for text in [done.stdout, done.stderr]:
            assert f"cut to its first {kept} vertices" in text
        assert done.stderr.startswith("vane: warning:")
    assert server.vane("draw", 0, "--max-vertices=400").stderr == ""
