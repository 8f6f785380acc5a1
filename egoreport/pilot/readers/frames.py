"""Data that are held column by column: pandas data frames, and R's, Stata's, SPSS's and SAS's."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from egoreport.pilot.readers.cells import (
    MAX_COLUMNS,
    MAX_ROWS,
    SAMPLED_COLUMNS,
    SAMPLED_ROWS,
    Cell,
    Rows,
    too_long,
    too_wide,
    typed,
)

if TYPE_CHECKING:
    from pandas import DataFrame

# Given the places of some columns and the most rows to read, returns those columns' cells.
ReadColumns = Callable[[list[int], int], Iterable[Iterable[Cell]]]


@dataclass(frozen=True)
class Wanted:
    """Which columns to read in full, by their headings, and the most rows that are needed."""

    column: Callable[[str], bool]
    rows: int = MAX_ROWS + 1


def by_column(name: str, headings: Sequence[str], read: ReadColumns, wanted: Wanted) -> Rows:
    """Return the headings as row 0, then the wanted columns whole and the start of some others."""
    if len(headings) > MAX_COLUMNS:
        raise too_wide(name)
    yield 0, headings
    named = [at for at, heading in enumerate(headings) if wanted.column(heading)]
    others = sorted(set(range(len(headings))) - set(named))[:SAMPLED_COLUMNS]
    columns: dict[int, Iterable[Cell]] = {}
    for places, most in ((named, wanted.rows), (others, SAMPLED_ROWS)):
        if places:
            columns |= zip(places, read(places, most), strict=True)
    cells = (columns.get(at, ()) for at in range(max(columns, default=-1) + 1))
    yield from enumerate(itertools.zip_longest(*cells, fillvalue=""), start=1)


def rows(frame: "DataFrame", name: str, wanted: Wanted) -> Rows:
    """Return a data frame's rows. A named index counts as columns, and durations are in days."""
    if len(frame) > MAX_ROWS:
        raise too_long(name)
    levels = [level for level in frame.index.names if level and level not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame

    def cells(column: Any) -> Iterable[Cell]:
        values = column.dt.total_seconds() / 86_400 if column.dtype.kind == "m" else column
        for value, absent in zip(values.tolist(), column.isna().tolist(), strict=True):
            yield "" if absent else typed(value)

    def read(places: list[int], most: int) -> Iterable[Iterable[Cell]]:
        return [cells(frame.iloc[:most, at]) for at in places]

    return by_column(name, list(map(str, frame.columns)), read, wanted)
