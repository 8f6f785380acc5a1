"""Look at a file before its columns are named: find its header, and suggest the options."""

import contextlib
import itertools
from dataclasses import dataclass

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot import guesses
from egoreport.pilot.columns import Column
from egoreport.pilot.header import HEADER_WITHIN
from egoreport.pilot.readers.cells import SAMPLED_ROWS, Reading, Row, text_of
from egoreport.pilot.readers.frames import Wanted
from egoreport.pilot.request import Request
from egoreport.pilot.source import Source
from egoreport.pilot.tables import Gatherer, opened
from egoreport.pilot.values import number_in
from egoreport.text import fold, shorten

_MOST_CELLS = 500_000
_MOST_SHEETS = 50


@dataclass(frozen=True)
class Preview:
    """Every column, as far as the first rows go, and the sheet that they are from, if any."""

    columns: list[Column]
    sheet: str
    sheets: list[str]


def preview(source: Source, sheet: str | None) -> Preview:
    """Return the start of the table: at the delimiter, or on the sheet, that makes the largest."""
    best: tuple[int, list[Row], str] = 0, [], ""
    sheets = []
    with opened(source, Wanted(lambda _: True, SAMPLED_ROWS), None) as readings:
        for reading in itertools.islice(readings, _MOST_SHEETS):
            sheets += [reading.sheet] * bool(reading.sheet)
            is_chosen = not (sheet and reading.sheet) or fold(reading.sheet) == fold(sheet or "")
            # Spaces part the words of any text, so they are the delimiter only if nothing else is.
            if is_chosen and not (reading.delimiter == " " and best[0]):
                size, rows = _table(reading, to_beat=best[0])
                best = (size, rows, reading.sheet) if size > best[0] else best
    if not best[0]:
        raise InputError(
            f"{source.name} has no table with headings in its first {HEADER_WITHIN} rows. Give "
            "each column a heading, and put a row for each person under them."
        )
    headings, *rows = best[1]
    gatherer = Gatherer(headings, list(range(len(headings))))
    gatherer.add([[*row, *[""] * (len(headings) - len(row))] for row in rows])
    return Preview(list(gatherer.columns().values()), best[2], sheets)


def check_request(source: Source, request: Request) -> None:
    """Refuse options that do not go together, with a whole command if the data suggest one."""
    if not (problems := request.problems()):
        return
    with contextlib.suppress(InputError):
        columns = preview(source, request.sheet).columns
        guess = guesses.complete(request, columns)
        names = shorten(", ".join(column.name for column in columns if column.name), 300)
        problems.append(f"The columns are: {names}.")
        if not guess.problems() and (command := source.suggest(guess)):
            problems[-1] += f" This seems to fit them, but check each option:{command}"
    raise InputError("\n".join(problems))


def _table(reading: Reading, to_beat: int) -> tuple[int, list[Row]]:
    """Return the size of the table's start in cells, and its header and rows if that is larger."""
    try:
        head = [row for _, row in itertools.islice(reading.rows, 2 * HEADER_WITHIN)]
    except InputError:
        if reading.delimiter and to_beat:  # The quotes make sense only at the right delimiter.
            return 0, []
        raise
    filled = [sum(map(bool, map(text_of, row))) for row in head]
    usual = max(2, np.median([count for count in filled if count] or [0]) * 0.75)
    for at, row in enumerate(head[:HEADER_WITHIN]):
        words = sum(bool(text_of(cell)) and np.isnan(number_in(cell)) for cell in row)
        if words >= max(usual, 0.75 * filled[at]):
            size = sum(min(count, len(row)) for count in filled[at + 1 :] if count > 1)
            most = min(SAMPLED_ROWS, _MOST_CELLS // len(row)) * (size > to_beat)
            rest = (row for _, row in itertools.islice(reading.rows, most))
            return size, [row, *(r for r in (*head[at + 1 :], *rest) if any(map(text_of, r)))]
    return 0, []
