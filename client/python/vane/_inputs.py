"""Checks what callers give, and turns it into arrays. Nothing is rounded, wrapped or cut."""

import dataclasses
import datetime
import numbers
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _limits as limits
from .errors import BadNameError, BadValueError, LengthMismatchError, WrongIdKindError
from .results import Array, Vertex

# A number is seconds since 1970, or a number of seconds.
Time = datetime.datetime | np.datetime64 | float
Duration = datetime.timedelta | float
Column = Iterable[Any]

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
MICROSECOND = datetime.timedelta(microseconds=1)
_ID_RULE = "an id is a whole number from 0 to 2**64 - 1, or a str in a graph with text ids"
_NAME_RULE = f"a name is 1 to {limits.MAX_NAME_BYTES} bytes of UTF-8"
_TIME_RULE = "a time is a datetime, a datetime64 or seconds since 1970, in the years 1 to 9999"


@dataclasses.dataclass
class Pairs:
    """Checked columns of equal length. Times are microseconds since 1970."""
    u: Array
    v: Array
    remove: Array | None = None
    times: Array | None = None
    weights: Array | None = None

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, rows: slice | Array) -> "Pairs":
        return Pairs(**{name: column[rows] for name, column in vars(self).items()
                        if column is not None})


def graph_name(name: str) -> str:
    """The name as requests give it, which is empty for the default graph."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}", name):
        raise BadNameError(f"{name!r:.80} is no graph's name, which is 1 to 64 ASCII letters, "
                           "digits, - _ and ., and starts with a letter or a digit")
    return "" if name == "default" else name


def count(value: int, what: str, most: int, least: int = 1) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise BadValueError(f"{what} is {value!r:.80}; it must be an int from {least} to {most}")
    return int(value)


def choice(value: str, what: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise BadValueError(f"{what} is {value!r:.80}; it must be one of {', '.join(choices)}")
    return choices.index(value)


def vertex(value: Any, what: str = "the id") -> Vertex:
    if isinstance(value, str):
        try:
            if 1 <= len(value.encode()) <= limits.MAX_NAME_BYTES:
                return value
        except UnicodeEncodeError:
            pass
        raise BadNameError(f"{what} is {value!r:.80}; {_NAME_RULE}")
    if isinstance(value, (float, np.floating)) and value >= 0 and float(value).is_integer():
        if value < _first_inexact(type(value)):
            return int(value)
        raise BadValueError(f"{what} is {value}, a float so large that it may have been rounded; "
                            "keep ids as integers")
    if (isinstance(value, (int, np.integer)) and not isinstance(value, (bool, np.timedelta64))
            and 0 <= int(value) <= limits.MAX_ID):
        return int(value)
    raise BadValueError(f"{what} is {value!r:.80}; {_ID_RULE}")


def _first_inexact(float_type: Any) -> int:
    return 1 << min(int(np.finfo(float_type).nmant) + 1, 64)


def ends(u: Any, v: Any) -> tuple[Vertex, Vertex]:
    u, v = vertex(u, "u"), vertex(v, "v")
    if isinstance(u, str) != isinstance(v, str):
        raise WrongIdKindError("one end is a name, and the other a number")
    return u, v


def _null_count(values: Any) -> int:
    """Of a pyarrow or polars column, and 0 for anything else."""
    if not all(hasattr(type(values), name) for name in ["null_count", "is_null"]):
        return 0
    return int(values.null_count() if callable(values.null_count) else values.null_count)


def _frame_columns(frame: Any) -> list[Any] | None:
    """The columns of a pandas, polars or pyarrow table, or the fields of a column of structs."""
    kind = type(frame)
    if hasattr(kind, "iloc"):
        return [column for _, column in frame.items()] if frame.ndim == 2 else None
    if hasattr(kind, "get_columns"):
        return list(frame.get_columns())
    if hasattr(kind, "num_columns"):
        return list(frame.columns)
    if hasattr(kind, "struct") and hasattr(frame.dtype, "fields"):
        return _frame_columns(frame.struct.unnest())
    if hasattr(kind, "flatten") and str(getattr(frame, "type", "")).startswith("struct<"):
        return list(frame.flatten())
    return None


def gather(values: Any, what: str) -> Array:
    """An array of what is given, with no conversion that could change a value."""
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise BadValueError(f"{what} has masked entries")
    if _null_count(values):
        # As an array, a null of pyarrow's may turn into another row's value.
        raise BadValueError(f"{what}[{np.asarray(values.is_null()).argmax()}] is null")
    if getattr(getattr(values, "dtype", None), "tz", None) is not None:
        # pandas would otherwise make an object of each time.
        values = values.to_numpy(f"datetime64[{values.dtype.unit}]")
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise BadValueError(f"{what} is {values!r:.80}; it must be an array or another iterable")
    return np.fromiter(values, object)


def gather_pairs(us: Column, vs: Column | None) -> tuple[Array, Array]:
    """Takes two columns, or one of pairs."""
    if vs is not None:
        return gather(us, "us"), gather(vs, "vs")
    if (columns := _frame_columns(us)) is not None and len(columns) == 2:
        # As one array, a frame's columns would be cast to a common type.
        return gather(columns[0], "us"), gather(columns[1], "vs")
    rows = gather(us, "us")
    if rows.ndim == 1 and (rows.dtype == object or len(rows) == 0):
        rows = np.array(rows.tolist(), object) if len(rows) else np.empty((0, 2))
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise BadValueError("give two columns of ids, or one column of pairs")
    return rows[:, 0], rows[:, 1]


def name_lengths(names: list[str]) -> Array:
    """In bytes."""
    encoded = names if "".join(names).isascii() else map(str.encode, names)
    return np.fromiter(map(len, encoded), np.int64, len(names))


def ids(column: Array, what: str) -> Array:
    """An array of uint64, or one of str objects."""
    if column.ndim != 1:
        raise BadValueError(f"{what} has the shape {column.shape}; it must have one dimension")
    kind = column.dtype.kind
    if len(column) == 0 or kind == "u":
        return column.astype(np.uint64, copy=False) if len(column) else np.empty(0, np.uint64)
    if kind in "OUT":
        return _ids_from_objects(column.astype(object, copy=False), what)
    if kind == "i" and column.min() >= 0:
        return column.astype(np.int64, copy=False).view(np.uint64)
    if kind not in "if":
        raise BadValueError(f"{what} has the dtype {column.dtype}; {_ID_RULE}")
    good = column >= 0
    if kind == "f":
        good &= (column == np.floor(column)) & (column < _first_inexact(column.dtype))
    first = int(good.argmin())
    vertex(column[first].item() if kind == "i" else column[first], f"{what}[{first}]")
    return column.astype(np.uint64)


def _ids_from_objects(column: Array, what: str) -> Array:
    values = column.tolist()
    types = set(map(type, values))
    try:
        if types == {int} and min(values) >= 0:
            return np.array(values, np.uint64)
        if types == {str}:
            lengths = name_lengths(values)
            if lengths.min() >= 1 and lengths.max() <= limits.MAX_NAME_BYTES:
                return column
    except (OverflowError, UnicodeEncodeError):
        pass
    # Unusual types, or a fault whose position is wanted.
    values = [vertex(value, f"{what}[{i}]") for i, value in enumerate(values)]
    named = {issubclass(one, str) for one in types}
    if len(named) > 1:
        raise WrongIdKindError(f"{what} has both names and numbers")
    return np.array(values, object if True in named else np.uint64)


def _refuse_unless(good: Array, column: Array, what: str, rule: str) -> None:
    if not good.all():
        first = int(good.argmin())
        raise BadValueError(f"{what}[{first}] is {column[first]!s:.80}; {rule}")


def micros(value: Any, what: str = "the time") -> int:
    result = None
    if isinstance(value, datetime.datetime) and value == value:  # pandas' NaT is a datetime.
        if value.utcoffset() is None:
            raise BadValueError(f"{what} is {value}, which has no time zone; give it one, as in "
                                "datetime.now(timezone.utc)")
        result = (value - EPOCH) // MICROSECOND
    elif isinstance(value, np.datetime64):
        if abs(int(value.astype("datetime64[s]").astype(np.int64))) < 10**12:
            result = int(value.astype("datetime64[us]").astype(np.int64))
    elif (isinstance(value, (int, float, np.integer, np.floating))
          and not isinstance(value, (bool, np.timedelta64)) and -1e12 < value < 1e12):
        result = int(value) * 10**6 + round(float(value - int(value)) * 1e6)
    if result is None or not limits.MIN_TIME <= result <= limits.MAX_TIME:
        raise BadValueError(f"{what} is {value!r:.80}; {_TIME_RULE}")
    return result


def times(column: Array, what: str) -> Array:
    kind = column.dtype.kind
    if kind == "O":
        return np.array([micros(value, f"{what}[{i}]") for i, value in enumerate(column)], np.int64)
    if kind not in "Miuf":
        raise BadValueError(f"{what} has the dtype {column.dtype}; {_TIME_RULE}")
    # The range is checked in seconds, since microseconds could overflow.
    seconds = column.astype("datetime64[s]").view(np.int64) if kind == "M" else column
    good = (seconds >= limits.MIN_TIME // 10**6) & (seconds < limits.MAX_TIME // 10**6 + 1)
    _refuse_unless(good, column, what, _TIME_RULE)
    if kind == "M":
        return column.astype("datetime64[us]").view(np.int64)
    whole = column.astype(np.int64)
    result: Array = whole * 10**6 + np.rint((column - whole) * 1e6).astype(np.int64)
    return result


def weights(column: Array, what: str) -> Array:
    rule = "a weight is a finite number"
    if column.dtype == object:
        values = column.tolist()
        bad = {one for one in set(map(type, values)) if not hasattr(one, "__float__")}
        if bad:
            _refuse_unless(np.array([type(one) not in bad for one in values]), column, what, rule)
    elif column.dtype.kind not in "iuf":
        raise BadValueError(f"{what} has the dtype {column.dtype}; {rule}")
    try:
        result = column.astype(np.float64, copy=False)
    except (OverflowError, TypeError, ValueError) as error:
        raise BadValueError(f"{what}: {error}; {rule}") from None
    _refuse_unless(np.isfinite(result), column, what, rule)
    return result


def weight(value: Any) -> float:
    return float(weights(np.fromiter([value], object), "weight")[0])


def value_fields(time: Time | None, edge_weight: float | None = None) -> dict[str, Any]:
    """A request's fields for the time and the weight of one edge, if they are given."""
    return (({} if time is None else {"time": micros(time)})
            | ({} if edge_weight is None else {"weight": weight(edge_weight)}))


def _flags(column: Array, what: str) -> Array:
    if column.dtype != bool:
        _refuse_unless(np.isin(column, [0, 1]), column, what, "it must be True or False")
    return column.astype(bool, copy=False)


def pairs(us: Array, vs: Array, **columns: Array) -> Pairs:
    """Checks the gathered columns of a bulk call."""
    result = Pairs(ids(us, "us"), ids(vs, "vs"))
    for what, column in {"vs": vs, **columns}.items():
        if column.shape != us.shape:
            raise LengthMismatchError(f"us has the shape {us.shape} and {what} has {column.shape}; "
                                      "they must be equal")
    if result.u.dtype != result.v.dtype:
        raise WrongIdKindError("one column has names, and the other numbers")
    for what, check in [("remove", _flags), ("times", times), ("weights", weights)]:
        if what in columns:
            setattr(result, what, check(columns[what], what))
    return result


def duration(span: Duration | None, what: str) -> int | None:
    """In microseconds."""
    if span is None:
        return None
    seconds = span.total_seconds() if isinstance(span, datetime.timedelta) else span
    if not isinstance(seconds, (int, float)) or not 0 <= seconds <= limits.MAX_TTL / 10**6:
        raise BadValueError(f"{what} is {span!r:.80}; it must be a timedelta or a number of "
                            "seconds, from 0 to 1,000 years")
    return span // MICROSECOND if isinstance(span, datetime.timedelta) else round(seconds * 10**6)
