"""The part of a history that is about transactions, the rules for repeats, and retries.

There is a graph for each rule, named after it. A client's pairs are its own, so a model can follow
its requests in order. Only claims and a tally are shared, and their order does not matter.
"""

import collections
import dataclasses

from repeats import RULES, Model

TALLY = 0, 1  # In the graphs "add" and "keep", every client adds to this pair.


@dataclasses.dataclass
class Request:
    """It was sent until an answer came, and perhaps once more."""
    writes: list  # Each is (rule, u, v, remove, time, weight).
    condition: tuple | None = None  # (rule, u, v, present)
    # Whether its pairs are shared. Its outcomes then depend on the other clients.
    shared: bool = False
    answers: list = dataclasses.field(default_factory=list)  # Each is (applied, outcomes).


@dataclasses.dataclass
class RuleHistory:
    options: dict  # Of each graph.
    sessions: list = dataclasses.field(default_factory=list)  # Each client's requests.
    after: list = dataclasses.field(default_factory=list)  # Each replica's events, by graph.

    def requests(self):
        return [request for session in self.sessions for request in session]


def a_retry_gets_its_first_answer(history):
    return [f"{request} had different answers" for request in history.rules.requests()
            if any(answer != request.answers[0] for answer in request.answers)]


def a_claim_has_one_winner(history):
    """A claim inserts a shared pair on the condition that it is absent."""
    winners = collections.Counter()
    for request in history.rules.requests():
        if request.shared and request.condition:
            winners[request.condition] += request.answers[0][0]
    return [f"{claim} was won {count} times" for claim, count in winners.items() if count != 1]


def each_request_counts_once(history):
    """Its answer is the model's, and so is every graph on every replica at the end."""
    problems, models = [], {rule: Model(history.rules.options[rule]) for rule in RULES}
    for request in history.rules.requests():
        holds = True
        if request.condition:
            rule, u, v, present = request.condition
            holds = (request.answers[0][0] if request.shared
                     else ((u, v) in models[rule].events) == present)
        outcomes = [models[rule].write(*write) for rule, *write in request.writes if holds]
        if not request.shared and request.answers[:1] not in ([], [(holds, outcomes)]):
            problems.append(f"{request} should have had the answer {holds, outcomes}")
    return problems + [
        f"replica {index} differs from the model of {rule}: {events[:5]}"
        for index, graphs in enumerate(history.rules.after) for rule, events in graphs.items()
        if events != models[rule].all_events()]


VALIDATORS = [a_retry_gets_its_first_answer, a_claim_has_one_winner, each_request_counts_once]
