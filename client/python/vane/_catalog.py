"""Creating, changing, dropping, listing and describing graphs. Each shard keeps its own list.

A graph is created on shard 0 first and dropped there last. So after a partial failure of either,
shard 0 has it, and refuses to create it with other options.
"""

from typing import Any

from . import _columns
from ._inputs import MICROSECOND, choice
from ._messages import WRITES_LEVEL, Message
from ._remote import Remote
from .errors import BadNameError, BadValueError, GraphNotFoundError
from .results import GraphOptions, GraphSummary, ShardStats, Stats

RANKS_ALGORITHM = "egalitarian"
# In the order of the API's enum.
_REPEATS = ("replace", "latest", "add", "keep")


def _read_options(options: Message) -> GraphOptions:
    ttl, grace = (getattr(options, field) * MICROSECOND if options.HasField(field) else None
                  for field in ["ttl_micros", "grace_micros"])
    basic = GraphOptions(options.directed, options.text_ids, options.times, options.weights, ttl,
                         options.algorithm, not options.no_neighbor_index)
    return basic._with(repeats=_REPEATS[options.repeats], grace=grace,
                       clock="events" if options.event_clock else "wall",
                       bipartite=options.bipartite)


def _options_in(stats: Message) -> GraphOptions:
    if stats.HasField("options"):
        return _read_options(stats.options)
    # Release 1 gives none.
    return GraphOptions(False, False, False, False, None, stats.algorithm, stats.neighbor_index)


async def _shards_to_change(remote: Remote) -> int:
    if not remote.graph:
        raise BadNameError("the default graph cannot be created, changed or dropped")
    return await remote.find_all_shards()


async def create(remote: Remote, repeats: str, clock: str, ranks: bool, **options: Any) -> None:
    if ranks and options["algorithm"] not in ("", RANKS_ALGORITHM):
        raise BadValueError(f"ranks=True selects the algorithm {RANKS_ALGORITHM}; give no other")
    if ranks:
        options["algorithm"] = RANKS_ALGORITHM
    options.update(repeats=choice(repeats, "repeats", _REPEATS),
                   event_clock=bool(choice(clock, "clock", ("wall", "events"))))
    if (options["repeats"] or options["event_clock"] or options["bipartite"]
            or options["grace_micros"] is not None or options["algorithm"] == RANKS_ALGORITHM):
        remote = remote.needing(WRITES_LEVEL)
    for shard in range(await _shards_to_change(remote)):
        await remote.call(shard, "CreateGraph", options=options)


async def alter(remote: Remote, ttl_micros: int | None) -> None:
    for shard in range(await _shards_to_change(remote.needing(WRITES_LEVEL))):
        await remote.call(shard, "AlterGraph", ttl_micros=ttl_micros)


async def swap(remote: Remote, other: str) -> None:
    # If there are several shards, the first refuses.
    await remote.call(0, "SwapGraphs", other=other)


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


async def is_bipartite(remote: Remote) -> bool:
    return bool(remote.graph) and (await options(remote)).bipartite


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
