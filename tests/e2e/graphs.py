"""Helpers for tests of named graphs: the CLI on one graph, and a watcher that mirrors one."""

import datetime
import gzip
import json
import os
import pathlib
import subprocess
import threading

import pytest

from programs import BIN, environment, run
from servers import eventually


def seconds(text):
    return datetime.datetime.fromisoformat(text).timestamp()


def wiki_vote():
    """The file, and its edges as pairs of names."""
    if "VANE_DATA" not in os.environ:
        pytest.skip("VANE_DATA is not set")
    file = pathlib.Path(os.environ["VANE_DATA"]) / "wiki-Vote.txt.gz"
    with gzip.open(file, "rt") as lines:
        return file, [tuple(line.split()) for line in lines if line[0] != "#"]


class Graph:
    """`vane --graph=NAME` on some servers. With `flags`, the graph is created."""

    def __init__(self, servers, name, *flags):
        self.name = name
        self.flags = ["--server=" + ",".join(s.address for s in servers), f"--graph={name}"]
        if flags:
            assert self("graph", "create", name, *flags) == "created\n"

    def run(self, *args, **options):
        return run("vane", *self.flags, *args, **options)

    def __call__(self, *args, **options):
        return self.run(*args, **options).stdout

    def json(self, *args, **options):
        return json.loads(self("--json", *args, **options))

    def spawn(self, *args, **popen):
        return subprocess.Popen([BIN / "vane", *self.flags, *args], text=True, env=environment(),
                                **popen)

    def export(self):
        """The lines of an export, as tuples of words, and the flag that watches from it."""
        done = self.run("export")
        rows = [tuple(line.split()) for line in done.stdout.splitlines() if line[0] not in "#%"]
        assert len(rows) == len(set(rows))
        return set(rows), done.stderr.split()[-1]


class Mirror:
    """Follows `vane watch --json` on a directed graph. A missed or repeated change is an error."""

    def __init__(self, graph, *flags, edges=()):
        self.edges = dict(edges)
        self.changes, self.errors, self.revisions = [], [], None
        self.process = graph.spawn("watch", "--json", *flags, stdout=subprocess.PIPE)
        self.thread = threading.Thread(target=self._follow)
        self.thread.start()
        self.wait(lambda: self.revisions)

    def _follow(self):
        for change in map(json.loads, self.process.stdout):
            if "revisions" in change:
                self.revisions = change["revisions"]
                continue
            key, outcome = (str(change["u"]), str(change["v"])), change["outcome"]
            before, weight = self.edges.get(key), change.get("weight", 1)
            if not {"inserted": before is None,
                    "updated": before is not None}.get(outcome, before == weight):
                self.errors.append(change)
            if outcome in ("inserted", "updated"):
                self.edges[key] = weight
            else:
                self.edges.pop(key, None)
            self.changes.append(change)

    def wait(self, condition):
        eventually(lambda: self.process.poll() is not None or self.errors or condition())
        assert self.process.poll() is None and not self.errors

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.thread.join()
        self.process.wait()
        self.process.stdout.close()
