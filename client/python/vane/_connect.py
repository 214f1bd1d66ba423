"""connect(), for both kinds of graph."""

import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from ._asyncio_runtime import AsyncioRuntime
from ._blocking import Graph
from ._blocking_runtime import BlockingRuntime
from ._cluster import Cluster
from ._graph import AsyncGraph
from ._remote import Remote
from ._settings import Settings

P = ParamSpec("P")
T = TypeVar("T")


def _connector(name: str, settings: Callable[P, Settings],
               make: Callable[[Settings], T]) -> Callable[P, T]:
    def connect(*args: P.args, **kwargs: P.kwargs) -> T:
        """Returns the default graph. The first call on it opens the connections.

        servers: "HOST:PORT", or every server of a cluster, in a list or with commas.
        token: sent with each call.
        tls: use TLS, and trust the system's authorities. The next four imply it.
        tls_ca, tls_cert, tls_key: PEM files of the authority, and of a client certificate.
        tls_name: the name to expect in the server's certificate.
        timeout: seconds for each answer, retries included.
        connect_timeout: seconds to keep trying while no server has ever answered.
        batch_size: pairs in one request of a bulk call, up to 65,536. Smaller batches keep
            other clients waiting less.
        min_revisions: another client's revisions(), in order to read its writes.

        Servers, token and TLS default to the environment variables of the `vane` command.
        """
        return make(settings(*args, **kwargs))

    # What help() shows.
    connect.__name__ = connect.__qualname__ = name
    setattr(connect, "__signature__", inspect.signature(settings).replace(
        return_annotation=inspect.signature(make).return_annotation))
    return connect


def _blocking(settings: Settings) -> Graph:
    return Graph(AsyncGraph(Remote(Cluster(BlockingRuntime(settings)))))


def _asyncio(settings: Settings) -> AsyncGraph:
    return AsyncGraph(Remote(Cluster(AsyncioRuntime(settings))))


connect = _connector("connect", Settings, _blocking)
connect_async = _connector("connect_async", Settings, _asyncio)
