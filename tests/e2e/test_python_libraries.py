"""The Python package beside what it depends on: the language's version, gRPC, forks and help().

scripts/test-python runs these on the oldest Python that the package promises, with a recent gRPC.
"""

import ast
import asyncio
import concurrent.futures
import inspect
import pydoc
import re
import subprocess
import sys
import threading
import typing
from collections.abc import Generator

import grpc
import numpy as np
import pytest

import certificates
from api import pb
from fakes import fake_server
from programs import environment
from python_package import LOOP, PACKAGE, vane
from servers import eventually

errors = vane.errors
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def stats(*_):
    return pb.StatsResponse(shard_count=1, api_level=3, journal_id="one")


def scope(node):
    """The nodes that run in a comprehension's own scope. Its first iterable runs outside."""
    def visit(part):
        yield part
        for child in ([part.generators[0].iter] if isinstance(part, COMPREHENSIONS)
                      else ast.iter_child_nodes(part)):
            if child is not node.generators[0].iter:
                yield from visit(child)
    return [found for part in ast.iter_child_nodes(node) for found in visit(part)]


def waits(node):
    return isinstance(node, COMPREHENSIONS) and any(
        isinstance(part, ast.Await) or getattr(part, "is_async", False) for part in scope(node))


def test_the_syntax_is_that_of_python_3_10():
    assert 'requires-python = ">=3.10"' in (PACKAGE / "pyproject.toml").read_text()
    for file in (PACKAGE / "vane").glob("*.py"):
        tree = ast.parse(file.read_text(), file.name, feature_version=(3, 10))
        # The parser leaves this rule to the compiler, which dropped it in 3.11.
        for node in ast.walk(tree):
            if isinstance(node, COMPREHENSIONS) and any(map(waits, scope(node))):
                assert waits(node), f"{file.name}:{node.lineno} nests an asynchronous comprehension"


def test_help_shows_the_types_that_blocking_calls_return():
    for blocking in [vane.Graph, vane.Feed, vane.connect]:
        text = pydoc.render_doc(blocking, renderer=pydoc.plaintext)
        assert not re.findall(r"-> .*Async.*|async .*", text)
    for method, returned in [(vane.Graph.create_graph, vane.Graph), (vane.Graph.watch, vane.Feed),
                             (vane.Graph.edges, Generator[vane.Edge, None, None]),
                             (vane.Graph.insert, bool)]:
        assert typing.get_type_hints(method)["return"] == returned
        assert method.__doc__ == getattr(vane.AsyncGraph, method.__name__).__doc__
    assert "weight" in inspect.signature(vane.Graph.insert).parameters
    for function, returned in [(vane.connect, vane.Graph), (vane.connect_async, vane.AsyncGraph)]:
        assert inspect.signature(function).return_annotation is returned
        assert "timeout" in inspect.signature(function).parameters


# Prints what became of a write in each of three children, and then of one in the parent.
FORKING = """
import asyncio, inspect, os, signal, sys, vane
connect, before, used = getattr(vane, sys.argv[1]), sys.argv[2], sys.argv[3]

def write(graph, v):
    async def both():
        try:
            return await graph.insert(0, v)
        finally:
            await graph.close()
    if isinstance(graph, vane.AsyncGraph):
        return asyncio.run(both())
    with graph:
        return graph.insert(0, v)

inherited = connect()
if before == "closed":
    write(connect(), 9)
elif before == "open":
    inherited.insert(0, 9)
children = []
for v in [1, 2, 3]:
    if (child := os.fork()) == 0:
        signal.alarm(20)
        try:
            result = write(inherited if used == "inherited" else connect(), v)
        except vane.errors.FailedPreconditionError as error:
            result = "refused" if "fork" in str(error) else error
        os.write(1, f"{result} ".encode())
        os._exit(0)
    children.append(child)
assert [os.waitpid(child, 0)[1] for child in children] == [0, 0, 0]
print(write(inherited, 4))
"""


def fork(server, *arguments, **settings):
    done = subprocess.run(
        [sys.executable, "-Bc", FORKING, *arguments], text=True, capture_output=True, timeout=120,
        env=environment({"VANE_SERVER": server.address, "PYTHONPATH": PACKAGE, **settings}))
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("kind", ["connect", "connect_async"])
def test_a_client_that_was_not_used_before_a_fork_works_in_each_child(start, tmp_path, kind):
    authority = certificates.make(tmp_path, "authority")
    certificate, key = certificates.make(tmp_path, "server", authority)
    server = start(f"--tls-cert={certificate}", f"--tls-key={key}")
    assert fork(server, kind, "unused", "inherited", VANE_TLS_CA=authority[0]) == ["True"] * 4


@pytest.mark.parametrize("arguments", ["connect open inherited", "connect open new",
                                       "connect closed inherited", "connect_async closed new"])
def test_after_a_call_in_the_parent_a_child_is_refused(server, arguments):
    assert fork(server, *arguments.split()) == ["refused"] * 3 + ["True"]
    assert server.edges() == {(0, 4), (0, 9)}


def test_a_refused_bulk_write_keeps_its_error(connect, server):
    g, ids = connect(server, batch_size=4096).graph("missing"), np.arange(100_000)
    for _ in range(10):
        with pytest.raises(errors.GraphNotFoundError):
            g.insert_many(ids, ids + 1)


def test_the_refusal_behind_a_bare_internal_error_is_found(connect):
    """This stream always ends as grpc.aio makes it look at times."""
    applied = []

    def update(request, context):
        if request.u[0] == 2:
            context.abort(grpc.StatusCode.RESOURCE_EXHAUSTED, "the true cause")
        applied.append((request.u[0], request.write_id.request))
        return pb.UpdateResponse(changed=[True])

    def stream(_, context):
        context.abort(grpc.StatusCode.INTERNAL, "Internal error from Core")

    with fake_server(Stats=stats, Update=update, StreamUpdates=stream) as fake:
        with pytest.raises(errors.ResourceExhaustedError, match="the true cause"):
            connect(fake, batch_size=1, timeout=10).insert_many(range(5), range(1, 6))
    assert applied == [(0, 1), (1, 2)]


@pytest.fixture
def silent():
    """A server that answers nothing but Stats."""
    done = threading.Event()
    with fake_server(Stats=stats, **dict.fromkeys(["Adjacent", "StreamUpdates", "Export"],
                                                  lambda *_: done.wait())) as fake:
        yield fake
        done.set()


def calls(g):
    return [lambda: g.adjacent(1, 2), lambda: g.insert_many([1, 2], [3, 4]), g.export]


def all_arrived(fake):
    return {"Adjacent", "StreamUpdates", "Export"} <= set(fake.calls)


def test_close_fails_the_calls_of_other_threads(silent):
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        with vane.connect(silent.address, batch_size=1) as g:
            futures = [pool.submit(call) for call in calls(g)]
            eventually(lambda: all_arrived(silent))
        for future in futures:
            with pytest.raises(errors.FailedPreconditionError, match="closed"):
                future.result()


@pytest.mark.parametrize("cancel", [False, True])
def test_close_fails_the_calls_of_other_tasks_and_cancels_none(silent, cancel):
    async def main():
        async with vane.connect_async(silent.address, batch_size=1) as g:
            tasks = [asyncio.ensure_future(call()) for call in calls(g)]
            await asyncio.to_thread(eventually, lambda: all_arrived(silent))
            for task in tasks * cancel:
                task.cancel()
        return [type(end) for end in await asyncio.gather(*tasks, return_exceptions=True)]

    wanted = asyncio.CancelledError if cancel else errors.FailedPreconditionError
    assert LOOP.run_until_complete(main()) == [wanted] * 3


def test_close_at_any_moment_gives_other_tasks_an_answer_or_an_error(server):
    async def main(turns):
        async with vane.connect_async(server.address, batch_size=1) as g:
            if turns % 2:
                await g.adjacent(1, 2)
            tasks = [asyncio.ensure_future(call()) for call in [*calls(g), g.health]]
            for _ in range(turns // 2):
                await asyncio.sleep(0)
        return await asyncio.gather(*tasks, return_exceptions=True)

    for turns in range(40):
        for end in LOOP.run_until_complete(main(turns)):
            assert isinstance(end, vane.VaneError) or not isinstance(end, BaseException), repr(end)
