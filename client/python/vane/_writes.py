"""Transactions, and deleting vertices."""

from collections.abc import Iterable
from typing import Any, Literal

from . import _catalog, _columns, _hashes, _inputs
from ._columns import Fields
from ._limits import MAX_BATCH, MAX_ID
from ._messages import WRITES_LEVEL
from ._remote import Remote
from .errors import BadValueError, WrongIdKindError, WrongShardError
from .results import Array, Outcome, Vertex
from .transactions import (Absent, Condition, DegreeBelow, Delete, HasPath, Insert, NoPath, Present,
                           TransactionResult, Write)

Side = Literal["out", "in"] | None


async def check_id_kind(remote: Remote, named: bool) -> None:
    """These calls send every id as text, so the server could not tell 7 from "7"."""
    kinds = remote.cluster.has_text_ids
    if kinds.get(remote.graph) != named:
        kinds[remote.graph] = (await _catalog.options(remote)).text_ids
        if kinds[remote.graph] != named:
            raise WrongIdKindError(f"the ids of the graph {remote.graph or 'default'} are "
                                   + ("numbers, not names" if named else "names, not numbers"))


def _condition(condition: Condition) -> Fields:
    match condition:
        case Present():
            return {"present": True, **_inputs.value_fields(condition.time, condition.weight)}
        case Absent():
            return {"present": False}
        case DegreeBelow():
            return {"degree_below": _inputs.count(condition.limit, "limit", MAX_ID, least=0),
                    "incoming": bool(condition.incoming)}
        case HasPath() | NoPath():
            return {"path": isinstance(condition, HasPath),
                    "max_hops": _inputs.count(condition.max_hops, "max_hops", 2**32 - 1)}
    raise BadValueError(f"{condition!r:.80} is not a condition, such as vane.Absent(graph, u, v)")


def _write(write: Write) -> Fields:
    match write:
        case Insert():
            return _inputs.value_fields(write.time, write.weight)
        case Delete():
            return {"remove": True, **_inputs.value_fields(write.time)}
    raise BadValueError(f"{write!r:.80} is not a write, such as vane.Insert(graph, u, v)")


def _ends(item: Condition | Write) -> tuple[Vertex, ...]:
    if isinstance(item, DegreeBelow):
        return (_inputs.vertex(item.vertex),)
    return _inputs.ends(item.u, item.v)


def _shard(items: list[Condition | Write], shards: int) -> int:
    """The one shard that holds all that a transaction is about."""
    if shards == 1 or not items:
        return 0
    if any(isinstance(item, (DegreeBelow, HasPath, NoPath)) for item in items):
        raise WrongShardError("a condition about a degree or a path needs several shards, and a "
                              "transaction runs on one")
    home, *others = {_hashes.shard_of(u, v, shards) for u, v in map(_ends, items)}
    if others:
        raise WrongShardError("the transaction's pairs lie on several shards, and it must run on "
                              "one; a single pair lies on the same shard in every graph")
    return home


async def transact(remote: Remote, require: Iterable[Condition],
                   writes: Iterable[Write]) -> TransactionResult:
    conditions, changes = list(require), list(writes)
    items: list[Condition | Write] = [*conditions, *changes]
    messages = [*map(_condition, conditions), *map(_write, changes)]
    kinds = set()
    for item, fields in zip(items, messages):
        ends = _ends(item)
        fields.update(zip("uv", map(str, ends)), graph=_inputs.graph_name(item.graph))
        kinds.add((fields["graph"], isinstance(ends[0], str)))
    remote.refuse_filter()
    cluster = remote.cluster
    shard = _shard(items, await cluster.shard_count())
    for graph, named in kinds:
        await check_id_kind(Remote(cluster, graph, WRITES_LEVEL), named)
    result = (await Remote(cluster).call(shard, "Transact", transaction={
        "require": messages[:len(conditions)], "writes": messages[len(conditions):]})).result
    outcomes = _columns.small_numbers(result.outcomes, len(changes) if result.applied else 0)
    return TransactionResult(result.applied, result.failed if result.HasField("failed") else None,
                             list(map(Outcome, outcomes.tolist())))


def _side_fields(side: Any) -> Fields:
    if side not in (None, "out", "in"):
        raise BadValueError(f"side is {side!r:.80}; it must be 'out', 'in' or None")
    return {"side": f"SIDE_{side.upper()}"} if side else {}


async def delete_vertex(remote: Remote, vertex: Vertex, side: Side, in_steps: bool) -> int:
    fields = _columns.vertex_fields(vertex) | _side_fields(side)
    remote = remote.needing(WRITES_LEVEL if side else 0)
    total = 0
    for shard in range(await remote.find_all_shards()):
        deleted = at_first = 0
        while True:
            # Edges may come as fast as they go, so in the end one call takes the rest.
            response = await remote.call(
                shard, "DeleteVertex", one_step=in_steps and deleted <= 2 * at_first, **fields)
            deleted += int(response.deleted_edges)
            at_first = at_first or deleted + int(response.remaining_edges)
            if not response.remaining_edges:
                break
        total += deleted
    return total


async def delete_vertices(remote: Remote, vertices: Array, side: Side) -> int:
    fields, remote, total = _side_fields(side), remote.needing(WRITES_LEVEL), 0
    await remote.find_all_shards()
    if len(vertices):
        await check_id_kind(remote, vertices.dtype == object)
    while len(vertices):
        count = _columns.rows_that_fit(vertices[:MAX_BATCH])
        responses = await remote.call_all(
            "DeleteVertices", ids=list(map(str, vertices[:count].tolist())), **fields)
        total += sum(int(response.deleted_edges) for response in responses)
        vertices = vertices[count:]
    return total
