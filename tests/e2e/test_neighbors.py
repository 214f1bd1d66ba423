"""Neighbours, vertex deletion and the dense subgraph."""

import random

import pytest

import model
from api import Code, fails, pb, update


def pages(call, request, between=lambda: None):
    found = []
    while True:
        response = call(request)
        assert len(response.neighbors) <= request.page_size
        found += response.neighbors
        if not response.next_page_token:
            return found
        request.page_token = response.next_page_token
        between()


def test_without_the_index(server):
    for call, request in [(server.stub.Neighbors, pb.NeighborsRequest()),
                          (server.stub.CommonNeighbors, pb.CommonNeighborsRequest()),
                          (server.stub.DeleteVertex, pb.DeleteVertexRequest())]:
        fails(lambda: call(request), Code.FAILED_PRECONDITION, "NEIGHBOR_INDEX_OFF",
              "--neighbor-index")


@pytest.mark.parametrize("algorithm", model.ALGORITHMS)
def test_paging_under_writes(start, algorithm):
    server = start("--neighbor-index", f"--algorithm={algorithm}")
    rng, edges = random.Random(3), set()
    lists = []

    def write(size=150):
        request = model.random_update(rng, size, 80)
        model.apply(edges, request)
        server.stub.Update(request)
        lists.append((set(model.neighbors(edges, 0)), set(model.neighbors(edges, 1))))

    for call, request, view in [
            (server.stub.Neighbors, pb.NeighborsRequest(vertex=0, page_size=4), lambda a, b: a),
            (server.stub.CommonNeighbors, pb.CommonNeighborsRequest(u=0, v=1, page_size=3),
             set.intersection)]:
        lists.clear()
        write(8000)
        found = pages(call, request, write)
        views = [view(*pair) for pair in lists]
        assert found == sorted(set(found)) and len(views) > 3
        assert set.intersection(*views) <= set(found) <= set.union(*views)

    request = pb.DeleteVertexRequest(vertex=0)
    assert server.stub.DeleteVertex(request).deleted_edges == model.apply(edges, request) > 0
    assert server.edges() == edges


def test_page_sizes_and_tokens(start):
    stub = start("--neighbor-index").stub
    stub.Update(update([(7, v) for v in range(10, 65546)]))
    stub.Update(update([(7, 0), (7, 2**64 - 1)]))
    first = stub.Neighbors(pb.NeighborsRequest(vertex=7))
    assert len(first.neighbors) == 1000
    assert len(stub.Neighbors(pb.NeighborsRequest(vertex=7, page_size=10**9)).neighbors) == 65536
    assert pages(stub.Neighbors, pb.NeighborsRequest(vertex=7, page_size=32769)) == [
        0, *range(10, 65546), 2**64 - 1]
    token = first.next_page_token
    for vertex, bad in [(8, token), (7, token[:-1]), (7, "1" + token[1:]), (7, "é\n")]:
        fails(lambda: stub.Neighbors(pb.NeighborsRequest(vertex=vertex, page_token=bad)),
              Code.INVALID_ARGUMENT, "BAD_PAGE_TOKEN")


def test_commands(start):
    server = start("--neighbor-index")
    server.vane("load", "-", stdin="1 5\n1 3\n1 4\n2 4\n2 5\n")
    assert server.vane("neighbors", 1, "--page-size=1").stdout == "3\n4\n5\n"
    page = server.json("neighbors", 1, "--limit=2")
    assert page["neighbors"] == [3, 4]
    assert server.vane("neighbors", 1, "--page-token", page["next_page_token"]).stdout == "5\n"
    assert server.json("common-neighbors", 1, 2) == {"neighbors": [4, 5], "next_page_token": ""}
    assert server.vane("delete-vertex", 1).stdout == "3\n"


def test_the_index_can_be_turned_on_and_off_for_stored_data(start, tmp_path):
    server = start(f"--data-dir={tmp_path}")
    server.stub.Update(update([(1, 2), (1, 3), *model.path(3, 60000)]))
    server.kill()
    server.start()
    without = server.stats().memory_bytes
    server.stop()
    server = start(f"--data-dir={tmp_path}", "--neighbor-index")
    assert server.vane("neighbors", 1).stdout == "2\n3\n"
    assert server.stats().memory_bytes > 1.1 * without
    server.vane("delete-vertex", 1)
    server.kill()
    server = start(f"--data-dir={tmp_path}")
    # Replaying the deletion must not build the index.
    assert server.stats().memory_bytes < 1.02 * without
    assert "--neighbor-index" in server.vane("neighbors", 3, status=1).stderr
    assert server.edges() == set(model.path(3, 60000))


def test_the_dense_subgraph_checks_out_against_an_export(server):
    assert server.json("densest") == {"vertices": [], "edges": 0}
    rng = random.Random(4)
    for deletes in (0, 0.7, 0.9):
        server.stub.Update(model.random_update(rng, 5000, 90, deletes=deletes))
        server.stub.Update(update(model.path(1000, 3000)))
        dense = server.json("densest")
        members = set(dense["vertices"])
        assert dense["edges"] == sum(u in members and v in members for u, v in server.edges())
        assert dense["edges"] > (server.stats().max_out_degree - 1) * len(members)


def test_only_optimal_has_a_dense_subgraph(start):
    stub = start("--algorithm=naive").stub
    fails(lambda: list(stub.DenseSubgraph(pb.DenseSubgraphRequest())),
          Code.FAILED_PRECONDITION, "NO_WITNESS", "optimal")
