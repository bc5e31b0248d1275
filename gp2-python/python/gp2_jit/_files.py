"""Writing a file without ever losing what it held."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TypeAlias

from gp2_jit import _native
from gp2_jit._errors import warn_of

FilePath: TypeAlias = str | os.PathLike[str]

_PICTURES = {".svg": "svg", ".tikz": "tikz", ".tex": "tikz"}
_PLAIN_TEXT = {"", ".txt", ".gp2", ".graph", ".out", ".output"}


def picture_format(path: FilePath) -> str | None:
    """Return the format of pictures that a file's extension names, if any."""
    return _PICTURES.get(Path(path).suffix.lower())


def graph_format(path: FilePath) -> str:
    """Return the format that a file's extension names, or else that of GP 2 text."""
    unpacked = Path(path).with_suffix("") if _is_packed(path) else Path(path)
    named = picture_format(unpacked) or _native.format_of(str(unpacked))
    if named is None and unpacked.suffix.lower() not in _PLAIN_TEXT:
        message = f"{path} will hold GP 2 text, as gp2-jit writes no {unpacked.suffix} files"
        warn_of([f"{message}; it writes .host, .dot, .graphml, .json, .svg and .tikz"], depth=2)
    return named or "gp2"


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
