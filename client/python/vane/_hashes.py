"""The published hashes that place a pair on a shard, as docs/cluster.md gives them.

The arithmetic takes Python ints and arrays of uint64 alike. XXH64 is written out for that reason:
its libraries hash one name a call.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._inputs import name_lengths
from .results import Array, Vertex

MASK = 2**64 - 1
_P1, _P2, _P3, _P4, _P5 = (0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9,
                           0x85EBCA77C2B2AE63, 0x27D4EB2F165667C5)
# Fewer names of one length than this are hashed faster one by one.
_SMALLEST_ARRAY = 16


def _wrap(x: Any) -> Any:
    return x & MASK if isinstance(x, int) else x


def mix(x: Any) -> Any:
    """The output function of SplitMix64."""
    x = _wrap((x ^ x >> 30) * 0xBF58476D1CE4E5B9)
    x = _wrap((x ^ x >> 27) * 0x94D049BB133111EB)
    return x ^ x >> 31


def edge_hash(low: Any, high: Any) -> Any:
    return mix(_wrap(mix(low) + high))


def _rotate(x: Any, bits: int) -> Any:
    x = _wrap(x)
    return _wrap(x << bits) | x >> (64 - bits)


def _round(state: Any, word: Any) -> Any:
    return _wrap(_rotate(state + word * _P2, 31) * _P1)


def _xxh64(read: Callable[[int, int], Any], length: int) -> Any:
    """With the seed 0. read(offset, size) gives a little-endian number."""
    at = length - length % 32
    h: Any = _P5
    if at:
        lanes = [(_P1 + _P2) & MASK, _P2, 0, -_P1 & MASK]
        for stripe in range(0, at, 32):
            lanes = [_round(lane, read(stripe + 8 * i, 8)) for i, lane in enumerate(lanes)]
        h = sum(map(_rotate, lanes, (1, 7, 12, 18)))
        for lane in lanes:
            h = (h ^ _round(0, lane)) * _P1 + _P4
    h = h + length
    while length - at >= 8:
        h = _rotate(h ^ _round(0, read(at, 8)), 27) * _P1 + _P4
        at += 8
    if length - at >= 4:
        h = _rotate(h ^ read(at, 4) * _P1, 23) * _P2 + _P3
        at += 4
    for at in range(at, length):
        h = _rotate(h ^ read(at, 1) * _P5, 11) * _P1
    h = _wrap(h)
    h = _wrap((h ^ h >> 33) * _P2)
    h = _wrap((h ^ h >> 29) * _P3)
    return h ^ h >> 32


def key(vertex: Vertex) -> int:
    if not isinstance(vertex, str):
        return int(vertex)
    data = vertex.encode()
    return int(_xxh64(lambda at, size: int.from_bytes(data[at:at + size], "little"), len(data)))


def _keys(ids: Array) -> Array:
    if ids.dtype != object:
        return ids
    lengths = name_lengths(ids.tolist())
    keys = np.empty(len(ids), np.uint64)
    for length in np.unique(lengths).tolist():
        rows = np.flatnonzero(lengths == length)
        names = ids[rows].tolist()
        if len(names) < _SMALLEST_ARRAY:
            keys[rows] = np.fromiter(map(key, names), np.uint64)
            continue
        text = "".join(names).encode()
        keys[rows] = _xxh64(lambda at, size: np.ndarray(
            len(names), f"<u{size}", text, at, (length,)).astype(np.uint64), length)
    return keys


def shard_of(u: Vertex, v: Vertex, shards: int) -> int:
    return 0 if shards == 1 else int(edge_hash(*sorted([key(u), key(v)])) % shards)


def shards_of(us: Array, vs: Array, shards: int) -> Array:
    us, vs = _keys(us), _keys(vs)
    hashes = edge_hash(np.minimum(us, vs), np.maximum(us, vs))
    # NumPy divides by a constant several times as fast as it takes a remainder.
    result: Array = hashes - hashes // shards * shards
    return result
