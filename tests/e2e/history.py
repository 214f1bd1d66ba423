"""What the clients of one shard sent and saw, and a validator for each guarantee of a cluster.

Every write to the default graph inserts edges of its own, so a history can be checked without
searching for an order. history_rules.py covers the named graphs. A validator returns what is wrong,
as a list of sentences.
"""

import collections
import dataclasses
import itertools
import math

import history_rules


@dataclasses.dataclass
class Write:
    edges: list
    # None if no revision came back. Unless it is `answered`, it may be applied or not.
    revision: int | None = None
    answered: bool = False


@dataclasses.dataclass
class Read:
    revision: int
    present: dict  # From each edge that it asked about.


@dataclasses.dataclass
class Feed:
    """An export, and the changes that followed it as (revision, edge, inserted)."""
    start: int
    edges: set
    changes: list = dataclasses.field(default_factory=list)
    end: int = 0


@dataclasses.dataclass
class History:
    before: set  # The edges at the start.
    sessions: list = dataclasses.field(default_factory=list)  # Each client's writes and reads.
    streams: list = dataclasses.field(default_factory=list)  # Each stream's writes.
    # There are several only if no replica had the history from which to resume.
    feeds: list = dataclasses.field(default_factory=list)
    after: list = dataclasses.field(default_factory=list)  # Each replica's (revision, edges).
    rules: history_rules.RuleHistory | None = None

    def calls(self, kind):
        return [call for calls in self.sessions + self.streams for call in calls
                if isinstance(call, kind)]

    def inserted_at(self):
        return {edge: revision for feed in self.feeds for revision, edge, inserted in feed.changes
                if inserted}


def no_answered_write_is_lost(history):
    kept = history.before.union(*(write.edges for write in history.calls(Write) if write.answered))
    return [f"replica {index} has lost {sorted(kept - edges)[:5]}"
            for index, (_, edges) in enumerate(history.after) if kept - edges]


def writes_are_all_or_nothing(history):
    (_, edges), writes, when = history.after[0], history.calls(Write), history.inserted_at()
    sent = history.before.union(*(write.edges for write in writes))
    return [f"nobody wrote {edge}" for edge in edges - sent] + [
        f"{write} was applied in parts" for write in writes
        if len({(edge in edges, when.get(edge)) for edge in write.edges}) > 1]


def a_stream_keeps_its_order(history):
    """What a stream has applied is a prefix of what it sent, and was applied in that order."""
    (_, edges), problems = history.after[0], []
    place = {edge: index for index, (_, edge, _) in
             enumerate(change for feed in history.feeds for change in feed.changes)}
    for stream in history.streams:
        for first, second in itertools.pairwise(write.edges[0] for write in stream):
            if second in edges and (
                    first not in edges or place.get(first, -1) > place.get(second, math.inf)):
                problems.append(f"{second} overtook {first}")
    return problems


def clients_read_their_writes(history):
    problems = []
    for session in history.sessions:
        written = set()
        for call in session:
            if isinstance(call, Read):
                problems += [f"a read at {call.revision} missed its client's {edge}"
                             for edge in written & call.present.keys() if not call.present[edge]]
            elif call.answered:
                written.update(call.edges)
    return problems


def no_client_goes_back_in_time(history):
    problems = []
    for session in history.sessions:
        latest, seen = 0, set()
        for call in session:
            if call.revision is None:
                continue
            if call.revision < latest + isinstance(call, Write):
                problems.append(f"{call} came after revision {latest}")
            latest = max(latest, call.revision)
            if isinstance(call, Read):
                problems += [f"{edge} was seen, and then gone at {call.revision}"
                             for edge in seen & call.present.keys() if not call.present[edge]]
                seen.update(edge for edge, present in call.present.items() if present)
    return problems


def replicas_are_equal(history):
    """At the end, and at the revision of every read, whichever replica answered it."""
    problems = [f"replica {index} ends unlike replica 0"
                for index, state in enumerate(history.after) if state != history.after[0]]
    for feed in history.feeds:
        when = {edge: revision for revision, edge, _ in feed.changes}
        problems += [
            f"a read at {read.revision} and the feed disagree on {edge}"
            for read in history.calls(Read) if feed.start <= read.revision <= feed.end
            for edge, present in read.present.items()
            if present != (edge in feed.edges or when.get(edge, math.inf) <= read.revision)]
    return problems


def the_feed_has_no_gap(history):
    problems = []
    for feed in history.feeds:
        edges, latest, by_revision = set(feed.edges), feed.start + 1, collections.defaultdict(set)
        for revision, edge, inserted in feed.changes:
            if revision < latest or inserted == (edge in edges):
                problems.append(f"the change of {edge} at {revision} is repeated or out of order")
            (edges.add if inserted else edges.discard)(edge)
            latest = max(latest, revision)
            by_revision[revision].add(edge)
        problems += [f"the feed has {by_revision[write.revision]} for {write}"
                     for write in history.calls(Write)
                     if write.revision and feed.start < write.revision <= feed.end
                     and by_revision[write.revision] != set(write.edges)]
    if edges != history.after[0][1]:
        problems.append(f"the feed and an export differ in {list(edges ^ history.after[0][1])[:5]}")
    return problems


VALIDATORS = [no_answered_write_is_lost, writes_are_all_or_nothing, a_stream_keeps_its_order,
              clients_read_their_writes, no_client_goes_back_in_time, replicas_are_equal,
              the_feed_has_no_gap, *history_rules.VALIDATORS]


def check(history):
    """Maps the name of each validator that fails to the first of its problems."""
    return {validator.__name__: problems[:5] for validator in VALIDATORS
            if (problems := validator(history))}
