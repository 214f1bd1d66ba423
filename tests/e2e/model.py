"""The plain model that servers are checked against, and seeded writes for both."""

from api import edge, names, pb, reads_pb, unpack, update

ALGORITHMS = ["optimal", "naive", "descending", "bfs:depth=3", "random-path", "k-flips:k=2",
              "brodal-fagerberg", "egalitarian"]


def apply(edges, request):
    """Applies a write request to a set, and returns what the server must answer."""
    if isinstance(request, pb.DeleteVertexRequest):
        gone = {e for e in edges if request.vertex in e}
        edges -= gone
        return len(gone)
    changed = []
    for u, v, remove in zip(request.u, request.v, request.remove or [False] * len(request.u)):
        changed.append((edge(u, v) in edges) == remove)
        (edges.discard if remove else edges.add)(edge(u, v))
    return changed


def random_update(random, size, vertices, first=0, deletes=0.3):
    pairs = []
    for _ in range(size):
        u = random.randrange(vertices)
        pairs.append((first + u, first + (u + random.randrange(1, vertices)) % vertices))
    return update(pairs, [random.random() < deletes for _ in pairs])


def neighbors(edges, vertex):
    return sorted(u + v - vertex for u, v in edges if vertex in (u, v))


def path(first, last):
    return [(i, i + 1) for i in range(first, last)]


def text(pairs):
    return "".join(f"{u} {v}\n" for u, v in pairs)


def parse(lines):
    return {edge(*map(int, line.split())) for line in lines.splitlines() if line[0].isdigit()}


def shard_of(u, v, count):
    """The hash as docs/cluster.md gives it."""
    def mix(x):
        x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9 % 2**64
        x = (x ^ x >> 27) * 0x94d049bb133111eb % 2**64
        return x ^ x >> 31
    return mix((mix(min(u, v)) + max(u, v)) % 2**64) % count


def random_lines(random, edges, count):
    """Lines of an update sequence with names, which are applied to the directed `edges`."""
    lines = []
    for _ in range(count):
        u, v = (f"n{i}" for i in random.sample(range(60), 2))
        if insert := random.random() < 0.6:
            edges[u, v] = 1
        else:
            edges.pop((u, v), None)
        lines.append(f"{int(insert)} {u} {v}\n")
    return "".join(lines)


def check_neighbors(shards, graph, edges, revisions=None):
    """Checks that each vertex's out- and in-neighbours, over one server of each shard, are those
    of `edges`, which are pairs of names."""
    vertices = sorted({name for pair in edges for name in pair})
    for incoming in (False, True):
        found = []
        for server, revision in zip(shards, revisions or [0] * len(shards)):
            rest = vertices
            while rest:
                answer = server.reads.BatchNeighbors(reads_pb.BatchNeighborsRequest(
                    graph=graph, names=names(rest), listing=pb.Listing(incoming=incoming),
                    page_size=65536, min_revision=revision), timeout=60)
                assert not any(answer.next_page_tokens)
                ends = [name for name, count in zip(rest, answer.counts) for _ in range(count)]
                others = unpack(answer.names)
                found += zip(others, ends) if incoming else zip(ends, others)
                rest = rest[len(answer.counts):]
        assert sorted(found) == sorted(edges)
