"""What a reader gives: numbered rows of cells, each with the type that the file gave it."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from egoreport.errors import InputError

MAX_MEGABYTES = 200
MAX_UNZIPPED_MEGABYTES = 1000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 20_000
# How much is kept of the columns that no option names, to look there for a person's id.
SAMPLED_COLUMNS, SAMPLED_ROWS = 30, 20_000


@dataclass(frozen=True)
class Special:
    """A cell that holds no plain value: a date, an error, or a formula that was never computed."""

    kind: Literal["date", "error", "formula"]
    text: str


@dataclass(frozen=True)
class Coded:
    """A value that the file gives a label, or declares to be missing."""

    value: float | str
    label: str = ""
    missing: bool = False


Cell = str | float | Special | Coded  # A blank is "".
Row = Sequence[Cell]
Rows = Iterator[tuple[int, Row]]


class Reading(NamedTuple):
    """One way to read a file: a sheet, or text at a delimiter."""

    rows: Rows
    delimiter: str = ""
    sheet: str = ""


def too_long(name: str) -> InputError:
    """Return the refusal for data with too many rows."""
    return InputError(f"{name} has over {MAX_ROWS:,} rows, the limit. Use a sample.")


def too_wide(name: str) -> InputError:
    """Return the refusal for data with too many columns."""
    return InputError(f"{name} has over {MAX_COLUMNS:,} columns, the limit. Drop some.")


def typed(value: object) -> Cell:
    """Return the cell for a value that a library read."""
    if value is None or value != value:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Special("date", str(value).removesuffix(" 00:00:00"))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return str(value)


def text_of(cell: Cell) -> str:
    """Return a cell as an id or a heading. A label is only decoration there."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, Special):
        return cell.text
    if isinstance(cell, Coded):
        return "" if cell.missing else text_of(cell.value)
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
