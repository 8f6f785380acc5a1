"""Read columns of dates as days. One order of day, month and year must fit every cell.

General date parsers choose an order for each cell alone, and fill in the parts that it lacks, so
they would turn a column that is ambiguous or mistyped into wrong times with no word.
"""

import datetime
import re
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Column, Table
from egoreport.pilot.readers.cells import Cell, Coded, text_of
from egoreport.pilot.request import CHOICES, Request
from egoreport.pilot.values import MISSING, MissingCodes
from egoreport.statistics.arrays import Array
from egoreport.text import fold, parse_number, shorten

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_CLOCK = re.compile(
    r"[t\s:,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?\s*"
    r"(?:z|utc|gmt)?(?:([+-]\d\d):?(\d\d)?)?$"
)
_DECORATION = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bof\b")
_COMPACT = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()  # A spreadsheet's, so its day numbers fit in.
_NO_DATE = "is not a date. Write it as 2024-06-30, or name it with --missing."


def is_date(cell: Cell) -> bool:
    """Whether a cell is a date in any order. A bare number of days is not."""
    return any(_day(text_of(cell), order) is not None for order in CHOICES["date_order"])


def readings(table: Table, columns: Sequence[Column], request: Request) -> dict[str, list[Array]]:
    """Return the columns as days, for each order that fits them all, or refuse them."""
    codes, orders = MissingCodes(request), CHOICES["date_order"]
    cells = list({cell for column in columns for cell in column.cells})
    if request.date_order or not any(re.match(r"\d\d?\D+\d\d?\D", text_of(c)) for c in cells):
        orders = (request.date_order or orders[0],)
    days = {order: {c: _read(c, order, codes, request) for c in cells} for order in orders}
    unread = {order: sum(day is None for day in days[order].values()) for order in orders}
    best = min(orders, key=unread.__getitem__)
    for column in columns:
        wrong = column.where(partial(_is_unread, days[best]))
        mixed = wrong.any() and is_date(column[wrong.argmax()])
        why = f"does not fit the order of the other dates ({best}). Write all as 2024-06-30."
        table.refuse_cells(column, wrong, why if mixed else _NO_DATE)
    spans = {order: _span(days[order]) for order in orders if not unread[order]}
    # Days of the month that are read as years of two digits spread the dates over decades.
    return {
        order: [np.array([days[order][cell] for cell in c.cells])[c.codes] for c in columns]
        for order, span in spans.items()
        if span < min(spans.values()) + 3 * 365
    }


def one_reading(table: Table, column: Column, found: Mapping[str, Array]) -> Array:
    """Return what every order of the dates gives, or refuse them if the orders disagree."""
    first, *others = found.values()
    if all(np.array_equal(first, other, equal_nan=True) for other in others):
        return first
    example = shorten(next(filter(is_date, map(text_of, column.cells)), column.name), 30)
    raise InputError(
        f'{table.name}: dates such as "{example}" can be read in two ways, and none settles '
        "whether the day or the month comes first. Write them as 2024-06-30, or say which with "
        "--date-order." + "".join(table.suggest(date_order=order) for order in found)
    )


def _is_unread(days: dict[Cell, float | None], cell: Cell) -> bool:
    return days[cell] is None


def _span(days: dict[Cell, float | None]) -> float:
    known = [day for day in days.values() if day is not None and day == day]
    return max(known, default=0) - min(known, default=0)


def _read(cell: Cell, order: str, codes: MissingCodes, request: Request) -> float | None:
    """Return a cell's day, NaN if it is missing, or None if it is no date in this order."""
    text = text_of(cell)
    if fold(text) in {*MISSING, "nat"} or codes.has_word(text):
        return np.nan
    if isinstance(cell, Coded) and codes.has_word(cell.label):
        return np.nan
    if (day := _day(text, order)) is not None:
        return day
    try:
        number = parse_number(text, request.decimal if isinstance(cell, str) else ".")
    except ValueError:
        return None
    # Six digits or more are a date without its separators, or seconds, and no count of days.
    return np.nan if codes.has_number(number) else number if abs(number) < 1e5 else None


def _day(text: str, order: str) -> float | None:
    if len(text) > 60:
        return None
    text, share = text.lower().removeprefix("'"), 0.0
    if clock := _CLOCK.search(text):
        hour, minute, second, half, zone, zone_minutes = clock.groups("")
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        offset = int(zone or 0) + int(f"{zone[:1]}{zone_minutes or 0}") / 60
        share = (hours - offset + int(minute) / 60 + float(second or 0) / 3600) / 24
        text = text[: clock.start()]
    compact = _COMPACT.fullmatch(text)
    parts = compact.groups() if compact else re.findall("[0-9]+|[a-z]+", _DECORATION.sub("", text))
    if len(parts) != 3 or any(len(part) == 3 and part.isdigit() for part in parts):
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha() or (parts[1].isalpha() and order == "mdy"):
        order = "mdy" if parts[0].isalpha() else "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    named = [at for at, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month)]
    try:
        century = {2: 2000 if int(year) < 69 else 1900, 4: 0}[len(year)]
        date = datetime.date(century + int(year), named[0] if named else int(month), int(day))
    except (KeyError, ValueError, OverflowError):
        return None
    return date.toordinal() - _DAY_ZERO + share
