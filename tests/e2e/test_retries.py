"""Under `add` and `keep`, and in transactions, a retry counts once and gets its first answer."""

import contextlib

import pytest

from api import Code, fails, pb, writes_pb
from fakes import fake_server
from python_package import vane
from servers import eventually

errors, Outcome = vane.errors, vane.Outcome
RULES = pytest.mark.parametrize("rule", ["add", "keep"])


@contextlib.contextmanager
def losing_answers(server, lost, meanwhile=lambda: None):
    """A proxy that passes every write on, and loses the answers with these positions."""
    requests = []

    def relay(stub, name):
        def call(request, context):
            requests.append(request)
            try:
                answer = getattr(getattr(server, stub), name)(request)
            except Exception as error:
                context.set_trailing_metadata(error.trailing_metadata())
                context.abort(error.code(), error.details())
            if len(requests) - 1 in lost:
                meanwhile()
                context.abort(Code.UNAVAILABLE, "the answer was lost")
            return answer
        return call

    def stream(pending, context):
        # Answers trail by one, so that a break takes several applied requests with it.
        answers = []
        for request in pending:
            answers.append(relay("stub", "Update")(request, context))
            while len(answers) > (len(request.u) > 1):
                yield answers.pop(0)

    with fake_server(Stats=lambda request, _: server.stub.Stats(request), StreamUpdates=stream,
                     InsertEdge=relay("stub", "InsertEdge"), DeleteEdge=relay("stub", "DeleteEdge"),
                     Transact=relay("writes", "Transact"),
                     SwapGraphs=relay("writes", "SwapGraphs")) as proxy:
        proxy.requests = requests
        yield proxy


def crowd(server, writers=4096):
    """So many other writers write that the server forgets all earlier ones."""
    requests = (pb.UpdateRequest(u=[1], v=[2], write_id=pb.WriteId(writer=2 * i + 2, sequence=1))
                for i in range(writers))
    assert len(list(server.stub.StreamUpdates(requests))) == writers


@RULES
@pytest.mark.parametrize("restart", ["none", "from the log", "from a snapshot"])
def test_a_lost_answer_is_given_again(connect, start, tmp_path, rule, restart):
    snapshots = restart == "from a snapshot"
    server = start(f"--data-dir={tmp_path}", "--metrics-listen=127.0.0.1:0",
                   *["--snapshot-after=1"] * snapshots)
    with vane.connect(server.address) as root:
        root.create_graph("g", repeats=rule, weights=True)
        root.create_graph("once")

    def meanwhile():
        if snapshots:
            before = server.metrics()["vane_snapshots_total"]
            eventually(lambda: server.stub.Update(pb.UpdateRequest(u=[1] * 999, v=[2] * 999))
                       and server.metrics()["vane_snapshots_total"] > before + 1)
        if restart != "none":
            server.kill()
            server.start()

    with losing_answers(server, {0, 2, 4, 9}, meanwhile) as proxy:
        g = connect(proxy, batch_size=2, timeout=120).graph("g")
        assert g.insert(1, 2, weight=5)
        assert g.transact(require=[vane.Absent("once", 1, 2)], writes=[
            vane.Insert("once", 1, 2), vane.Insert("g", 1, 2, weight=3)
        ]) == vane.TransactionResult(True, None, [Outcome.INSERTED, Outcome.UPDATED])
        assert connect(server).graph("g").get(1, 2).weight == 8
        assert g.delete(1, 2)
        assert g.update_many([1] * 15, [2, 3, 4, 5, 6, 7, 8] * 2 + [9]).tolist() == (
            [Outcome.INSERTED] * 7 + [Outcome.UPDATED] * 7 + [Outcome.INSERTED])
    assert [edge.weight for edge in connect(server).graph("g").edges(1)] == [2] * 7 + [1]
    ids = [request.write_id for request in proxy.requests]
    assert [one.request for one in ids if one.first_try][:4] == [1, 2, 3, 4]
    assert all(one.answered < one.request <= one.sequence for one in ids)
    assert len(ids) >= 3 * 2 + 8 + 2


def test_a_retry_does_not_swap_graphs_back(connect, server):
    root = connect(server)
    root.create_graph("a").insert(1, 2)
    root.create_graph("b")
    with losing_answers(server, {0}) as proxy:
        connect(proxy).swap_graphs("a", "b")
    assert len(proxy.requests) == 2 and root.graph("b").adjacent(1, 2)


@RULES
def test_the_retry_of_a_forgotten_writer_is_refused(connect, server, rule):
    direct = connect(server).create_graph("g", repeats=rule, weights=True)
    with losing_answers(server, {0}, lambda: crowd(server)) as proxy:
        g = connect(proxy, timeout=120).graph("g")
        with pytest.raises(errors.WriterForgottenError):
            g.insert(1, 2)
        assert len(proxy.requests) == 2 and direct.get(1, 2).weight == 1
        assert g.insert(1, 2) and direct.get(1, 2).weight == 2


def test_what_keeps_a_forgotten_writer_from_being_refused(connect, server):
    g = connect(server).create_graph("g", repeats="add")

    def add(writer, **fields):
        return server.writes.Transact(writes_pb.TransactRequest(
            transaction={"writes": [{"graph": "g", "u": "1", "v": "2"}]},
            write_id=pb.WriteId(writer=writer, **fields)))

    for writer in 1, 3, 5:
        add(writer, sequence=1, request=1, first_try=True)
    crowd(server)
    fails(lambda: add(1, sequence=3, request=2), Code.FAILED_PRECONDITION, "WRITER_FORGOTTEN")
    add(3, sequence=2, request=2, first_try=True)
    add(5, sequence=3, request=2, known_revision=server.stats().revision)
    assert g.get(1, 2).weight == 5
    # An answer that its writer has given up is not kept.
    add(3, sequence=3, request=3, answered=2)
    fails(lambda: add(3, sequence=4, request=2), Code.FAILED_PRECONDITION, "WRITER_FORGOTTEN")
    assert g.get(1, 2).weight == 6
