"""`vane copy`, between servers and clusters, under writes and through restarts."""

import contextlib
import json
import random
import signal
import subprocess
import tempfile
import threading
import time

import pytest

import model
from api import Code, fails, graphs_pb, update
from graphs import Graph
from jetstream import LOG, JetStream, journal
from programs import BIN, environment, run
from servers import eventually

RICH = ["--directed", "--ids=text", "--times", "--weights"]


def addresses(servers):
    return ",".join(server.address for server in servers)


def copy(source, target, *flags, **options):
    return run("vane", f"--server={addresses(source)}", "copy", f"--to={addresses(target)}", *flags,
               **options)


def contents(shards):
    """Each graph's options, and its edges with their times and weights."""
    listed = json.loads(run("vane", f"--server={addresses(shards)}", "graph", "list",
                            "--json").stdout)["graphs"]
    return {graph["name"]: (graph["options"], dict(
        item for shard in shards for item in shard.edge_values(graph["name"]).items()))
        for graph in listed}


def load(servers, pairs):
    Graph(servers, "default")("load", "-", stdin=model.text(pairs))


def fill(servers):
    load(servers, model.path(0, 3000))
    rich = Graph(servers, "rich", *RICH, "--algorithm=naive")
    rich("load", "-", stdin="source,target,time,weight\n" + "".join(
        f"Zoë {i},n{i % 7},{1700000000 + i}.25,{i / 3}\n" for i in range(500)))
    Graph(servers, "window", "--ttl=1h", "--no-neighbor-index")("insert", 1, 2)
    Graph(servers, "empty", "--weights")
    return rich


class Follower(contextlib.AbstractContextManager):
    """`vane copy --follow`. It has exported every graph by the time this is made."""

    def __init__(self, source, target, *flags):
        self.errors, self.lines = tempfile.TemporaryFile("a+"), []
        self.process = subprocess.Popen(
            [BIN / "vane", f"--server={addresses(source)}", "copy", f"--to={addresses(target)}",
             "--follow", "--json", *flags], stdout=subprocess.PIPE, stderr=self.errors,
            env=environment())
        self.reader = threading.Thread(
            target=lambda: [self.lines.append(json.loads(line)) for line in self.process.stdout])
        self.reader.start()
        self.wait(lambda: any(line["lag"] is not None for line in self.lines))

    def log(self):
        self.errors.seek(0)
        return self.errors.read()

    def wait(self, condition):
        eventually(lambda: self.process.poll() is not None or condition())
        assert self.process.poll() is None, self.log()

    def finish(self):
        self.process.send_signal(signal.SIGINT)
        assert self.process.wait(60) == 0, self.log()

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.reader.join()
        self.process.stdout.close()
        self.errors.close()


@contextlib.contextmanager
def writing(graph, prefix):
    """Keeps inserting and deleting a few edges, so that order matters."""
    stop, rng = threading.Event(), random.Random(17)

    def write():
        loading.stdin.write("# 0 0\n")
        while not stop.wait(0.005):
            loading.stdin.write(model.random_lines(rng, {}, 30).replace("n", prefix))
            loading.stdin.flush()

    with graph.spawn("load", "-", stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as loading:
        thread = threading.Thread(target=write)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()
    assert loading.returncode == 0


@pytest.fixture
def nats(tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1)) as nats:
        yield nats


def test_one_server_moves_to_three_shards_under_writes(nats, start):
    source = [start()]
    target = [start(*journal(nats), f"--shard={index}/3") for index in range(3)]
    rich = fill(source)
    with contextlib.ExitStack() as stack:
        with writing(Graph(source, "default"), ""), writing(rich, "n"):
            follower = stack.enter_context(Follower(source, target))
            rich("insert", "Zoë 1", "n1", "--weight=-2")
            rich("delete-vertex", "n2")
            Graph(source, "late", "--times")("insert", 5, 6)
            source[0].vane("graph", "drop", "window")
            Graph(source, "window", "--ids=text")("insert", "a", "b")
            source[0].vane("graph", "drop", "empty")
            follower.wait(lambda: follower.lines[-1]["changes"] > 2000)
        Graph(source, "last", "--directed")("insert", 2, 1)
        follower.finish()
    assert contents(target) == contents(source)
    assert set(contents(target)) == {"default", "rich", "window", "late", "last"}
    assert copy(source, target, "--verify").stdout.count(": equal, ") == 5


def test_shards_move_to_fewer_and_expire_there(start):
    source, target = ([start(f"--shard={index}/{count}") for index in range(count)]
                      for count in (3, 2))
    fill(source)
    assert "rich: copied 500 edges\n" in copy(source, target).stdout
    assert contents(target) == contents(source)
    brief = Graph(source, "brief", "--ttl=0")
    with Follower(source, target) as follower:
        brief("insert", 1, 2, f"--time={time.time() + 1:.3f}")
        brief("insert", 3, 4, f"--time={time.time() + 1000:.3f}")
        follower.wait(lambda: follower.lines[-1] == {"lag": 0, "edges": 3501, "changes": 3})
        follower.finish()
    assert list(contents(target)["brief"][1]) == [(3, 4)]
    assert "give every server" in copy(source[:2], target, status=1).stderr
    assert "give every server" in copy(source, target[:1], status=1).stderr


@pytest.mark.parametrize("side", [0, 1], ids=["source", "target"])
def test_following_outlasts_a_restart(start, tmp_path, side):
    source, target = sides = [[start(f"--data-dir={tmp_path / name}")] for name in "ab"]
    rich = fill(source)
    with Follower(source, target, "--timeout=1") as follower:
        with writing(rich, "n"):
            follower.wait(lambda: follower.lines[-1]["changes"] > 0)
            sides[side][0].kill()
            # For longer than the client library waits by itself.
            follower.wait(lambda: "retrying" in follower.log())
            sides[side][0].start()
        rich("delete", "Zoë 3", "n3")
        follower.finish()
    assert contents(target) == contents(source)


def test_a_copy_that_falls_behind_the_history_starts_over(start, tmp_path):
    source, target = [start(f"--data-dir={tmp_path}", "--watch-history=64K")], [start()]
    fill(source)
    with Follower(source, target) as follower:
        follower.process.send_signal(signal.SIGSTOP)
        source[0].stop()
        source[0].start()
        source[0].stub.Update(update(model.path(0, 1000), True))
        for first in 2**40, 2**50:
            source[0].stub.Update(update(model.path(first, first + 30000)))
        follower.process.send_signal(signal.SIGCONT)
        follower.finish()
        assert "default: starting over" in follower.log()
    assert contents(target) == contents(source)


@pytest.mark.parametrize("side", [0, 1], ids=["source", "target"])
def test_an_export_that_a_restart_cuts_short_is_repeated(start, tmp_path, side):
    source, target = sides = [[start(f"--data-dir={tmp_path / name}")] for name in "ab"]
    # Long names, so that buffers hold only part of the graph.
    big = Graph(source, "big", "--ids=text")
    big("load", "-", stdin="".join(f"{'u' * 900}{i % 300} {'v' * 900}{i // 300}\n"
                                   for i in range(50000)))
    with Graph(source, "big").spawn("copy", f"--to={addresses(target)}") as copying:
        eventually(lambda: "big" in target[0].vane("graph", "list").stdout
                   and target[0].stats(graph="big").edges)
        sides[side][0].kill()
        assert copying.poll() is None
        sides[side][0].start()
    assert copying.returncode == 0
    assert target[0].stats(graph="big").edges == 50000


@pytest.mark.parametrize("side", [0, 1], ids=["source", "target"])
def test_a_side_that_comes_back_empty_ends_the_copy(start, side):
    source, target = sides = [start()], [start()]
    fill(source)
    wanted = contents(source)
    with Follower(source, target) as follower:
        sides[side][0].kill()
        sides[side][0].start()
        assert follower.process.wait(60) == 1 and "memory-only" in follower.log()
    assert contents(sides[1 - side]) == wanted


@pytest.mark.parametrize("change, said", [
    ("insert 7 70000", "default: 0 edges only in the source, 1 only in the target"),
    ("--graph=rich insert n1 n2", "one is n1 n2"),
    ("--graph=window insert 1 2 --time=9999-01-01T00:00:00Z", "1 with another time or weight"),
    ("graph create mine", "mine: only the target has it"),
    ("graph drop empty; graph create empty --times", "empty: its options differ")])
def test_other_data_is_found_and_refused_unless_overwritten(start, change, said):
    source, target = [start()], [start()]
    fill(source)
    copy(source, target)
    for command in change.split(";"):
        target[0].vane(*command.split())
    load(source, [(10**6, 10**7)] if "default" not in said else [])
    before = contents(target)
    assert said in copy(source, target, "--verify", status=1).stdout
    assert "holds other data" in copy(source, target, status=1).stderr
    assert "holds other data" in copy(source, target, "--follow", status=1).stderr
    assert contents(target) == before
    copy(source, target, "--overwrite")
    assert contents(target) == contents(source)


def test_part_of_the_source_is_no_other_data(start):
    source, target = [start("--neighbor-index")], [start()]
    fill(source)
    assert copy(source, target, "--graph=rich").stdout == "rich: copied 500 edges\n"
    assert set(contents(target)) == {"default", "rich"}
    load(target, model.path(0, 10))
    said = copy(source, target, "--verify", status=1).stdout
    assert "2990 edges only in the source" in said and "window: only the source has it" in said
    assert "warning: the target's default graph has no neighbour" in copy(source, target).stderr
    copy(source, target, "--verify")
    assert "same store" in copy(source, source, status=1).stderr
    assert "no graph named nope" in copy(source, target, "--graph=nope", status=1).stderr


def test_each_side_has_its_own_token(start, tmp_path):
    source, target = ([start(env={"VANE_TOKEN": token})] for token in ("old-secret", "new-secret"))
    (tmp_path / "token").write_text("new-secret\n")
    env = {"VANE_TOKEN": "old-secret"}
    source[0].vane("insert", 1, 2, env=env)
    copy(source, target, env=env, status=4)
    copy(source, target, f"--to-token-file={tmp_path / 'token'}", env=env)
    assert target[0].vane("adjacent", 1, 2, env={"VANE_TOKEN": "new-secret"}).stdout == "true\n"


def test_a_wedged_shard_is_copied_from_its_newest_replica(nats, start):
    stale, newest = start(*journal(nats)), start(*journal(nats))
    rich = fill([newest])
    eventually(lambda: stale.stats().revision == newest.stats().revision)
    stale.process.send_signal(signal.SIGSTOP)
    try:
        nats.drop_consumers(LOG)
        rich("insert", "the", "last")
        wanted = contents([newest])
        nats.api(f"STREAM.DELETE.{LOG}")
    finally:
        stale.process.send_signal(signal.SIGCONT)
    fails(lambda: newest.stub.Update(update([(8, 80)])), Code.UNAVAILABLE, "OUTCOME_UNKNOWN")
    eventually(lambda: not stale.serving() and not newest.serving())
    assert stale.stats().revision < newest.stats().revision
    for index, source in enumerate([[stale, newest], [newest, stale]]):
        target = [start(*journal(nats), f"--cluster-name=new{index}")]
        copy(source, target)
        copy(source, target, "--verify")
        assert contents(target) == wanted


def test_following_as_many_graphs_as_a_server_holds(start):
    source, target = [start()], [start()]
    for number in range(1024):
        source[0].graphs.CreateGraph(graphs_pb.CreateGraphRequest(graph=f"g{number}"))
    with Follower(source, target) as follower:
        Graph(source, "g1023")("insert", 1, 2)
        follower.finish()
    assert len(Graph(target, "default").json("graph", "list")["graphs"]) == 1025
    assert Graph(target, "g1023").json("get", 1, 2)["adjacent"]


def test_ranks_are_refused_for_shards_before_anything_is_copied(start):
    source, target = [start()], [start(f"--shard={i}/2") for i in range(2)]
    load(source, model.path(0, 10))
    Graph(source, "ranked", "--ranks")
    assert "the graph ranked keeps ranks" in copy(source, target, status=1).stderr
    assert not contents(target)["default"][1]
