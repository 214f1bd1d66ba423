"""The stores that earlier releases wrote, what they hold, and those releases' programs.

VANE_RELEASE_1 and VANE_RELEASE_2 may each name a folder with that release's `vane` and
`vane-server`. The tests of the stores need neither.
"""

import base64
import collections
import json
import lzma
import os
import pathlib
import tarfile
import time

import pytest

import model
from api import graphs_pb, names, pb, unpack
from jetstream import request
from servers import eventually

FULL = {(0, 2**64 - 1), *model.path(0, 2), *model.path(4, 20), *model.path(40, 700)}
RELEASE_1 = {"stopped": (4, FULL), "killed": (4, FULL), "drained": (5, {(0, 2**64 - 1)})}


def programs(release):
    """The folder of a release's programs. Skips the test without it."""
    variable = f"VANE_RELEASE_{release}"
    if variable not in os.environ:
        pytest.skip(f"{variable} is not set")
    return pathlib.Path(os.environ[variable]).resolve()


def file_of(release, name):
    return pathlib.Path(__file__).parent / f"release-{release}" / name


def read_json(release, name):
    return json.loads(lzma.decompress(file_of(release, f"{name}.json.xz").read_bytes()))


def expire_some(writer, *others):
    """Gives 3,000 edges of the graph `deadlines` one deadline, and sees all servers drop them."""
    servers, sources = [writer, *others], [f"brief:{i}" for i in range(3000)]
    before = writer.edge_values("deadlines")
    answer = writer.stub.Update(pb.UpdateRequest(
        graph="deadlines", u_names=names(sources), v_names=names(["hub"] * len(sources)),
        times=[int((time.time() + 3) * 1e6)] * len(sources)))
    assert all(answer.changed)
    for server in servers:
        eventually(lambda: server.stats(graph="deadlines", min_revision=answer.revision).edges
                   == len(before))
        assert server.edge_values("deadlines") == before


def check_lists(server, graph, options, edges):
    """Checks each vertex's neighbours in each direction, newest first if the graph has times."""
    lists = collections.defaultdict(list)
    for (u, v), values in edges.items():
        lists[u, False].append((v, *values))
        lists[v, options.directed].append((u, *values))
    for (vertex, incoming), wanted in lists.items():
        page = server.stub.Neighbors(pb.NeighborsRequest(
            graph=graph, **{"name" if options.text_ids else "vertex": vertex},
            listing=pb.Listing(incoming=incoming, newest=options.times)))
        absent = [None] * len(wanted)
        listed = zip(page.neighbors or unpack(page.names), page.times or absent,
                     page.weights or absent)
        assert list(listed) == sorted(wanted, key=lambda e: (-(e[1] or 0), e[0])), (graph, vertex)


class Store:
    """`graphs` maps each name to its options and edges, and an edge to its time and weight."""

    def __init__(self, release, name):
        self.release, self.name = release, name
        if release == 1:
            self.revision, pairs = RELEASE_1.get(name) or map(
                read_json(1, name).get, ["revision", "edges"])
            options = {"algorithm": "optimal", "no_neighbor_index": True}
            graphs = {"default": {"options": options, "edges": [(*p, None, None) for p in pairs]}}
        else:
            self.revision, graphs = map(read_json(release, "contents")[name].get,
                                        ["revision", "graphs"])
        self.graphs = {name: (pb.GraphOptions(**graph["options"]),
                              {(u, v): (t, w) for u, v, t, w in graph["edges"]})
                       for name, graph in graphs.items()}

    def unpack(self, folder):
        """Makes `folder` the data directory, and returns the flag for it."""
        with tarfile.open(file_of(self.release, f"{self.name}.tar.xz")) as archive:
            archive.extractall(folder)
        return f"--data-dir={folder}"

    def replay(self, nats):
        """Puts the streams into NATS."""
        for stream in read_json(self.release, self.name)["streams"]:
            name, messages = stream["config"]["name"], stream["messages"]
            nats.api(f"STREAM.CREATE.{name}", json.dumps(stream["config"]))
            purged = [messages[0]] * (messages[0]["seq"] - 1)
            for message in purged + messages:
                answer = request(nats.ports[0], message["subject"],
                                 base64.b64decode(message["data"]), timeout=30)
            assert answer["seq"] == messages[-1]["seq"]
            nats.delete(name, *range(1, len(purged) + 1))

    def check(self, server, written=False):
        """Checks that the server holds these graphs, less what has expired, and nothing else.

        If it has been `written` to since, `graphs` must have been brought up to date.
        """
        listed = server.graphs.ListGraphs(graphs_pb.ListGraphsRequest()).graphs
        assert {graph.name: graph.options for graph in listed} == {
            name: options for name, (options, _) in self.graphs.items()}
        for name, (options, stored) in self.graphs.items():
            edges = {pair: values for pair, values in stored.items()
                     if not options.HasField("ttl_micros")
                     or values[0] + options.ttl_micros > time.time() * 1e6}
            written |= edges != stored
            assert server.edge_values(name) == edges, name
            stats = server.stats(graph=name)
            assert (stats.edges, stats.vertices) == (len(edges), len(set().union(*edges))), name
            if not options.no_neighbor_index:
                check_lists(server, name, options, edges)
        revision = server.stats().revision
        assert revision > self.revision if written else revision == self.revision

    def write_more(self, server):
        """Deletes an edge of each graph and inserts another, here and on the server."""
        for name, (options, edges) in self.graphs.items():
            def vane(*args):
                return server.vane(f"--graph={name}", *args).stdout

            if edges:
                pair = max(edges, key=lambda pair: edges[pair][0] or 0)
                assert vane("delete", *pair) == "deleted\n"
                del edges[pair]
            pair = ("new:1", "new:2") if options.text_ids else (10**9, 10**9 + 1)
            assert vane("insert", *pair, *["--time=2200-01-01"] * options.times) == "inserted\n"
            edges[pair] = (7_258_118_400 * 10**6 if options.times else None,
                           1 if options.weights else None)
