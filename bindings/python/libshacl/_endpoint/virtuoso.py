"""Where Virtuoso's answers are not the data that it was given, and how to get that back."""

from __future__ import annotations

import struct
from decimal import Decimal

from ..terms import XSD
from .answers import Binding, Row

# It has no booleans, so this shows it behind a proxy that gives a Server header of its own.
PROBE = "SELECT (1 = 1 AS ?yes) WHERE {}"

# Its default graph is the union of all graphs, among them those in which it describes itself.
_SYSTEM_GRAPHS = (
    "http://www.openlinksw.com/schemas/virtrdf#",
    "http://www.w3.org/ns/ldp#",
    "http://localuriqaserver/sparql",
)
PROLOGUE = "".join(f"DEFINE input:default-graph-exclude <{name}>\n" for name in _SYSTEM_GRAPHS)

# It writes true as 1, a double with six digits, and a duration as its months or its seconds.
COLUMNS = ' (IF(isNumeric(?o), STR(?o), "") AS ?text)'
_DURATIONS = (XSD + "duration", XSD + "dayTimeDuration", XSD + "yearMonthDuration")
_REALS = {XSD + "double": "d", XSD + "float": "f"}


def _duration(amount: str, is_in_months: bool) -> str:
    size = abs(Decimal(amount))
    if is_in_months:
        date, time = list(zip(divmod(size, 12), "YM")), []
    else:
        minutes, seconds = divmod(size, 60)
        hours, minutes = divmod(minutes, 60)
        date, time = [(hours // 24, "D")], [(hours % 24, "H"), (minutes, "M"), (seconds, "S")]
    days, clock = ("".join(f"{n.normalize():f}{unit}" for n, unit in parts if n) for parts in (date, time))
    whole = days + ("T" + clock if clock else "") or ("0M" if is_in_months else "T0S")
    return ("-P" if amount.startswith("-") else "P") + whole


def restored_object(row: Row) -> Binding:
    """`row` has COLUMNS."""
    binding = row["o"]
    datatype = binding.get("datatype")
    if not datatype or not row["text"]["value"]:
        return binding
    short, text = binding["value"], row["text"]["value"]
    if datatype in _DURATIONS:
        text = _duration(text, datatype != XSD + "dayTimeDuration" and short.lstrip("-").isdigit())
    elif datatype in _REALS:
        rounded, exact = (struct.pack(_REALS[datatype], float(each)) for each in (short, text))
        text = short if rounded == exact else text
    elif datatype != XSD + "boolean":
        return binding
    return {**binding, "value": text}
