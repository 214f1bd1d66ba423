"""The Python package from the checkout, with a blocking face on its asyncio side.

Each test of the package is thus written once, and runs on both.
"""

import asyncio
import contextlib
import datetime
import inspect
import itertools
import sys

import pytest

from jetstream import JetStream
from programs import ROOT
from servers import Server

PACKAGE = ROOT / "client" / "python"
sys.path.insert(0, str(PACKAGE))
import vane  # noqa: E402

LOOP = asyncio.new_event_loop()
UTC = datetime.timezone.utc
NAMES = itertools.count()


class Awaited:
    """Runs each call of an AsyncGraph or an AsyncFeed to its end on the loop."""

    def __init__(self, inner):
        self.inner = inner

    def __getattr__(self, name):
        value = getattr(self.inner, name)
        return (lambda *a, **k: _awaited(value(*a, **k))) if callable(value) else value

    def __iter__(self):
        return self

    def __next__(self):
        try:
            return LOOP.run_until_complete(anext(self.inner))
        except StopAsyncIteration:
            raise StopIteration from None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def _awaited(value):
    if inspect.iscoroutine(value):
        value = LOOP.run_until_complete(value)
    wrap = inspect.isasyncgen(value) or isinstance(
        value, (vane.AsyncGraph, vane.AsyncFeed, vane.AsyncRiseFeed))
    return Awaited(value) if wrap else value


def addresses(servers):
    return ",".join(server.address for server in servers)


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request, monkeypatch, start):
    """Takes servers, and the options of vane.connect(). Closes the graphs before `start` ends."""
    for variable in ["TOKEN", "TLS", "TLS_CA", "TLS_NAME", "CLIENT_CERT", "CLIENT_KEY"]:
        monkeypatch.delenv(f"VANE_{variable}", raising=False)
    make = vane.connect if request.param == "blocking" else vane.connect_async
    with contextlib.ExitStack() as stack:
        yield lambda *servers, **options: stack.enter_context(
            _awaited(make(addresses(servers), **options)))


@pytest.fixture(scope="module", params=[1, 3], ids=["one", "shards"])
def servers(request):
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(contextlib.closing(
            Server(f"--shard={i}/{request.param}", "--neighbor-index")))
            for i in range(request.param)]


@pytest.fixture
def create(connect, servers):
    def make(batch_size=16384, **options):
        return connect(*servers, batch_size=batch_size).create_graph(f"g{next(NAMES)}", **options)
    return make


def at(seconds):
    return datetime.datetime.fromtimestamp(seconds, UTC)


@contextlib.contextmanager
def replicated_shards(folder):
    """Two shards of two replicas each, as a list of lists."""
    with contextlib.ExitStack() as stack:
        nats = stack.enter_context(contextlib.closing(JetStream(folder, nodes=1, sync=False)))
        yield [[stack.enter_context(contextlib.closing(Server(
            f"--journal={nats.urls}", "--replicas=1", f"--shard={index}/2")))
            for _ in range(2)] for index in range(2)]
