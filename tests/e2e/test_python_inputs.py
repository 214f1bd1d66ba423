"""What the Python package takes as ids, times and weights, and what it refuses."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pytest

from python_package import PACKAGE, vane

errors = vane.errors
UTC = datetime.timezone.utc
TOP = 2**64 - 1


@pytest.fixture
def graph(server):
    with vane.connect(server.address, batch_size=2) as g:
        yield g.create_graph("g", directed=True, times=True, weights=True)


def test_every_kind_of_column_keeps_its_ids(graph):
    small = [np.array([1, 2, 3], dtype) for dtype in ["i1", "u2", ">i8", "f4", "f8", object]]
    small += [range(1, 4), (i for i in [1, 2, 3]), [1, 2.0, np.int8(3)], np.arange(3, 0, -1)[::-1],
              pd.Series([1, 2, 3], [7, 5, 6], "Int64"), pd.Index([1, 2, 3]),
              pd.Categorical([1, 2, 3])]
    large = [[1, 2**53 + 1, TOP], np.array([1, 2**53 + 1, TOP], np.uint64),
             pd.Series(np.array([1, 2**53 + 1, TOP], np.uint64)).astype("UInt64")]
    for columns, wanted in [(small, [1, 2, 3]), (large, [1, 2**53 + 1, TOP])]:
        for column in columns:
            assert graph.insert_many([0, 0, 0], column).all()
            assert list(graph.neighbors(0)) == wanted
            graph.delete_vertex(0)
    mixed = pd.DataFrame({"u": np.array([TOP], np.uint64), "v": [2**53 + 1]})
    assert graph.insert_many(mixed).all() and graph.adjacent_many({(TOP, 2**53 + 1)}).all()


def test_bad_ids_are_refused_before_anything_is_written(graph):
    for bad in [-1, 1.5, 2**64, float("nan"), float("inf"), 2.0**53, np.float32(2**24), None, True,
                b"a", pd.NA, (1, 2)]:
        columns = [[1, 2, 3, 4, bad]]
        if isinstance(bad, (float, np.floating)) or bad is not pd.NA and bad == -1:
            columns.append(np.array(columns[0], type(bad)))
        for column in columns:
            with pytest.raises(errors.BadValueError, match=r"vs\[4\]"):
                graph.insert_many([0] * 5, column)
        with pytest.raises(ValueError):
            graph.insert(0, bad)
    for column in [np.ones(2, bool), np.ones((2, 1)), np.ma.array([1, 2], mask=[0, 1]), "12", 7,
                   pd.Series([1, None], dtype="Int64"), np.array([b"a", b"b"]), [1, "a"],
                   ["a", "b"], [1], np.array([1, 2], "m8[s]")]:
        with pytest.raises(errors.InvalidArgumentError):
            graph.insert_many([0, 0], column)
    for name in ["", "é" * 513, "\ud800", None, float("nan")]:
        with pytest.raises(errors.InvalidArgumentError, match=r"us\[1\]"):
            graph.insert_many(["a", name], ["b", "c"])
    for rows in [[1, 2], [(1, 2, 3)], [(1, 2), (3,)], ["ab"], np.ones((2, 3))]:
        with pytest.raises(errors.BadValueError, match="pairs"):
            graph.insert_many(rows)
    assert graph.stats().edges == 0


def test_times_and_weights(graph):
    moment = datetime.datetime(2024, 5, 1, 9, 0, 0, 250001, UTC)
    zoned = pd.Timestamp(moment).tz_convert("Etc/GMT+5")
    for i, time in enumerate([moment, zoned, moment.timestamp(),
                              np.datetime64("2024-05-01T09:00:00.250001")]):
        graph.insert(0, i + 1, time=time, weight=decimal.Decimal("2.5"))
        graph.insert_many([10], [i], times=[time], weights=[np.float32(2.5)])
        graph.insert_many([11], [i], times=pd.Series([time]), weights=np.array([2.5]))
    assert [edge[2:] for u in [0, 10, 11] for edge in graph.edges(u)] == [(moment, 2.5)] * 12
    for limit in [datetime.datetime.min, datetime.datetime.max]:
        graph.insert_many([0], [1], times=np.array([limit], "M8[us]"))
        assert graph.get(0, 1).time == limit.replace(tzinfo=UTC)

    revision = graph.revisions()
    for time in [datetime.datetime(2024, 5, 1), 1714554000000, 2**70, float("nan"), pd.NaT, True,
                 np.datetime64("NaT", "s"), np.datetime64("10000-01-01"), "2024-05-01"]:
        with pytest.raises(errors.BadValueError):
            graph.insert(1, 2, time=time)
        with pytest.raises(errors.BadValueError):
            graph.insert_many([1], [2], times=np.array([time]))
    for weight in [float("nan"), float("inf"), 10**400, "1", [1]]:
        with pytest.raises(errors.BadValueError):
            graph.insert(1, 2, weight=weight)
    with pytest.raises(errors.LengthMismatchError):
        graph.insert_many([1, 2], [3, 4], weights=[1])
    with pytest.raises(errors.BadValueError):
        graph.update_many([1], [2], remove=["no"])
    assert graph.revisions() == revision


@pytest.mark.parametrize("options", [
    {"servers": ""}, {"servers": "http://127.0.0.1:1"}, {"token": "two words"}, {"timeout": 0},
    {"batch_size": 65537}, {"tls_ca": PACKAGE / "LICENSE"}, {"min_revisions": [-1]},
    {"tls": False, "tls_name": "localhost"}])
def test_bad_settings(options):
    with pytest.raises(errors.BadValueError):
        vane.connect(**options)
