"""Exports, and questions about a whole graph.

One server answers the questions itself. For shards, _analysis.py answers them from an export.
"""

from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _catalog, _columns
from ._columns import expect, join, read_ids
from ._limits import MAX_ANALYZED_EDGES
from ._messages import Message
from ._remote import Remote
from .errors import FailedPreconditionError, WorkLimitError
from .results import Array, Components, Cores, Edges, Group

if TYPE_CHECKING:
    from ._analysis import Analysis

T = TypeVar("T")
# Gets the stage, and the share of it that is done, or 0 if unknown. An exception cancels the call.
OnProgress = Callable[[str, float], object] | None


async def export(remote: Remote) -> AsyncGenerator[Edges, None]:
    revisions = [0] * await remote.find_all_shards()
    for shard in range(len(revisions)):
        async with aclosing(remote.stream(shard, "Export")) as responses:
            async for response in responses:
                revisions[shard] = response.revision
                yield _columns.read_edges(response, revisions[:shard + 1])


async def _sharded(remote: Remote) -> bool:
    return await remote.cluster.shard_count() > 1


async def _analyze(remote: Remote, on_progress: OnProgress, ask: Callable[["Analysis"], T]) -> T:
    try:
        from ._analysis import Analysis
    except ImportError as error:
        raise FailedPreconditionError(
            "no shard has the whole graph, so the client answers this question, and needs SciPy "
            f"for it; install scipy ({error})") from None
    stats = await _catalog.stats(remote)
    total, bipartite = stats.edges, stats.shards[0].options.bipartite
    parts, copied = [], 0
    async with aclosing(export(remote)) as batches:
        async for edges in batches:
            parts.append(Edges(edges.u, edges.v))
            copied += len(edges)
            if max(total, copied) > MAX_ANALYZED_EDGES:
                raise WorkLimitError(f"the client analyses at most {MAX_ANALYZED_EDGES} edges")
            if on_progress:
                on_progress("exporting", copied / max(total, copied, 1))
    if on_progress:
        on_progress("computing", 0.0)
    return await remote.runtime.compute(
        lambda: ask(Analysis(_columns.join_edges(parts), bipartite)))


async def answer_parts(remote: Remote, name: str, on_progress: OnProgress,
                       **fields: Any) -> list[Message]:
    """The responses that hold the answer. The others go to `on_progress`."""
    parts = []
    async with aclosing(remote.stream(0, name, **fields)) as responses:
        async for response in responses:
            if not response.HasField("progress"):
                parts.append(response)
            elif on_progress:
                on_progress(response.progress.stage, response.progress.done)
    return parts


async def _ask(remote: Remote, name: str, on_progress: OnProgress, **fields: Any) -> list[Message]:
    parts = await answer_parts(remote, name, on_progress, **fields)
    expect(bool(parts))
    return parts


def _vertices(parts: list[Message]) -> Array:
    return join(read_ids(part.vertices, part.names) for part in parts)


def _targets(parts: list[Message]) -> Array | None:
    targets = join((_columns.fixed(part.targets, "?") for part in parts), bool)
    return targets if len(targets) else None


def _marked(vertices: Array, columns: list[Any]) -> list[Any]:
    marks = join((_columns.fixed(column, "?") for column in columns), bool)
    expect(len(marks) == len(vertices))
    return sorted(vertices[marks].tolist())


def _group(parts: list[Message]) -> Group:
    vertices, targets = _vertices(parts), _targets(parts)
    if targets is None:
        group = Group(sorted(vertices.tolist()), parts[0].edges)
        if not getattr(parts[0], "in_sources", None):
            return group
        return group._with(source_ids=_marked(vertices, [part.in_sources for part in parts]),
                           target_ids=_marked(vertices, [part.in_targets for part in parts]))
    expect(len(targets) == len(vertices))
    return Group(sorted(vertices[~targets].tolist()) + sorted(vertices[targets].tolist()),
                 parts[0].edges)._with(targets=sorted(targets.tolist()))


async def triangles(remote: Remote, on_progress: OnProgress) -> int:
    if await _sharded(remote):
        return await _analyze(remote, on_progress, lambda graph: graph.triangles())
    return int((await _ask(remote, "CountTriangles", on_progress))[-1].triangles)


async def cores(remote: Remote, on_progress: OnProgress) -> Cores:
    if await _sharded(remote):
        return await _analyze(remote, on_progress, lambda graph: graph.cores())
    parts = await _ask(remote, "CoreNumbers", on_progress)
    numbers = join((_columns.varints(part.cores) for part in parts), np.int64)
    return Cores(_vertices(parts), numbers)._with(targets=_targets(parts))


async def components(remote: Remote, on_progress: OnProgress) -> Components:
    if await _sharded(remote):
        return await _analyze(remote, on_progress, lambda graph: graph.components())
    parts = await _ask(remote, "Components", on_progress)
    lowest = join(read_ids(part.lowest, part.lowest_names) for part in parts)
    return Components(_vertices(parts), lowest)._with(targets=_targets(parts))


async def densest(remote: Remote, on_progress: OnProgress) -> Group:
    if await _sharded(remote):
        return await _analyze(remote, on_progress, lambda graph: graph.densest())
    return _group(await _ask(remote, "DensestSubgraph", on_progress))


async def dense_groups(remote: Remote, count: int, on_progress: OnProgress) -> list[Group]:
    if await _sharded(remote):
        return await _analyze(remote, on_progress, lambda graph: graph.dense_groups(count))
    by_group: dict[int, list[Message]] = {}
    for part in await _ask(remote, "DenseGroups", on_progress, groups=count):
        by_group.setdefault(part.group, []).append(part)
    return [group for group in map(_group, by_group.values()) if group.vertices]


async def dense_subgraph(remote: Remote) -> Group:
    groups = []
    for shard in range(await remote.cluster.shard_count()):
        groups.append(_group([part async for part in remote.stream(shard, "DenseSubgraph")]))
    return max(groups, key=lambda group: group.density)
