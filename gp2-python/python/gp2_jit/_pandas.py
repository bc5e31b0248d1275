"""From and to pandas frames. pandas is imported only with this module.

Whole columns cross to the native code as arrays of integers, which `src/frames/` describes. The
columns that have no part in a label never cross: the frames themselves stay with the graph, and a
result takes its rows from them.
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gp2_jit import _native
from gp2_jit._errors import GraphError

Integers: TypeAlias = NDArray[np.signedinteger[Any]]
Names: TypeAlias = Sequence[Hashable] | None

MARKS = ["", "red", "green", "blue", "grey", "dashed"]
_USUAL_LABELS = ("label", "weight", "name", "value")
_MISSING, _INTEGER, _FLOAT = -1, -2, -3
_SAMPLE = 20_000


class Layout(NamedTuple):
    """A frame, and what its columns are for."""

    frame: pd.DataFrame
    keys: list[Hashable]
    parts: list[Hashable]
    own: list[str]
    """Those of `mark` and `root` that hold GP 2's."""

    def title(self, part: Hashable) -> str:
        """Return the name under which a part of the list comes back. It never replaces an id."""
        return f"{part}_label" if part in self.keys else str(part)

    def others(self) -> list[str]:
        """Return the names of the columns that a graph has no use for."""
        used = [*self.keys, *self.parts, *self.own]
        return [str(name) for name in self.frame.columns if name not in used]


class _Table(NamedTuple):
    keys: list[bytes]
    parts: list[tuple[str, bytes, list[Any] | None]]
    marks: bytes | None
    roots: bytes | None
    others: list[str]


def layout(frame: pd.DataFrame, what: str, keys: list[Hashable], labels: Names) -> Layout:
    """Find the columns of a frame of nodes or of edges."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{what} must be a pandas DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise GraphError(f"two columns of {what} have the same name")
    if any(key not in frame.columns and key in frame.index.names for key in keys):
        frame = frame.reset_index()
    elif what == "nodes" and keys == ["id"] and "id" not in frame.columns:
        keys = [frame.index.name or "id"]
        frame = frame.reset_index(names=keys)
    if labels is None:
        labels = [name for name in _USUAL_LABELS if name in frame.columns and name not in keys][:1]
    for name in [*keys, *labels]:
        if name not in frame.columns:
            columns = ", ".join(map(repr, frame.columns[:20]))
            raise GraphError(f"{what} has no column {name!r}, but only {columns}")
    own = []
    if "mark" in frame.columns and set(frame["mark"].dropna().unique()) <= set(MARKS):
        own.append("mark")
    if what == "nodes" and pd.api.types.infer_dtype(frame.get("root", [])) == "boolean":
        own.append("root")
    return Layout(frame, keys, list(labels), [name for name in own if name not in labels])


def read(
    nodes: Layout, edges: Layout, scale: int | None, rounds: bool, keeps: bool
) -> tuple[_native.Graph, list[str]]:
    """Make a graph of two frames, and return it with the warnings."""
    ends = [(it.frame[key], key) for it in (nodes, edges) for key in it.keys]
    for column, key in ends:
        if column.hasnans:
            row = column.index[column.isna()][0]
            raise GraphError(f"the column {key!r} has no node in the row {row!r}")
    (ids, sources, targets), keys = _key_codes([column for column, _ in ends])
    if len(ids) and np.bincount(ids).max() > 1:
        twice = ends[0][0][ends[0][0].duplicated()].tolist()[0]
        raise GraphError(f"nodes has the id {twice!r} twice")
    tables = [_table(nodes, [ids], scale), _table(edges, [sources, targets], scale)]
    graph, warning = _native.from_columns(tables, keys, scale, rounds, keeps)
    if keeps:
        graph.set_frames(tuple(it._replace(frame=_snapshot(it.frame)) for it in (nodes, edges)))
    return graph, [warning] if warning else []


def _snapshot(frame: pd.DataFrame) -> pd.DataFrame:
    # Since version 3, pandas copies a column only when it is changed.
    return pd.DataFrame(frame).copy(deep=int(pd.__version__.split(".")[0]) < 3)


def _key_codes(columns: list[pd.Series[Any]]) -> tuple[list[Integers], list[Any] | None]:
    """Return a code for each key, and what the codes stand for unless they are the keys."""
    filled = [column for column in columns if len(column)]
    most = 4 * sum(map(len, filled))
    if all(it.dtype.kind in "iu" and it.min() >= 0 and it.max() <= most for it in filled):
        return [it.to_numpy(np.int64) for it in columns], None
    if len({it.dtype for it in filled}) > 1:
        # Floats would round large integers.
        filled = [it.astype(object) for it in filled]
    codes, keys = _factorize(pd.concat(filled, ignore_index=True))
    return np.split(codes, np.cumsum([len(it) for it in columns[:-1]])), keys.tolist()


def _factorize(column: pd.Series[Any]) -> tuple[Integers, pd.Index[Any]]:
    """Do as `pd.factorize` does, but look only once at an object that many rows share."""
    if column.dtype == object or getattr(column.dtype, "storage", None) == "python":
        # The bytes of an array of objects are their addresses.
        addresses = np.frombuffer(np.asarray(column).tobytes(), np.intp)
        if 2 * len(pd.unique(addresses[:_SAMPLE])) <= _SAMPLE < len(column):
            places, objects = pd.factorize(addresses, size_hint=_SAMPLE)
            rows = np.empty(len(objects), np.intp)
            rows[places] = np.arange(len(column))
            codes, distinct = pd.factorize(column.take(rows))
            return codes[places], distinct
    return pd.factorize(column)


def _table(layout: Layout, keys: list[Integers], scale: int | None) -> _Table:
    frame, marks, roots = layout.frame, None, None
    if "mark" in layout.own:
        marks = _bytes(pd.Index(MARKS).get_indexer(pd.Index(frame["mark"])))
    if "root" in layout.own:
        roots = _bytes(frame["root"].astype("boolean").fillna(False).to_numpy())
    coded = ((layout.title(name), *_part(frame[name], scale or 1)) for name in layout.parts)
    parts = [(title, _bytes(numbers), values) for title, numbers, values in coded]
    return _Table(list(map(_bytes, keys)), parts, marks, roots, layout.others())


def _bytes(numbers: NDArray[Any]) -> bytes:
    return numbers.astype(np.int64, copy=False).tobytes()


def _part(column: pd.Series[Any], scale: int) -> tuple[Integers, list[Any] | None]:
    """Return a column's numbers times the scale, or else its codes and distinct values."""
    if column.dtype.kind in "iuf" and len(column) and not column.hasnans:
        values = column.to_numpy()
        largest = max(-float(values.min()), float(values.max())) * scale
        if column.dtype.kind != "f" and largest < 2**62:
            return values.astype(np.int64, copy=False) * scale, None
        if values.dtype == np.float64 and largest < 10**15:
            # A quotient is the float nearest to that decimal, so this finds whether it was written.
            scaled = np.rint(values * scale)
            if (scaled / scale == values).all():
                return scaled.astype(np.int64), None
    try:
        codes, distinct = _factorize(column)
    except TypeError:  # A list cannot be hashed.
        is_there = column.notna().to_numpy()
        return np.where(is_there, is_there.cumsum() - 1, _MISSING), column[is_there].tolist()
    if distinct.dtype == np.float32:
        distinct = distinct.astype(str).astype(float)
    return codes, distinct.tolist()


def write(
    graph: _native.Graph, names: tuple[list[str], list[str]], scale: int | None
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """Return the frames of a graph's nodes and edges, and the warnings."""
    ids, tables, warnings = _native.to_columns(graph, names, scale)
    keys = _column(*ids[1:]).array
    frames = []
    usual: list[list[Hashable]] = [["id"], ["source", "target"]]
    for table, kept, titles, wanted in zip(
        tables, graph.frames() or (None, None), usual, names, strict=True
    ):
        ends, rows, misfits, coded = table
        columns: dict[Hashable, Any] = {
            title: keys.take(_integers(places))
            for title, places in zip(kept.keys if kept else titles, ends, strict=False)
        }
        new = {column[0]: _column(*column[1:]) for column in coded}
        if wanted and "label" in new and "label" not in wanted:
            warnings.append(f"lists that do not fit {wanted} are in the column 'label'")
        if kept:
            full = {name for name, codes, *_ in coded if _MISSING not in _integers(codes)}
            columns = _old_columns(kept, _integers(rows), misfits, new, full) | columns
        columns.update(new.items())
        if pd.api.types.infer_dtype(columns.get("root", [])) == "boolean":
            columns["root"] = columns["root"].astype("boolean").fillna(False).astype(bool)
        frames.append(pd.DataFrame(columns, copy=False))
    return frames[0], frames[1], warnings


def _integers(data: bytes) -> Integers:
    return np.frombuffer(data, np.int32)


def _column(code_bytes: bytes, number_bytes: bytearray, values: list[Any]) -> pd.Series[Any]:
    codes = _integers(code_bytes)
    numbers = np.frombuffer(number_bytes or bytearray(0 if values else 8 * len(codes)), np.int64)
    is_integer, is_float, floats = codes == _INTEGER, codes == _FLOAT, numbers.view(np.float64)
    if is_integer.all():
        return pd.Series(numbers, copy=False)
    if is_float.all():
        return pd.Series(floats, copy=False)
    if not values and is_float.any():
        return pd.Series(np.where(is_float, floats, np.where(is_integer, numbers, np.nan)))
    if not values:
        return pd.Series(pd.arrays.IntegerArray(numbers, ~is_integer))
    if not (is_integer.any() or is_float.any()):
        distinct = pd.Series(values, dtype=object if len(set(map(type, values))) > 1 else None)
        return pd.Series(distinct.array.take(codes, allow_fill=True), copy=False)
    mixed = pd.Series([*values, None], dtype=object).to_numpy()[np.maximum(codes, _MISSING)]
    mixed[is_integer], mixed[is_float] = numbers[is_integer], floats[is_float]
    return pd.Series(mixed, dtype=object)


def _old_columns(
    kept: Layout, rows: Integers, misfits: list[int], new: dict[str, pd.Series[Any]], full: set[str]
) -> dict[Hashable, Any]:
    """Return the kept columns for these rows, with those that `new` has taken from there.

    `full` names those of `new` that have a value in every row.
    """
    columns: dict[Hashable, Any] = dict.fromkeys(kept.frame.columns)
    # A node that only edges have named has no row in the frame.
    rows = np.where(rows < len(kept.frame), rows, _MISSING)
    is_misfit = np.zeros(len(rows), bool)
    is_misfit[misfits] = True
    for name, column in kept.frame.items():
        if name in kept.keys:
            continue
        if name not in kept.parts and name not in kept.own:
            columns[name] = _take(column, rows)
            continue
        now = new.pop(str(name), None)
        if now is None:
            now = _take(column, np.full(len(rows), _MISSING))
        if misfits and name in kept.parts:
            now = now.astype(object).mask(is_misfit, _take(column, rows).astype(object))
        if len(kept.parts) > 1 and column.dtype.kind == "O" and str(name) not in full:
            # In a list, an empty string and a missing value look the same.
            was_empty = _take(column, rows).isin([""])
            now = now.astype(object).mask(now.isna() & was_empty, "") if was_empty.any() else now
        columns[name] = _like(column, now)
    return columns


def _take(column: pd.Series[Any], rows: Integers) -> pd.Series[Any]:
    has_gaps = bool((rows < 0).any())
    if has_gaps and column.dtype.kind in "iub":
        # Floats would round large integers.
        column = column.convert_dtypes()
    return pd.Series(column.array.take(rows, allow_fill=has_gaps), copy=False)


def _like(old: pd.Series[Any], new: pd.Series[Any]) -> pd.Series[Any]:
    """Give a column its old type, if that changes no value."""
    if old.dtype.kind == "b" and new.dtype.kind != "b":
        new = new.astype(object).replace({"true": True, "false": False})
    try:
        with np.errstate(all="ignore"):
            cast = new.astype(old.dtype)
        is_same = cast.dtype == new.dtype or ((cast == new) | (cast.isna() & new.isna())).all()
    except (TypeError, ValueError, OverflowError):
        return new
    return cast if is_same else new


def as_json(graph: _native.Graph) -> tuple[str, list[str]]:
    """Return node-link JSON with all that a graph has kept of its frames, and the warnings."""
    *frames, warnings = write(graph, ([], []), None)
    lists = {}
    usual = {"nodes": ["id"], "edges": ["source", "target"]}
    for frame, kept, (what, keys) in zip(frames, graph.frames(), usual.items(), strict=True):
        names = {key: f"{key}_2" for key in keys} | dict(zip(kept.keys, keys, strict=True))
        rows = frame.rename(columns=names).astype(object).where(frame.notna().to_numpy(), None)
        lists[what] = [
            {str(name): value for name, value in row.items() if value is not None}
            for row in rows.to_dict("records")
        ]
    return json.dumps(lists, default=str), warnings
