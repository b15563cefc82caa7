"""HTML for notebooks. It has no script and no colour of its own, and all text in it is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

MAX_ROWS = 50
_MAX_CELL = 500
_LEFT = ' style="text-align:left"'


def _row(tag: str, cells: Iterable[str]) -> str:
    shortened = (cell if len(cell) <= _MAX_CELL else cell[:_MAX_CELL] + "…" for cell in cells)
    return "<tr>" + "".join(f"<{tag}{_LEFT}>{text(cell)}</{tag}>" for cell in shortened) + "</tr>"


def text(content: str) -> str:
    # Notebooks typeset what stands between two dollar signs, unless they are in different elements.
    return escape(content).replace("$", "<span>$</span>")


def table(title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], total: int) -> str:
    """`rows` are the first of `total`."""
    html = f"<p><b>{text(title)}</b></p>"
    if rows:
        body = "".join(_row("td", row) for row in rows)
        html += f"<table><thead>{_row('th', columns)}</thead><tbody>{body}</tbody></table>"
    if total > len(rows):
        html += f"<p>… and {total - len(rows):,} more</p>"
    return html


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
