"""A plain model of one shard of a graph, under each rule for repeats. Times are in seconds."""

from python_package import at, vane

Outcome = vane.Outcome
RULES = ["replace", "latest", "add", "keep"]


class Model:
    """Every write gives a time if the graph has times. A TTL runs by the event clock."""

    def __init__(self, options):
        self.options, self.rule = options, options.repeats
        self.events = {}  # From a pair to its times and weights. Only "keep" has several.
        self.tombstones = {}
        self.clock = float("-inf")

    def pair(self, u, v):
        return (u, v) if self.options.directed else (min(u, v), max(u, v))

    def _too_old(self, time):
        return (self.options.clock == "events"
                and time <= self.clock - self.options.ttl.total_seconds())

    def insert(self, u, v, time=0, weight=None):
        pair, new = self.pair(u, v), (time, 1 if weight is None else weight)
        self.clock = max(self.clock, time)
        if self._too_old(time):
            return Outcome.TOO_OLD
        if pair not in self.events:
            if pair in self.tombstones and time <= self.tombstones[pair]:
                return Outcome.UNCHANGED
            self.events[pair] = [new]
            return Outcome.INSERTED
        if self.rule == "keep":
            self.events[pair].append(new)
            return Outcome.UPDATED
        (old,) = self.events[pair]
        if not self._too_old(old[0]):
            new = {"replace": (time, old[1] if weight is None else weight), "latest": max(old, new),
                   "add": (max(old[0], time), old[1] + new[1])}[self.rule]
        self.events[pair] = [new]
        return Outcome.UNCHANGED if new == old else Outcome.UPDATED

    def delete(self, u, v, time=0):
        pair = self.pair(u, v)
        if self.rule == "latest":
            self.clock = max(self.clock, time)
            if pair in self.events and time < self.events[pair][0][0]:
                return Outcome.UNCHANGED
            self.tombstones[pair] = max(self.tombstones.get(pair, time), time)
        return Outcome.DELETED if self.events.pop(pair, None) else Outcome.UNCHANGED

    def write(self, u, v, remove, time=0, weight=None):
        return self.delete(u, v, time) if remove else self.insert(u, v, time, weight)

    def delete_vertices(self, vertices, side=None):
        gone = [(u, v) for u, v in self.events
                if (side != "in" and u in vertices) or (side != "out" and v in vertices)]
        for pair in gone:
            self.delete(*pair, self.total(pair)[0])
        return len(gone)

    def expire(self):
        """Call at the end of each request."""
        self.events = {pair: left for pair, events in self.events.items()
                       if (left := [event for event in events if not self._too_old(event[0])])}

    def total(self, pair):
        times, weights = zip(*self.events[pair])
        return max(times), sum(weights)

    def _shown(self, time, weight):
        return at(time) if self.options.times else None, weight if self.options.weights else None

    def edges(self):
        """Each pair, as a listing by id gives it."""
        return sorted((*pair, *self._shown(*self.total(pair))) for pair in self.events)

    def all_events(self):
        return sorted((*pair, *self._shown(*event))
                      for pair, events in self.events.items() for event in events)


def exported(graph, directed=True):
    """A graph's export, in the form of Model.all_events()."""
    return sorted((*(edge[:2] if directed else sorted(edge[:2])), *edge[2:])
                  for edge in vane._columns.each_edge(graph.export()))
