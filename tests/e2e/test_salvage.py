"""--salvage, on stores that the server refuses."""

import contextlib
import os
import random
import re
import shutil
import sqlite3

import pytest

import model
from api import update
from programs import run
from servers import Server, eventually, refusal

NAMED = {(f"a{i % 50000}", f"b{i % 70001}") for i in range(140000)}
LATER = [model.path(i * 100, i * 100 + 100) for i in range(10, 14)]
PLAIN = {*model.path(0, 1000), *(pair for pairs in LATER for pair in pairs)}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """A snapshot of two graphs at revision 5, and then revisions 6 to 9."""
    folder = tmp_path_factory.mktemp("sound")
    with contextlib.closing(Server(f"--data-dir={folder}")) as server:
        server.stub.Update(update(model.path(0, 1000)))
        server.vane("graph", "create", "g", "--directed", "--ids=text", "--weights")
        pairs = sorted(NAMED)
        for first in range(0, len(pairs), 50000):
            server.stub.Update(named_update(pairs[first:first + 50000]))
    with contextlib.closing(Server(f"--data-dir={folder}", "--snapshot-after=5000",
                                   "--metrics-listen=127.0.0.1:0")) as server:
        eventually(lambda: server.metrics()["vane_snapshots_total"] == 1)
    with contextlib.closing(Server(f"--data-dir={folder}")) as server:
        assert [server.stub.Update(update(pairs)).revision for pairs in LATER] == [6, 7, 8, 9]
        eventually(lambda: sql(folder, "SELECT min(revision) FROM log") == [(6,)])
    return folder


def named_update(pairs):
    request = update([])
    request.graph = "g"
    for names, column in [(request.u_names, 0), (request.v_names, 1)]:
        names.text = "".join(pair[column] for pair in pairs).encode()
        names.lengths.extend(len(pair[column]) for pair in pairs)
    return request


def sql(folder, statement):
    with contextlib.closing(sqlite3.connect(folder / "vane.db")) as database, database:
        return database.execute(statement).fetchall()


@pytest.fixture
def store(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "old")


@pytest.fixture
def salvage(store, start, tmp_path):
    def go():
        before = {file.name: file.read_bytes() for file in store.iterdir()}
        said = run("vane-server", f"--data-dir={store}", f"--salvage={tmp_path / 'new'}").stdout
        assert {file.name: file.read_bytes() for file in store.iterdir()} == before
        return said, start(f"--data-dir={tmp_path / 'new'}")
    return go


def named_edges(server):
    lines = server.vane("--graph=g", "export", "--format=csv").stdout.splitlines()
    return {tuple(line.split(",")[:2]) for line in lines if re.match(r"a\d", line)}


def test_a_sound_store_loses_nothing(salvage):
    said, server = salvage()
    assert "nothing is lost" in said
    assert (server.export(), named_edges(server)) == ((9, PLAIN), NAMED)


def test_lost_writes_are_named_and_later_ones_kept(store, salvage):
    sql(store, "UPDATE log SET record = substr(record, 2) WHERE revision = 7")
    sql(store, "DELETE FROM log WHERE revision = 9")
    assert "--salvage" in refusal(f"--data-dir={store}")
    said, server = salvage()
    assert "revisions 7, 9." in said
    assert server.export() == (9, PLAIN - {*LATER[1], *LATER[3]})


def test_a_lost_chunk_costs_the_edges_reported_and_invents_none(store, salvage):
    sql(store, "UPDATE chunk SET edges = substr(edges, 2) "
               "WHERE id = (SELECT max(id) - 1 FROM chunk)")
    said, server = salvage()
    lost = int(re.search(r"(\d+) of the 140000 edges that the graph g", said)[1])
    kept = named_edges(server)
    assert kept < NAMED and 0 < len(kept) == len(NAMED) - lost
    assert server.json("--graph=g", "stats")["vertices"] == len({v for e in kept for v in e})
    assert server.edges() == PLAIN


def test_a_graph_with_no_description_is_not_mixed_into_another(store, salvage):
    sql(store, "DELETE FROM chunk WHERE id = (SELECT min(id) + 2 FROM chunk)")
    said, server = salvage()
    assert "graph that was created at revision 2" in said
    assert server.edges() == PLAIN


def test_a_lost_header_is_guessed(store, salvage):
    sql(store, "UPDATE store SET header = x'00'")
    said, server = salvage()
    assert "header" in said
    assert (server.export(), named_edges(server)) == ((9, PLAIN), NAMED)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_pages_never_give_a_wrong_edge_or_a_silent_loss(store, salvage, seed):
    rng, size = random.Random(seed), (store / "vane.db").stat().st_size
    if seed == 0:
        os.truncate(store / "vane.db", size // 2 + 100)
    with open(store / "vane.db", "r+b") as file:
        for _ in range(seed):
            file.seek(8192 * rng.randrange(1, size // 8192))
            file.write(rng.randbytes(8192))
    said, server = salvage()
    named = named_edges(server) if "g" in server.vane("graph", "list").stdout.split() else set()
    assert server.edges() <= PLAIN and named <= NAMED
    assert "lost:" in said or (server.edges(), named) == (PLAIN, NAMED)


def test_the_target_must_be_new(store):
    assert "not empty" in refusal(f"--data-dir={store}", f"--salvage={store}")
