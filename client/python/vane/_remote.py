"""Calls about one graph, each with retries and failover."""

from collections.abc import AsyncGenerator
from typing import Any

from . import _hashes
from ._cluster import Cluster, Target
from ._columns import end_fields
from ._messages import METHODS, NAMED_GRAPHS_LEVEL, Message, Method
from ._runtime import Stream
from .errors import BadValueError, OptionOffError, WrongIdKindError
from .results import Vertex

_NAME_FIELDS = frozenset(["name", "names", "u_name", "u_names"])
_VALUE_FIELDS = {"time": "times", "times": "times", "weight": "weights", "weights": "weights"}


def _check_for_default_graph(fields: dict[str, Any]) -> None:
    """A release 1 server would ignore these fields, and answer as if all were well."""
    if not _NAME_FIELDS.isdisjoint(fields):
        raise WrongIdKindError("the default graph's ids are numbers; for names, create a graph "
                               "with text_ids=True")
    options = [option for field, option in _VALUE_FIELDS.items() if field in fields]
    if fields.get("listing", {}).get("newest"):
        options.append("times")
    if options:
        raise OptionOffError(f"the default graph keeps no {options[0]}; create a graph with "
                             f"{options[0]}=True")


class Remote:
    def __init__(self, cluster: Cluster, graph: str = "", level: int = 0,
                 edge_filter: dict[str, Any] | None = None) -> None:
        self.cluster, self.runtime = cluster, cluster.runtime
        self.graph = graph  # Empty for the default graph.
        self.filter = edge_filter  # The fields of an EdgeFilter, which goes into every request.
        self._level = max(level, NAMED_GRAPHS_LEVEL if graph else 0)

    def needing(self, level: int) -> "Remote":
        """The same graph, for calls with fields that a server below this api_level would ignore."""
        return Remote(self.cluster, self.graph, max(self._level, level), self.filter)

    async def find_all_shards(self) -> int:
        return await self.cluster.find_all_shards(self._level)

    def refuse_filter(self) -> None:
        if self.filter:
            raise BadValueError("this call takes no filter; make it on the graph itself, not on "
                                "the result of where()")

    def request(self, method: Method, **fields: Any) -> Message:
        if self.filter and "filter" in method.request.DESCRIPTOR.fields_by_name:
            fields["filter"] = self.filter
        elif method is not METHODS["Stats"]:
            self.refuse_filter()
        if self.graph:
            return method.request(graph=self.graph, **fields)
        _check_for_default_graph(fields)
        return method.request(**fields)

    def level_for(self, method: Method) -> int:
        return max(self._level, method.level)

    async def call_target(self, shard: int, name: str, /, **fields: Any) -> tuple[Target, Message]:
        """The response, and the server that gave it."""
        cluster, method = self.cluster, METHODS[name]
        request = self.request(method, **fields)

        async def read(target: Target, allowance: float) -> tuple[Target, Message]:
            request.min_revision = cluster.min_revision(target)
            return target, await self.runtime.call(target.connection, method, request, allowance)

        async def write(target: Target, allowance: float) -> tuple[Target, Message]:
            writer.stamp(request, target, oldest=request)
            return target, await self.runtime.call(target.connection, method, request, allowance)

        await cluster.shard_count()
        if method.writes:
            with cluster.writer() as writer:
                writer.number(request)
                answer = await cluster.attempt(shard, self.level_for(method), write)
        else:
            answer = await cluster.attempt(shard, self.level_for(method), read)
        cluster.observe(answer[0], answer[1].revision)
        return answer

    async def call(self, shard: int, name: str, /, **fields: Any) -> Message:
        return (await self.call_target(shard, name, **fields))[1]

    async def call_all(self, name: str, /, **fields: Any) -> list[Message]:
        return [await self.call(shard, name, **fields)
                for shard in range(await self.cluster.shard_count())]

    async def call_for_pair(self, name: str, u: Vertex, v: Vertex, /, **fields: Any) -> Message:
        shard = _hashes.shard_of(u, v, await self.cluster.shard_count())
        return await self.call(shard, name, **end_fields(u, v), **fields)

    async def stream(self, shard: int, name: str, /,
                     **fields: Any) -> AsyncGenerator[Message, None]:
        """A shard's responses. It retries only until the first."""
        cluster, method = self.cluster, METHODS[name]
        request = self.request(method, **fields)

        async def begin(target: Target, allowance: float) -> tuple[Target, Stream, Message]:
            request.min_revision = cluster.min_revision(target)
            stream = self.runtime.open(target.connection, method, request)
            try:
                if (first := await stream.read(allowance)) is None:
                    raise target.connection.ended_early()
                return target, stream, first
            except BaseException:
                stream.cancel()
                raise

        await cluster.shard_count()
        target, stream, response = await cluster.attempt(shard, self.level_for(method), begin)
        try:
            while response is not None:
                cluster.observe(target, response.revision)
                yield response
                response = await stream.read(cluster.settings.timeout)
        finally:
            stream.cancel()
