"""Clients that send transactions and repeated pairs, and retry each until it is answered."""

import itertools
import random

from api import pb, rpc, writes_pb, writes_rpc
from history_clients import PATIENCE, PAUSE, may_fail
from history_rules import TALLY, Request, RuleHistory
from python_package import vane
from repeats import RULES, exported

SECOND = 10**6


def _random_request(rng, client, number):
    def write(rule):
        return (rule, client, 10 + rng.randrange(3), rng.random() < 0.25, rng.randrange(9),
                rng.choice([1, 2, 4]))

    kind = ["claim", "transaction", "batch"][number % 3]
    if kind == "claim":
        claim = "replace", 0, 1 + number
        return Request([(*claim, False, 0, client), ("add", *TALLY, False, 0, 1),
                        ("keep", *TALLY, False, 0, client)], (*claim, False), shared=True)
    if kind == "batch":
        rule = rng.choice(RULES)
        return Request([write(rule) for _ in range(3)])
    return Request(list(map(write, RULES)), (*write(rng.choice(RULES))[:3], rng.random() < 0.7))


def _send(channel, request, write_id):
    """Returns the answer, or None if a retry is not promised the same one."""
    if request.condition is None:
        (rule, *_), us, vs, remove, times, weights = zip(*request.writes)
        answer = rpc.GraphStoreStub(channel).Update(pb.UpdateRequest(
            graph=rule, u=us, v=vs, remove=remove, times=[time * SECOND for time in times],
            weights=weights, write_id=write_id), timeout=PATIENCE)
        return (True, list(answer.outcomes)) if rule in ("add", "keep") else None

    def pair(rule, u, v):
        return {"graph": rule, "u": str(u), "v": str(v)}

    writes = [{**pair(rule, u, v), "remove": remove, "weight": None if remove else weight,
               "time": None if remove and rule != "latest" else time * SECOND}
              for rule, u, v, remove, time, weight in request.writes]
    condition = {**pair(*request.condition[:3]), "present": request.condition[3]}
    result = writes_rpc.WritesStub(channel).Transact(writes_pb.TransactRequest(
        transaction={"require": [condition], "writes": writes}, write_id=write_id),
        timeout=PATIENCE).result
    return result.applied, list(result.outcomes)


class RuleClients:
    """Creates the graphs, and joins `clients`, which stops these too. finish() drops the graphs."""

    def __init__(self, clients, seed):
        self.clients = clients
        self.root = vane.connect(clients.addresses, timeout=300, batch_size=1)
        self.history = clients.history.rules = RuleHistory({
            rule: self.root.create_graph(rule, repeats=rule, directed=True, times=True,
                                         weights=True).options() for rule in RULES})
        for client in 1, 2:
            clients.add_writer(self._session, client, random.Random(f"{seed} {client}"))
        clients.add_writer(self._streams)

    def _session(self, client, rng):
        """Each try goes to any replica. Half of the answers are taken as lost."""
        self.history.sessions.append(requests := [])
        write_id = pb.WriteId(writer=rng.getrandbits(64) | 1)
        while len(requests) < 6 or not self.clients.stop.wait(PAUSE):
            requests.append(request := _random_request(rng, client, len(requests)))
            write_id.answered, write_id.request = write_id.request, write_id.request + 1
            write_id.first_try, wanted = True, 1 + len(requests) % 2
            while wanted and not self.clients.closing.is_set():
                write_id.sequence += 1
                with may_fail():
                    answer = _send(rng.choice(self.clients.channels), request, write_id)
                    request.answers += [answer] if answer else []
                    wanted -= 1
                write_id.first_try = False
                self.clients.closing.wait(0.02)

    def _streams(self):
        """The Python package, which resends a broken stream by itself."""
        self.history.sessions.append(requests := [])
        for rule in itertools.cycle(["add", "keep"]):
            if self.clients.stop.wait(PAUSE):
                return
            requests.append(Request([(rule, *TALLY, False, 0, 1)] * 4, shared=True))
            self.root.graph(rule).insert_many([TALLY] * 4, times=[0] * 4)

    def finish(self, revision):
        for address in self.clients.addresses:
            with vane.connect(address, timeout=300, min_revisions=[revision]) as replica:
                self.history.after.append({rule: exported(replica.graph(rule)) for rule in RULES})
        for rule in RULES:
            self.root.drop_graph(rule, missing_ok=True)

    def close(self):
        self.root.close()
