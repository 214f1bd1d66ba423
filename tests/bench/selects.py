"""Select: the suites, as in suites.py, and their table.

One client makes one call at a time, so each time includes a round trip over loopback. Every
contender's answers are checked against those that NumPy works out.
"""

import contextlib
import pathlib
from functools import partial

import numpy as np
import redis as redis_py

from harness import measure, redis, strongest, vane
from postgres import postgres
from python_package import vane as package
from tables import middle, table
from timed_report import times

READERS, PAGE, FIRST_TIME = 50, 20, 1_700_000_000
BY_ID, NEWEST, BY_COUNT = 0, 1, 3
SCRIPT = pathlib.Path(__file__).with_name("timeline.lua").read_text()
TIMELINE = "out(posts, out(follows, $me) - out(blocks, $me))"
TWO_HOPS = "out(follows, out(follows, $me)) - out(follows, $me) - $me"
TWO_HOPS_SQL = f"""
SELECT dst, n FROM (SELECT b.dst, count(*) AS n FROM follows a JOIN follows b ON b.src = a.dst
                    WHERE a.src = :me GROUP BY b.dst) AS reached
WHERE dst <> :me AND dst NOT IN (SELECT dst FROM follows WHERE src = :me)
ORDER BY n DESC, dst LIMIT {PAGE}"""


def named(word, numbers):
    return [f"{word}:{number}" for number in np.asarray(numbers).tolist()]


def check_of(pages):
    """As vane-bench folds the numbers of the ids that it gets."""
    return sum(place * int(number) for page in pages
               for place, number in enumerate(page, 1)) % 999_999_937


def checked(check, subjects, **given):
    figures = measure("select", subjects=",".join(map(str, subjects)), **given)
    assert figures["check"] == check, given
    return figures


@contextlib.contextmanager
def loaded(graphs):
    """A server with directed graphs, each given as its sources, targets and other columns."""
    with vane() as server, package.connect(server.address) as store:
        for name, (us, vs, columns) in graphs.items():
            graph = store.create_graph(name, directed=True, text_ids=isinstance(us[0], str),
                                       **dict.fromkeys(columns, True))
            graph.insert_many(us, vs, **columns)
            graph.stats(settle=True)
        yield server.address


class Feeds:
    """Authors who post at random times, and readers who block one in fifty of their follows."""

    def __init__(self, authors, posts_each, follows):
        random = np.random.default_rng(1)
        # A post's number is also its time, in seconds after FIRST_TIME.
        self.author_of = random.permutation(np.repeat(np.arange(authors), posts_each))
        self.follows = [random.choice(authors, follows, replace=False) for _ in range(READERS)]
        self.blocks = [chosen[:follows // 50] for chosen in self.follows]
        self.readers = named("user", authors + np.arange(READERS))
        self.check = check_of(
            np.flatnonzero(np.isin(self.author_of, chosen[len(blocked):]))[::-1][:PAGE]
            for chosen, blocked in zip(self.follows, self.blocks))

    @contextlib.contextmanager
    def in_vane(self):
        def from_readers(lists):
            return ([reader for reader in self.readers for _ in lists[0]],
                    named("user", np.concatenate(lists)), {})

        posts = np.arange(len(self.author_of))
        with loaded({"follows": from_readers(self.follows), "blocks": from_readers(self.blocks),
                     "posts": (named("user", self.author_of), named("post", posts),
                               {"times": FIRST_TIME + posts})}) as address:
            yield partial(checked, self.check, self.readers, server=address, expression=TIMELINE,
                          order=NEWEST, limit=PAGE)

    @contextlib.contextmanager
    def in_redis(self, program):
        with redis(program) as (port, _), redis_py.Redis("127.0.0.1", port) as client:
            by_author = np.argsort(self.author_of, kind="stable").reshape(
                self.author_of.max() + 1, -1)
            for author, posts in enumerate(by_author):
                stamps = (FIRST_TIME + posts).tolist()
                client.zadd(f"p:user:{author}", dict(zip(named("post", posts), stamps)))
                client.zadd("newest", {f"user:{author}": stamps[-1]})
            for reader, follows, blocks in zip(self.readers, self.follows, self.blocks):
                client.sadd(f"f:{reader}", *named("user", follows))
                client.sadd(f"b:{reader}", *named("user", blocks))
            yield port

    def run_script(self, indexed, port):
        return checked(self.check, self.readers, port=port,
                       script=f"local indexed = {indexed}\n{SCRIPT}")


def timelines(bench):
    for follows in [500, 5000]:
        feeds = Feeds(10_000, max(bench.scaled(10**6) // 10_000, 2), follows)
        with feeds.in_vane() as ours, contextlib.ExitStack() as stack:
            ports = {name: stack.enter_context(feeds.in_redis(program))
                     for name, program in bench.peers.items()}
            for title, indexed in [("a Lua script", "false"),
                                   ("a script with an index of newest times", "true")]:
                yield f"timeline, {follows:,} follows, against {title}", {
                    "vane": ours, "other": ports and partial(strongest, ports,
                                                             partial(feeds.run_script, indexed))}
    posts = bench.scaled(10**6) // 1000
    with Feeds(2000, posts, 500).in_vane() as many, Feeds(2000, 10, 500).in_vane() as few:
        yield f"timeline, {posts:,} posts an author, against 10", {"vane": many, "other": few}


def celebrities(bench):
    """user:0 has a million followers, user:1 has 500 and user:2 has 100, all over the same span."""
    random, fans = np.random.default_rng(2), bench.scaled(10**6)
    followers = [3 + np.linspace(0, fans - 1, count).astype(int) for count in (fans, 500, 100)]
    # Each reader follows 50 of the small account's followers, and 450 others.
    rest = np.setdiff1d(followers[0], followers[1])
    follows = [np.concatenate([random.choice(followers[1], 50, replace=False),
                               random.choice(rest, 450, replace=False)]) for _ in range(READERS)]
    readers = fans + 3 + np.arange(READERS)
    us = np.concatenate([*followers, np.repeat(readers, 500)])
    vs = np.concatenate([np.repeat([0, 1, 2], list(map(len, followers))), *follows])
    since, until = fans // 10, fans - fans // 10

    def mutuals(address, star):
        pages = [sorted(map(str, np.intersect1d(own, followers[star])))[:PAGE] for own in follows]
        return partial(checked, check_of(pages), named("user", readers), server=address,
                       expression=f'out(follows, $me) & in(follows, "user:{star}")', order=BY_ID,
                       limit=PAGE)

    def totals(address, star):
        count = ((followers[star] >= since) & (followers[star] < until)).sum()
        return partial(
            checked, READERS * int(count), [f"user:{star}"] * READERS, server=address, totals=True,
            expression=f"in(follows, $me, since={FIRST_TIME + since}, until={FIRST_TIME + until})",
            order=BY_ID, limit=0)

    for title, weights in [("count", {}), ("count and weight", {"weights": us % 1000 / 100})]:
        with loaded({"follows": (named("user", us), named("user", vs),
                                 {"times": FIRST_TIME + us, **weights})}) as address:
            if not weights:
                yield f"500 follows & {fans:,} followers, against 500", {
                    "vane": mutuals(address, 0), "other": mutuals(address, 1)}
            yield f"{title} of {fans:,} edges in a range, against 100", {
                "vane": totals(address, 0), "other": totals(address, 2)}


def two_hops(bench):
    """Each user follows about as many others, and low numbers are the popular ones."""
    for follows in [100, 300]:
        users = max(bench.scaled(2 * 10**6) // follows, 2 * follows)
        random = np.random.default_rng(3)
        pairs = np.unique(np.repeat(np.arange(users), follows) * users
                          + (users * random.random(users * follows) ** 2).astype(int))
        us, vs = np.divmod(pairs[pairs // users != pairs % users], users)

        def page_of(me):
            own = vs[us == me]
            counts = np.bincount(vs[np.isin(us, own)], minlength=users)
            counts[[me, *own]] = 0
            return np.argsort(-counts, kind="stable")[:PAGE]

        check = check_of(map(page_of, range(READERS)))
        with loaded({"follows": (us, vs, {})}) as address, contextlib.ExitStack() as stack:
            theirs = bench.postgres and in_postgres(
                stack.enter_context(postgres(bench.postgres)), us, vs, check)
            yield f"two hops by count, {follows} follows, against PostgreSQL", {
                "vane": partial(checked, check, range(READERS), server=address, expression=TWO_HOPS,
                                order=BY_COUNT, limit=PAGE), "other": theirs}


def in_postgres(server, us, vs, check):
    server.sql("CREATE TABLE follows (src bigint NOT NULL, dst bigint NOT NULL)")
    server.sql("COPY follows FROM STDIN", "".join(map("{}\t{}\n".format, us.tolist(), vs.tolist())))
    server.sql("ALTER TABLE follows ADD PRIMARY KEY (src, dst); CREATE INDEX ON follows (dst, src)")
    server.sql("VACUUM ANALYZE")  # So that the indexes alone can answer.
    assert check == check_of(server.sql(TWO_HOPS_SQL.replace(":me", str(me)))
                             for me in range(READERS))
    script = f"\\set me random(0, {READERS - 1})\n{TWO_HOPS_SQL};"
    return lambda: {"seconds": server.seconds(script)}


SUITES = [timelines, celebrities, two_hops]


def tables(results):
    return {"select": table(["call", "Select, µs", "the other, µs", "the other ÷ Select"], [
        [case, *(f"{1e6 * middle(rounds, who):,.0f}" if who in rounds[0] else ""
                 for who in ("vane", "other")), times(rounds, "other", "vane")]
        for suite in SUITES for case, rounds in results.get(suite.__name__, {}).items()])}
