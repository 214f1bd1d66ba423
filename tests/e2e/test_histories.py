"""Checks what clients see of a cluster through kills, pauses and partitions.

By default a few short rounds cover every kind of fault. VANE_CLUSTER_ROUNDS asks for that many
longer, random ones instead, and VANE_CLUSTER_SEED chooses them.
"""

import copy
import os
import random

import pytest

import history
import history_rules
from faulty_cluster import FAULTS, FaultyCluster
from history import Read, Write

SEED = int(os.environ.get("VANE_CLUSTER_SEED", 0))


def rounds():
    if "VANE_CLUSTER_ROUNDS" not in os.environ:
        return [(index, FAULTS[index::3], 2) for index in range(3)]
    rng = random.Random(SEED)
    # NATS takes 4 to 9 s to elect a leader, so some faults end before that and some after.
    return [(index, rng.choices(FAULTS + [FAULTS[0], FAULTS[4]], k=rng.randint(1, 3)),
             rng.uniform(1, 10)) for index in range(int(os.environ["VANE_CLUSTER_ROUNDS"]))]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with FaultyCluster(tmp_path_factory.mktemp("nats")) as cluster:
        cluster.start()
        yield cluster


@pytest.fixture(scope="module")
def calm(cluster):
    """A real history in which nothing went wrong."""
    recorded = cluster.record(random.Random(0), [], 0)
    assert not history.check(recorded)
    return recorded


def answered(calls):
    return [call for call in calls if isinstance(call, Write) and call.answered]


def lose_a_write(planted):
    for _, edges in planted.after:
        edges -= set(answered(planted.calls(Write))[0].edges)


def lose_half_a_write(planted):
    planted.after[0][1].remove(answered(planted.calls(Write))[0].edges[1])


def swap_two_writes_of_a_stream(planted):
    stream = max(map(answered, planted.streams), key=len)
    stream[0].edges, stream[1].edges = stream[1].edges, stream[0].edges


def hide_a_write_from_its_client(planted):
    session = max(planted.sessions, key=lambda calls: len(answered(calls)))
    write = answered(session)[-1]
    session.append(Read(planted.after[0][0], {write.edges[0]: False}))


def answer_from_a_stale_replica(planted):
    session = max(planted.sessions, key=lambda calls: len(answered(calls)))
    session.append(Read(planted.feeds[0].start, {}))


def give_one_replica_another_edge(planted):
    planted.after[1][1].add((1, 2))


def show_a_write_too_early(planted):
    write = answered(planted.calls(Write))[0]
    planted.sessions.append([Read(write.revision - 1, {write.edges[0]: True})])


def skip_a_change(planted):
    del planted.feeds[-1].changes[0]


def repeat_a_change(planted):
    planted.feeds[-1].changes.append(planted.feeds[-1].changes[-1])


def answer_a_retry_afresh(planted):
    retried = next(request for request in planted.rules.requests() if request.answers[1:])
    retried.answers[1] = not retried.answers[0][0], []


def give_a_claim_to_both(planted):
    won = next(request for request in planted.rules.requests()
               if request.shared and request.condition and request.answers[0][0])
    planted.rules.sessions.append([won])


def count_a_retry_twice(planted):
    (*edge, weight), *others = planted.rules.after[1]["add"]
    planted.rules.after[1]["add"] = [(*edge, weight + 1), *others]


def ignore_a_condition(planted):
    request = next(one for one in planted.rules.requests() if one.condition and not one.shared)
    request.condition = *request.condition[:3], not request.condition[3]


@pytest.mark.parametrize("plant, validator", [
    (lose_a_write, history.no_answered_write_is_lost),
    (lose_half_a_write, history.writes_are_all_or_nothing),
    (swap_two_writes_of_a_stream, history.a_stream_keeps_its_order),
    (hide_a_write_from_its_client, history.clients_read_their_writes),
    (answer_from_a_stale_replica, history.no_client_goes_back_in_time),
    (give_one_replica_another_edge, history.replicas_are_equal),
    (show_a_write_too_early, history.replicas_are_equal),
    (skip_a_change, history.the_feed_has_no_gap),
    (repeat_a_change, history.the_feed_has_no_gap),
    (answer_a_retry_afresh, history_rules.a_retry_gets_its_first_answer),
    (give_a_claim_to_both, history_rules.a_claim_has_one_winner),
    (count_a_retry_twice, history_rules.each_request_counts_once),
    (ignore_a_condition, history_rules.each_request_counts_once)])
def test_a_planted_fault_is_found(calm, plant, validator):
    planted = copy.deepcopy(calm)
    plant(planted)
    assert validator(planted)


@pytest.mark.parametrize("index, faults, seconds", [
    pytest.param(*one, id="-".join([str(one[0]), *(fault.__name__ for fault in one[1])]))
    for one in rounds()])
def test_a_round_of_faults(cluster, index, faults, seconds):
    logged = [len(replica.log()) for replica in cluster.replicas]
    try:
        recorded = cluster.record(random.Random(f"{SEED} {index}"), faults, seconds)
    finally:
        for replica, start in zip(cluster.replicas, logged):
            print(replica.address, replica.log()[start:], sep="\n")
    print(len(answered(recorded.calls(Write))), "of", len(recorded.calls(Write)),
          "writes answered,", len(recorded.calls(Read)), "reads,", len(recorded.feeds), "feeds,",
          len(recorded.rules.requests()), "requests with retries")
    assert not history.check(recorded)
