"""Creating, dropping, listing and describing graphs. Each shard keeps its own list.

A graph is created on shard 0 first and dropped there last. So after a partial failure of either,
shard 0 has it, and refuses to create it with other options.
"""

from typing import Any

from . import _columns
from ._inputs import MICROSECOND
from ._messages import Message
from ._remote import Remote
from .errors import BadNameError, GraphNotFoundError
from .results import GraphOptions, GraphSummary, ShardStats, Stats


def _read_options(options: Message) -> GraphOptions:
    ttl = options.ttl_micros * MICROSECOND if options.HasField("ttl_micros") else None
    return GraphOptions(options.directed, options.text_ids, options.times, options.weights, ttl,
                        options.algorithm, not options.no_neighbor_index)


def _options_in(stats: Message) -> GraphOptions:
    if stats.HasField("options"):
        return _read_options(stats.options)
    # Release 1 gives none.
    return GraphOptions(False, False, False, False, None, stats.algorithm, stats.neighbor_index)


async def _shards_to_change(remote: Remote) -> int:
    if not remote.graph:
        raise BadNameError("the default graph cannot be created or dropped")
    return await remote.cluster.find_all_shards(new_api=True)


async def create(remote: Remote, **options: Any) -> None:
    for shard in range(await _shards_to_change(remote)):
        await remote.call(shard, "CreateGraph", options=options)


async def drop(remote: Remote, missing_ok: bool) -> None:
    shards, missing = await _shards_to_change(remote), []
    for shard in reversed(range(shards)):
        try:
            await remote.call(shard, "DropGraph")
        except GraphNotFoundError as error:
            missing.append(error)
    if len(missing) == shards and not missing_ok:
        raise missing[0]


async def summaries(remote: Remote) -> list[GraphSummary]:
    responses = await Remote(remote.cluster).call_all("ListGraphs")
    by_name: dict[str, list[Message]] = {}
    for response in responses:
        for part in response.graphs:
            by_name.setdefault(part.name, []).append(part)
    return [GraphSummary(name, _read_options(parts[0].options),
                         parts[0].vertices if len(responses) == 1 else None,
                         sum(part.edges for part in parts),
                         sum(part.memory_bytes for part in parts), len(responses) - len(parts))
            for name, parts in sorted(by_name.items())]


async def options(remote: Remote) -> GraphOptions:
    return _options_in(await remote.call(0, "Stats"))


async def stats(remote: Remote, settle: bool = False) -> Stats:
    shards = []
    for shard in range(await remote.cluster.shard_count()):
        target, response = await remote.call_target(shard, "Stats", settle=settle)
        own = {"address": target.connection.address, "options": _options_in(response),
               "out_degree_histogram": _columns.varints(response.out_degree_histogram).tolist()}
        shards.append(ShardStats._make(own[name] if name in own else getattr(response, name)
                                       for name in ShardStats._fields))
    return Stats(shards[0].vertices if len(shards) == 1 else None,
                 sum(one.edges for one in shards), max(one.max_out_degree for one in shards),
                 max(one.lower_bound for one in shards), sum(one.memory_bytes for one in shards),
                 shards)
