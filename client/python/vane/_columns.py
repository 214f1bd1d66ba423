"""Moves arrays into and out of messages, whose packed fields are bytes: see _messages.py."""

import datetime
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ._inputs import EPOCH, MICROSECOND, Pairs, name_lengths
from ._limits import MAX_BATCH_NAME_BYTES
from ._messages import Message
from .errors import DataLossError
from .results import Array, Edge, Edges, Vertex

Fields = dict[str, Any]


def expect(condition: bool) -> None:
    if not condition:
        raise DataLossError("the server's answer does not match the request")


def vertex_fields(vertex: Vertex) -> Fields:
    return {"name": vertex} if isinstance(vertex, str) else {"vertex": vertex}


def end_fields(u: Vertex, v: Vertex) -> Fields:
    return {"u_name": u, "v_name": v} if isinstance(u, str) else {"u": u, "v": v}


def _packed(column: Array, dtype: str) -> list[bytes]:
    return [column.astype(dtype, copy=False).tobytes()]


def id_fields(ids: Array, numbers: str = "vertices", names: str = "names") -> Fields:
    if ids.dtype != object:
        return {numbers: _packed(ids, "<u8")}
    texts = ids.tolist()
    lengths = name_lengths(texts)
    if lengths.max() >= 128:
        # No name is so long that its length takes more than two bytes as a varint.
        long = lengths >= 128
        both = np.stack([lengths & 127 | long << 7, lengths >> 7], axis=1)
        lengths = both[np.stack([np.ones_like(long), long], axis=1)]
    return {names: {"text": "".join(texts).encode(), "lengths": _packed(lengths, "u1")}}


def pair_fields(pairs: Pairs) -> Fields:
    fields = id_fields(pairs.u, "u", "u_names") | id_fields(pairs.v, "v", "v_names")
    for name, dtype in [("remove", "u1"), ("times", "<i8"), ("weights", "<f8")]:
        if (column := getattr(pairs, name)) is not None:
            fields[name] = _packed(column, dtype)
    return fields


def rows_that_fit(*columns: Array) -> int:
    """How many of the first rows of these ids stay within one request's limit on names."""
    if columns[0].dtype != object:
        return len(columns[0])
    sizes = np.sum([name_lengths(column.tolist()) for column in columns], axis=0).cumsum()
    return int(np.searchsorted(sizes, MAX_BATCH_NAME_BYTES, "right"))


def fixed(field: Iterable[bytes], dtype: str) -> Array:
    data = b"".join(field)
    expect(len(data) % np.dtype(dtype).itemsize == 0)
    return np.frombuffer(data, dtype)


def varints(field: Iterable[bytes]) -> Array:
    raw = fixed(field, "u1")
    if len(raw) == 0 or raw.max() < 128:
        return raw.astype(np.int64)
    expect(raw[-1] < 128)
    sizes = np.diff(np.flatnonzero(raw < 128), prepend=-1)
    starts = sizes.cumsum() - sizes
    shifts = 7 * (np.arange(len(raw)) - starts.repeat(sizes))
    return np.add.reduceat((raw & 127).astype(np.int64) << shifts, starts)


def small_numbers(field: Iterable[bytes], size: int) -> Array:
    """A column of bools or enums, which take a byte each."""
    column = fixed(field, "u1")
    expect(len(column) == size)
    return column


def read_ids(numbers: Iterable[bytes], names: Message) -> Array:
    text = names.text
    if not text:
        return fixed(numbers, "<u8")
    ends = varints(names.lengths).cumsum().tolist()
    expect(ends[-1:] == [len(text)])
    slices = map(slice, [0, *ends], ends)
    if text.isascii():
        return np.fromiter(map(text.decode().__getitem__, slices), object, len(ends))
    return np.fromiter(map(bytes.decode, map(text.__getitem__, slices)), object, len(ends))


def read_values(response: Message, size: int) -> tuple[Array | None, Array | None]:
    """The times and the weights of `size` edges."""
    times, weights = fixed(response.times, "<M8[us]"), fixed(response.weights, "<f8")
    expect(len(times) in (0, size) and len(weights) in (0, size))
    return times if len(times) == size else None, weights if len(weights) == size else None


def read_edges(response: Message, revisions: Sequence[int] = ()) -> Edges:
    u, v = read_ids(response.u, response.u_names), read_ids(response.v, response.v_names)
    expect(len(u) == len(v))
    return Edges(u, v, *read_values(response, len(u)), tuple(revisions))


def join(parts: Iterable[Array], dtype: Any = np.uint64) -> Array:
    """The parts end to end. `dtype` is that of an empty result."""
    return np.concatenate([part for part in parts if len(part)] or [np.empty(0, dtype)])


def join_values(parts: Sequence[Any]) -> tuple[Array | None, Array | None]:
    """The times and the weights of several Edges or Pages, end to end."""
    def column(name: str, dtype: str) -> Array | None:
        pieces = [getattr(part, name) for part in parts]
        return None if any(piece is None for piece in pieces) else join(pieces, dtype)
    return column("times", "M8[us]"), column("weights", "f8")


def join_edges(parts: Sequence[Edges]) -> Edges:
    return Edges(join(part.u for part in parts), join(part.v for part in parts),
                 *join_values(parts), parts[-1].revisions if parts else ())


def pick(column: Array | None, rows: slice | Array) -> Array | None:
    return None if column is None else column[rows]


def _datetimes(times: Array) -> Iterator[datetime.datetime]:
    return (EPOCH + micros * MICROSECOND for micros in times.view(np.int64).tolist())


def each_edge(edges: Edges) -> Iterator[Edge]:
    absent = itertools.repeat(None)
    return map(Edge, edges.u.tolist(), edges.v.tolist(),
               absent if edges.times is None else _datetimes(edges.times),
               absent if edges.weights is None else edges.weights.tolist())


def repeated(vertex: Vertex, size: int) -> Array:
    return np.array([vertex], object if isinstance(vertex, str) else np.uint64).repeat(size)
