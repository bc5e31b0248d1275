"""Reading a graph, and writing one without ever losing what a file held."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from gp2_jit import _native
from gp2_jit._errors import warn_of

FilePath: TypeAlias = str | os.PathLike[str]
Columns: TypeAlias = str | int | Sequence[str | int] | None

_PICTURES = {".svg": "svg", ".tikz": "tikz", ".tex": "tikz"}
_PLAIN_TEXT = {"", ".txt", ".gp2", ".graph", ".out", ".output"}


class Reading(NamedTuple):
    """The keywords of `Graph.read`, as the native code takes them."""

    format: str | None
    source: str | None = None
    target: str | None = None
    separator: str | None = None
    label: list[str] | None = None
    node_label: list[str] | None = None
    nodes: str | None = None
    keep_attributes: bool = False
    scale: int | None = None
    round: bool = False
    nth: int | None = None


def names(columns: Columns) -> list[str] | None:
    """Return one name or several as a list."""
    if columns is None:
        return None
    return [str(columns)] if isinstance(columns, str | int) else list(map(str, columns))


def text_of(graph: _native.Graph, format: str, table: str = "edges") -> tuple[bytes, list[str]]:
    """Write or draw a graph, and return that with the warnings."""
    warnings: list[str] = []
    if graph.frames() is not None and format.lower() not in ("gp2", "svg", "tikz"):
        from gp2_jit import _pandas

        text, warnings = _pandas.as_json(graph)
        graph, _ = _native.read_graph(Reading("json", keep_attributes=True), text=text)
    data, more = _native.write_graph(graph, format, table)
    return data, warnings + more


def picture_format(path: FilePath) -> str | None:
    """Return the format of pictures that a file's extension names, if any."""
    return _PICTURES.get(Path(path).suffix.lower())


def graph_format(path: FilePath) -> str:
    """Return the format that a file's extension names, or else that of GP 2 text."""
    unpacked = Path(path).with_suffix("") if _is_packed(path) else Path(path)
    named = picture_format(unpacked) or _native.format_of(str(unpacked))
    if named is None and unpacked.suffix.lower() not in _PLAIN_TEXT:
        message = f"{path} will hold GP 2 text, as gp2-jit writes no {unpacked.suffix} files"
        warn_of([f"{message}; it writes .host, .dot, .graphml, .json, .csv and .svg"], depth=2)
    return named or "gp2"


def table_format(path: FilePath) -> str:
    """Return "tsv" if a file's extension names that, and else "csv"."""
    return "tsv" if Path(path).name.lower().endswith((".tsv", ".tsv.gz")) else "csv"


def write_whole(path: FilePath, data: bytes) -> None:
    """Put the data in a file, which stays as it was unless all of it can be written."""
    if _is_packed(path):
        import gzip

        data = gzip.compress(data, compresslevel=6, mtime=0)
    path = Path(path)
    if path.is_dir() or not _native.replace_file(str(path), data):
        # A stream is written to as it is, and a folder gets the system's own error.
        with path.open("ab") as file:
            file.write(data)


def _is_packed(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".gz"
