"""Columns and tables of pyarrow and polars, which Debian lacks. scripts/test-python has them."""

import datetime

import pytest

from python_package import at, vane

pa, pl = pytest.importorskip("pyarrow"), pytest.importorskip("polars")
errors = vane.errors
TOP = 2**64 - 1


@pytest.fixture
def root(server):
    with vane.connect(server.address) as g:
        yield g


def forms(values):
    """The values as each kind of column."""
    plain = pa.array(values)
    encoded = plain.dictionary_encode()
    return [plain, encoded, pa.chunked_array([plain[:1], plain[1:]]),
            pa.chunked_array([encoded[:1], encoded[1:]]), pl.Series(values), pl.from_arrow(encoded)]


def tables(u, v):
    """Two pyarrow columns as each kind of table, and as columns of structs."""
    table = pa.table({"u": u, "v": v})
    structs = table.to_struct_array()
    return [table, table.combine_chunks().to_batches()[0], pl.from_arrow(table), structs,
            structs.combine_chunks(), pl.from_arrow(table).to_struct()]


def test_a_null_is_refused_in_every_column(root):
    numbers = root.create_graph("numbers", times=True, weights=True)
    names = root.create_graph("names", text_ids=True)
    for g, what, values in [(numbers, "vs", [5, None, 7]), (names, "vs", ["a", None, "b"]),
                            (numbers, "times", [at(1), None, at(2)]),
                            (numbers, "weights", [1.5, None, 2.5]),
                            (numbers, "remove", [False, None, False])]:
        us, vs = (["x"] * 3, ["y"] * 3) if g is names else ([1] * 3, [2] * 3)
        for column in forms(values):
            with pytest.raises(errors.BadValueError, match=rf"{what}\[1\] is null"):
                g.update_many(us, **{"vs": vs, what: column})
    for table in tables(pa.array([1, 2, 3]), pa.array([5, None, 7]).dictionary_encode()):
        with pytest.raises(errors.BadValueError, match=r"vs\[1\] is null"):
            numbers.insert_many(table)
    for column in [*forms([5, None, 7]), pa.chunked_array(
            [pa.array([5, None, 7]).dictionary_encode(null_encoding="encode")])]:
        with pytest.raises(errors.BadValueError, match=r"vertices\[1\]"):
            numbers.delete_vertices(column)
    for pairs in [pa.array([{"u": 1, "v": 2}, None]), pl.Series([{"u": 1, "v": 2}, None]),
                  pa.array([[1, 2], None]), pa.array([[1, 2], [3, None]]),
                  pl.Series([[1, 2], [3, None]], dtype=pl.Array(pl.Int64, 2))]:
        with pytest.raises(errors.BadValueError, match=r"s\[1\]"):
            numbers.insert_many(pairs)
    assert numbers.stats().edges == names.stats().edges == 0


def test_a_table_is_split_by_column(root):
    g = root.create_graph("g", directed=True)
    for table in tables(pa.array([TOP, 1], pa.uint64()), pa.array([2**53 + 1, 2])):
        assert g.insert_many(table).all()
        assert g.delete_many([(TOP, 2**53 + 1), (1, 2)]).all()
    for table in [*tables(pa.array([True]), pa.array([3])), pa.table({"u": [1]}),
                  pl.DataFrame({"u": [1], "v": [2], "w": [3]})]:
        with pytest.raises(errors.BadValueError):
            g.insert_many(table)
    assert g.stats().edges == 0


def test_columns_keep_their_values(root):
    g = root.create_graph("g", directed=True, text_ids=True, times=True, weights=True)
    east = datetime.timezone(datetime.timedelta(hours=9))
    for vs, times, weights in zip(forms(["b", "a"]), forms([at(1).astimezone(east), at(2.5)]),
                                  forms([0.5, 3.0])):
        assert g.insert_many(["x", "x"], vs, times=times, weights=weights).all()
        assert list(g.edges("x")) == [("x", "a", at(2.5), 3.0), ("x", "b", at(1), 0.5)]
        g.delete_vertex("x")
