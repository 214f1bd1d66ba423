"""What questions refuse, and how they live beside writes."""

import concurrent.futures
import itertools
import threading

import grpc

from api import MODULES, Code, fails, graphs_pb, pb, update
from fakes import fake_server
from graphs import Graph
from servers import eventually

ask = MODULES["questions_pb2"]
LOCAL = ["path 1 2", "suggest 1", "triangles 1", "common-neighbors 1 2 --count", "draw 1"]
WHOLE = ["triangles", "cores", "components", "densest --exact", "densest --top=2"]


def questions(server):
    return MODULES["questions_pb2_grpc"].QuestionsStub(server.channel)


def load(server, pairs):
    pairs = iter(pairs)
    while batch := list(itertools.islice(pairs, 65536)):
        server.stub.Update(update(batch))


def test_only_local_questions_need_the_index(server):
    server.vane("insert", 1, 2)
    for command in LOCAL:
        assert "--neighbor-index" in server.vane(*command.split(), status=1).stderr
    assert [server.vane(*command.split()).stdout for command in WHOLE] == [
        "0\n", "1 1\n2 1\n", "1 1\n2 1\n", "1\n2\n", "1 1\n1 2\n"]


def test_bad_requests(start):
    server = start("--neighbor-index")
    stub = questions(server)
    fails(lambda: stub.Suggest(ask.SuggestRequest(limit=65537)), Code.INVALID_ARGUMENT, "BAD_VALUE")
    fails(lambda: stub.Suggest(ask.SuggestRequest(name="ann")), Code.INVALID_ARGUMENT,
          "WRONG_ID_KIND")
    fails(lambda: stub.Suggest(ask.SuggestRequest(graph="none")), Code.NOT_FOUND, "GRAPH_NOT_FOUND")
    fails(lambda: stub.Suggest(ask.SuggestRequest(min_revision=9), timeout=0.5),
          Code.DEADLINE_EXCEEDED, "REVISION_NOT_REACHED")
    for groups in [0, 1001]:
        fails(lambda: list(stub.DenseGroups(ask.DenseGroupsRequest(groups=groups))),
              Code.INVALID_ARGUMENT, "BAD_VALUE")
    for command in ["path 1 2 --max-hops=0", "suggest 1 --limit=0", "densest --top=2 --exact"]:
        server.vane(*command.split(), status=2)
    shard = questions(start("--shard=0/2", "--neighbor-index"))
    fails(lambda: shard.Suggest(ask.SuggestRequest()), Code.FAILED_PRECONDITION, "WRONG_SHARD")
    fails(lambda: list(shard.Components(ask.ComponentsRequest())), Code.FAILED_PRECONDITION,
          "WRONG_SHARD")


def test_a_path_says_whether_the_hops_ran_out(start):
    server = start("--neighbor-index")
    load(server, [(20, 21), *itertools.pairwise(range(10))])
    assert server.vane("path", 0, 6).stdout.split() == list("0123456")
    done = server.vane("path", 0, 7)
    assert done.stdout == "" and "within 6 hops" in done.stderr
    assert server.json("path", 20, 0) == {"vertices": [], "hop_limit_reached": False}


def test_a_release_1_server_is_asked_nothing():
    with fake_server(Stats=lambda *_: pb.StatsResponse(shard_count=1)) as old:
        for command in LOCAL + WHOLE:
            assert "has API level 0" in Graph([old], "default").run(
                *command.split(), status=1).stderr
        assert set(old.calls) == {"Stats"}


def test_a_confined_reader_may_ask_about_its_graph_alone(start, tmp_path):
    (tmp_path / "tokens").write_text("admin-token\nreader-token read-only graphs=mine\n")
    servers = [start(f"--token-file={tmp_path / 'tokens'}", *shard)
               for shard in [[], ["--shard=0/2"], ["--shard=1/2"]]]
    for cluster in [servers[:1], servers[1:]]:
        mine, other = Graph(cluster, "mine"), Graph(cluster, "default")
        for command in ["graph create mine", "insert 1 2"]:
            mine.run(*command.split(), env={"VANE_TOKEN": "admin-token"})
        for command in LOCAL + WHOLE:
            mine.run(*command.split(), env={"VANE_TOKEN": "reader-token"})
            other.run(*command.split(), env={"VANE_TOKEN": "reader-token"}, status=4)


def test_a_copy_that_would_pass_the_memory_limit_is_refused(start):
    server = start("--max-memory=8M")
    load(server, itertools.combinations(range(700), 2))
    assert "--max-memory" in server.vane("densest", "--exact", status=1).stderr
    fails(lambda: next(questions(server).DensestSubgraph(ask.DensestSubgraphRequest())),
          Code.RESOURCE_EXHAUSTED, "MEMORY_LIMIT")
    for _ in range(6):  # Each gives its memory back.
        assert server.vane("triangles").stdout == f"{700 * 699 * 698 // 6}\n"


def test_a_long_question_shows_progress_holds_an_export_and_can_be_cancelled(start):
    server = start("--max-exports=1")
    # Each of these paths is a group of its own density, and takes a round to find.
    load(server, ((1000 * length + v, 1000 * length + v + 1)
                  for length in range(1, 600) for v in range(length)))
    call = questions(server).DenseGroups(ask.DenseGroupsRequest(groups=1000))
    first = next(call)
    assert first.progress.stage and first.revision == server.stats().revision
    assert "--max-exports" in server.vane("triangles", status=1).stderr
    assert server.vane("insert", 1, 2).stdout == "inserted\n"
    assert any(response.progress.stage not in ("", "copying") for response in call)
    call.cancel()

    def admitted():
        try:
            return list(questions(server).CountTriangles(ask.CountTrianglesRequest()))
        except grpc.RpcError:
            return False

    eventually(admitted)
    # A server that stops does not wait for an answer either.
    call = questions(server).DenseGroups(ask.DenseGroupsRequest(groups=1000))
    next(call)
    server.stop()


def test_answers_are_of_one_revision_while_writes_go_on(start):
    """Each write moves every spoke from one hub to another, so half a write would show."""
    server = start()
    server.graphs.CreateGraph(graphs_pb.CreateGraphRequest(graph="g"))
    spokes = range(10, 20010)

    def write(inserted, deleted=None):
        pairs = [(hub, v) for v in spokes for hub in [inserted, deleted] if hub is not None]
        request = update(pairs, [hub == deleted for hub, _ in pairs])
        request.graph = "g"
        return request

    server.stub.Update(write(0))
    base = server.stub.Update(write(1)).revision
    moves, stop = [write(2, 1), write(1, 2)], threading.Event()

    def keep_writing():
        for request in itertools.cycle(moves):
            if stop.is_set():
                return
            server.stub.Update(request)

    with concurrent.futures.ThreadPoolExecutor() as pool:
        writer, seen = pool.submit(keep_writing), set()
        try:
            while len(seen) < 10 and not writer.done():
                best = questions(server).Suggest(ask.SuggestRequest(graph="g", vertex=0))
                assert (best.vertices, best.counts) == ([1 + (best.revision - base) % 2], [20000])
                parts = list(questions(server).CoreNumbers(ask.CoreNumbersRequest(graph="g")))
                (revision,) = {part.revision for part in parts}
                assert sorted(row for part in parts for row in zip(part.vertices, part.cores)) == [
                    (v, 2) for v in [0, 1 + (revision - base) % 2, *spokes]]
                seen.add(revision)
        finally:
            stop.set()
        writer.result()
