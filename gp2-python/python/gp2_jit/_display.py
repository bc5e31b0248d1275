"""Counts and tables, as text and as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

_LONGEST_CELL = 200


def counted(number: int, noun: str) -> str:
    """Return a text such as `1 node` or `1,024 nodes`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def escape(text: str) -> str:
    """Return the HTML that shows a text, in an element or in an attribute."""
    import html

    return html.escape(text)


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """Return the rows in columns, of which the first is set to the left and the rest right."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ([name.ljust(first), *map(str.rjust, cells, others)] for name, *cells in rows)
    return "\n".join(map("  ".join, lines))


def html_table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """Return a table that shows these texts."""
    body = "".join(_html_row("td", row) for row in rows)
    return f"<table><thead>{_html_row('th', headings)}</thead><tbody>{body}</tbody></table>"


def _html_row(tag: str, cells: Iterable[str]) -> str:
    short = (cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL] + "…" for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in short)}</tr>"
