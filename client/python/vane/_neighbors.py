"""Calls about vertices, whose edges lie on every shard."""

from collections.abc import AsyncGenerator, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _bulk, _columns, _hashes, _inputs
from ._columns import expect, pick
from ._inputs import Pairs, Time
from ._limits import DEFAULT_BATCH, MAX_BATCH, MAX_ID, MAX_PAGE_SIZE
from ._remote import Remote
from .results import Array, Edges, Page, Vertex

# An iterator's pages grow from this size, so that one which is soon left costs little.
FIRST_PAGE_SIZE = 256


class Listing(NamedTuple):
    incoming: bool = False
    newest: bool = False
    since: int | None = None
    until: int | None = None

    @staticmethod
    def of(incoming: bool, newest: bool, since: Time | None, until: Time | None) -> "Listing":
        return Listing(bool(incoming), bool(newest) or since is not None or until is not None,
                       None if since is None else _inputs.micros(since, "since"),
                       None if until is None else _inputs.micros(until, "until"))


def _token(vertex: Vertex, listing: Listing, neighbor: Vertex, time: int, skipped: int = 0) -> str:
    """A page token as a server makes it: see core/edges/page.cc.

    The page starts at this neighbour and time, and leaves out the first `skipped` events there.
    """
    mask, mix = _hashes.MASK, _hashes.mix
    order = listing.incoming + (mix(~time & mask) if listing.newest else 0) + skipped
    key = _hashes.key(vertex)
    check = mix(_hashes.edge_hash(key, key) ^ mix(~_hashes.key(neighbor) & mask)
                ^ mix(order & mask))
    return ((f"{time & mask:016x}" if listing.newest else "")
            + (neighbor.encode().hex() if isinstance(neighbor, str) else f"{neighbor:016x}")
            + f"{check >> 32:08x}" + (f".{skipped:x}" if skipped else ""))


def _token_after(vertex: Vertex, listing: Listing, start: str, page: Page, row: int) -> str:
    """The token that goes on after this row of a shard's page, which began at the token `start`."""
    neighbor, time = page.vertices[row:row + 1].item(), 0
    if listing.newest:
        times = np.asarray(page.times).view(np.int64)
        time = int(times[row])
        # Under repeats="keep" a pair may have several events at one time, all on one shard.
        same = (times == time) & (page.vertices == page.vertices[row:row + 1])
        if row + 1 == len(same) and "." in page.next_page_token:
            return page.next_page_token
        if same[row + 1:].any():
            before = int(start.partition(".")[2] or "0", 16)
            if start != _token(vertex, listing, neighbor, time, before):
                before = 0
            return _token(vertex, listing, neighbor, time, before + int(same[:row + 1].sum()))
    if isinstance(neighbor, str):
        return _token(vertex, listing, neighbor + "\0", time)
    if neighbor < MAX_ID:
        return _token(vertex, listing, neighbor + 1, time)
    return _token(vertex, listing, 0, time - 1) if listing.newest else ""


def _merge(vertex: Vertex, listing: Listing, size: int, start: str, pages: Sequence[Page]) -> Page:
    """Makes one page of the shards' pages, which all begin at the token `start`."""
    if len(pages) == 1:
        return pages[0]
    ids = _columns.join(page.vertices for page in pages)
    times, weights = _columns.join_values(pages)
    # Python compares names by code point, which is the order of their UTF-8.
    order = np.argsort(ids, kind="stable")
    if listing.newest:
        expect(times is not None)
        order = order[np.argsort(-np.asarray(times).view(np.int64)[order], kind="stable")]
    # Past the end of a page that is not its shard's last, that shard may have more.
    ends = np.cumsum([len(page.vertices) for page in pages]) - 1
    open_ends = [end for end, page in zip(ends, pages) if page.next_page_token]
    expect(all(len(page.vertices) for page in pages if page.next_page_token))
    more = len(order) > size or bool(open_ends)
    if open_ends:
        size = min(size, int(np.isin(order, open_ends).argmax()) + 1)
    order, token = order[:size], ""
    if more:
        shard = int(np.searchsorted(ends, order[-1]))
        row = len(pages[shard].vertices) - 1 - int(ends[shard] - order[-1])
        token = _token_after(vertex, listing, start, pages[shard], row)
    return Page(ids[order], pick(times, order), pick(weights, order), token)


async def _shard_page(remote: Remote, shard: int, vertex: Vertex, listing: Listing, size: int,
                      token: str) -> Page:
    response = await remote.call(shard, "Neighbors", **_columns.vertex_fields(vertex),
                                 listing=listing._asdict(), page_size=size, page_token=token)
    ids = _columns.read_ids(response.neighbors, response.names)
    if len(ids) == 0 and response.next_page_token:  # A filter has reached its work limit.
        return await _shard_page(remote, shard, vertex, listing, size, response.next_page_token)
    return Page(ids, *_columns.read_values(response, len(ids)), response.next_page_token)


async def page(remote: Remote, vertex: Vertex, listing: Listing, size: int, token: str) -> Page:
    return _merge(vertex, listing, size, token,
                  [await _shard_page(remote, shard, vertex, listing, size, token)
                   for shard in range(await remote.cluster.shard_count())])


async def pages(remote: Remote, vertex: Vertex, listing: Listing) -> AsyncGenerator[Page, None]:
    size, token = FIRST_PAGE_SIZE, ""
    while True:
        one = await page(remote, vertex, listing, size, token)
        yield one
        if not (token := one.next_page_token):
            return
        size = min(4 * size, DEFAULT_BATCH)


class _FirstPages(NamedTuple):
    """The first pages of some vertices on one shard, end to end."""
    vertices: Array
    counts: Array
    tokens: Sequence[str]
    neighbors: Array
    times: Array | None
    weights: Array | None


async def _first_pages(remote: Remote, shard: int, vertices: Array, listing: Listing,
                       size: int) -> AsyncGenerator[_FirstPages, None]:
    count = MAX_BATCH
    while len(vertices):
        asked = vertices[:_columns.rows_that_fit(vertices[:count])]
        response = await remote.call(shard, "BatchNeighbors", **_columns.id_fields(asked),
                                     listing=listing._asdict(), page_size=size)
        counts = _columns.varints(response.counts)
        ids = _columns.read_ids(response.neighbors, response.names)
        expect(0 < len(counts) == len(response.next_page_tokens) <= len(asked)
               and counts.sum() == len(ids))
        yield _FirstPages(asked[:len(counts)], counts, response.next_page_tokens, ids,
                          *_columns.read_values(response, len(ids)))
        # Sending all the rest each time would take quadratic time.
        vertices, count = vertices[len(counts):], min(2 * len(counts), MAX_BATCH)


async def first_pages(remote: Remote, vertices: Array, listing: Listing, size: int) -> list[Page]:
    by_shard: list[list[Page]] = []
    for shard in range(await remote.cluster.shard_count()):
        by_shard.append([])
        async for part in _first_pages(remote, shard, vertices, listing, size):
            ends = part.counts.cumsum().tolist()
            by_shard[-1] += (
                Page(part.neighbors[rows], pick(part.times, rows), pick(part.weights, rows), token)
                for rows, token in zip(map(slice, [0, *ends], ends), part.tokens))
        for i, first in enumerate(by_shard[-1]):
            if len(first.vertices) == 0 and first.next_page_token:
                by_shard[-1][i] = await _shard_page(remote, shard, vertices[i:i + 1].item(),
                                                    listing, size, first.next_page_token)
    return [_merge(vertex, listing, size, "", parts)
            for vertex, parts in zip(vertices.tolist(), zip(*by_shard))]


async def edges_at(remote: Remote, vertices: Array,
                   incoming: bool = False) -> AsyncGenerator[Edges, None]:
    """All the edges of these vertices, in no order. `u` is the given end."""
    listing = Listing(incoming)
    for shard in range(await remote.cluster.shard_count()):
        async for part in _first_pages(remote, shard, vertices, listing, DEFAULT_BATCH):
            yield Edges(part.vertices.repeat(part.counts), part.neighbors, part.times, part.weights)
            for vertex, token in zip(part.vertices.tolist(), part.tokens):
                while token:
                    ids, times, weights, token = await _shard_page(
                        remote, shard, vertex, listing, MAX_PAGE_SIZE, token)
                    yield Edges(_columns.repeated(vertex, len(ids)), ids, times, weights)


def among(ids: Array, members: set[Any]) -> Array:
    """np.isin() would take quadratic time on names."""
    return np.fromiter(map(members.__contains__, ids.tolist()), bool, len(ids))


async def subgraph(remote: Remote, vertices: Array, directed: bool) -> Edges:
    members = set(vertices.tolist())
    parts = []
    async for edges in edges_at(remote, np.array(sorted(members), vertices.dtype)):
        if len(edges):
            rows = among(edges.v, members) & (directed | (edges.u < edges.v))
            parts.append(Edges(edges.u[rows], edges.v[rows], pick(edges.times, rows),
                               pick(edges.weights, rows)))
    return _columns.join_edges(parts)


async def degree(remote: Remote, vertex: Vertex, incoming: bool) -> int:
    responses = await remote.call_all("Degree", **_columns.vertex_fields(vertex), incoming=incoming)
    return sum(int(response.degree) for response in responses)


async def degrees(remote: Remote, vertices: Array, incoming: bool) -> Array:
    result, start = np.zeros(len(vertices), np.int64), 0
    while start < len(vertices):
        stop = start + _columns.rows_that_fit(vertices[start:start + DEFAULT_BATCH])
        for response in await remote.call_all(
                "BatchDegree", **_columns.id_fields(vertices[start:stop]), incoming=incoming):
            part = _columns.varints(response.degrees)
            expect(len(part) == stop - start)
            result[start:stop] += part
        start = stop
    return result


async def common(remote: Remote, u: Vertex, v: Vertex,
                 incoming: bool) -> AsyncGenerator[Array, None]:
    """The common neighbours, ascending, a page at a time."""
    if await remote.cluster.shard_count() == 1:
        token = ""
        while True:
            response = await remote.call(0, "CommonNeighbors", **_columns.end_fields(u, v),
                                         incoming=incoming, page_size=DEFAULT_BATCH,
                                         page_token=token)
            yield _columns.read_ids(response.neighbors, response.names)
            if not (token := response.next_page_token):
                return
    if await degree(remote, v, incoming) < await degree(remote, u, incoming):
        u, v = v, u
    async for one in pages(remote, u, Listing(incoming)):
        ends = [_columns.repeated(v, len(one.vertices)), one.vertices]
        yield one.vertices[await _bulk.adjacent(remote, Pairs(*ends[::-1] if incoming else ends))]
