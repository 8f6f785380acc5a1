"""The columns of a data file, and how a fault in their rows is told."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import Cell, Coded, Row, text_of
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import shorten

Codes = NDArray[np.intp]

MOST_LISTED = 5


@dataclass(frozen=True)
class Column:
    """A column's distinct cells, and which of them each row has."""

    name: str
    cells: list[Any]
    codes: Codes

    @classmethod
    def of(cls, name: str, cells: Iterable[Cell], codes: Codes) -> "Column":
        """Return a column with its text trimmed, and cells that are then alike made one."""
        trimmed = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        if len(set(trimmed)) == len(trimmed):
            return cls(name, trimmed, codes.astype(np.intp))
        numbers: dict[Cell, int] = {}
        merged = np.array([numbers.setdefault(cell, len(numbers)) for cell in trimmed], np.intp)
        return cls(name, list(numbers), merged[codes])

    def as_text(self) -> "Column":
        """Return the column as ids, so that the number 7 and the text "7" are one."""
        if set(map(type, self.cells)) == {str}:
            return self
        return Column.of(self.name, map(text_of, self.cells), self.codes)

    def only(self, keep: Mask | Codes) -> "Column":
        """Return some of the rows, and only their cells."""
        codes = self.codes[keep]
        used = np.bincount(codes, minlength=len(self.cells)) > 0
        cells = self.cells if used.all() else [self.cells[at] for at in np.flatnonzero(used)]
        return Column(self.name, cells, (np.cumsum(used) - 1)[codes])

    def where(self, test: Callable[[Any], object]) -> Mask:
        """Return the rows whose cell passes a test."""
        return np.array([bool(test(cell)) for cell in self.cells], dtype=bool)[self.codes]

    def equals(self, cell: Cell) -> Mask:
        """Return the rows that have this cell."""
        return np.asarray(self.codes == (self.cells.index(cell) if cell in self.cells else -1))

    def counts(self) -> Codes:
        """Return the number of rows that have each cell."""
        return np.bincount(self.codes, minlength=len(self.cells))

    def __getitem__(self, at: int | np.integer[Any]) -> Any:
        return self.cells[self.codes[at]]


class CommaRows(NamedTuple):
    """The first rows of a comma-separated file as they were split, and where its numbers are."""

    headings: Row
    rows: list[tuple[int, Row]]
    places: list[int]


@dataclass(frozen=True)
class Table:
    """The rows of a data file that have any wanted cell.

    ``rows`` holds their numbers in the file. ``columns`` is by option, and ``members`` are the wide
    layout's. ``filters`` has a column for each ``--where``. ``others`` are columns that no option
    names, of the first rows only. ``sheets`` are those that have the columns, of which the first
    was read. ``suggest`` gives the whole command with some options changed, to end a message.
    """

    name: str
    rows: Codes
    columns: dict[str, Column]
    members: list[Column]
    filters: list[Column]
    others: list[Column]
    delimiter: str
    commas: CommaRows | None
    suggest: Callable[..., str]
    sha256: str = ""
    sheets: list[str] = field(default_factory=list)

    def only(self, keep: Mask) -> "Table":
        """Return some of the rows."""
        if keep.all():
            return self
        return replace(
            self,
            rows=self.rows[keep],
            columns={job: column.only(keep) for job, column in self.columns.items()},
            members=[column.only(keep) for column in self.members],
            filters=[column.only(keep) for column in self.filters],
            others=[column.only(keep[: column.codes.size]) for column in self.others],
        )

    def convert(self, column: Column, read: Callable[[Any], float]) -> Array:
        """Read each distinct cell once, and refuse those for which ``read`` raises ValueError."""
        values, faults = np.empty(len(column.cells)), {}
        for at, cell in enumerate(column.cells):
            try:
                values[at] = read(cell)
            except ValueError as error:
                faults[at] = str(error)
        self._refuse_faults(column, faults)
        return values[column.codes]

    def refuse_cells(self, column: Column, rows: Mask, why: str) -> None:
        """Refuse the file if there is any such row, quoting its cell."""
        self._refuse_faults(column, dict.fromkeys(np.unique(column.codes[rows]).tolist(), why))

    def _refuse_faults(self, column: Column, faults: dict[int, str]) -> None:
        if faults:
            lines = [
                f'{self.place(column.codes == at)}: "{shorten(shown(column.cells[at]), 30)}" {why}'
                for at, why in list(faults.items())[:MOST_LISTED]
            ]
            raise self.refusal(lines, len(faults))

    def place(self, rows: Mask) -> str:
        """Return "row 4", "rows 4 and 9" or "rows 4, 9, 12 and 27 more"."""
        found = np.unique(self.rows[: rows.size][rows])
        *first, last = [*map(str, found[:3]), *[f"{found.size - 3:,} more"] * (found.size > 3)]
        return f"rows {', '.join(first)} and {last}" if first else f"row {last}"

    def refuse(self, rows: Mask, message: str) -> None:
        """Refuse the file if there is any such row."""
        if rows.any():
            found = np.unique(self.rows[rows])
            raise self.refusal([f"row {row}: {message}" for row in found[:MOST_LISTED]], found.size)

    def refusal(self, lines: list[str], count: int) -> InputError:
        """Return the error for the first few of ``count`` faults."""
        more = [f"... and {count - len(lines):,} more like these."] * (count > len(lines))
        return InputError("\n".join([f"{self.name}, {line}" for line in lines] + more))


def shown(cell: Cell) -> str:
    """Return a cell as its owner knows it: with its label, if it has one."""
    if isinstance(cell, Coded):
        return f"{text_of(cell.value)} ({cell.label})" if cell.label else text_of(cell.value)
    return text_of(cell)


def distinct(column: Column) -> list[str]:
    """Return the first of a column's distinct values, each as the user would type it."""
    return [shorten(name) for name in map(name_of, column.cells[:30]) if name]


def name_of(cell: Cell) -> str:
    """Return a cell's label if it has one, and otherwise its text."""
    return cell.label if isinstance(cell, Coded) and cell.label else text_of(cell)


def listed(column: Column) -> str:
    """Return the first of a column's distinct values, for a message."""
    return shorten(", ".join(distinct(column)), 120)


def groups_of(*codes: Codes | Mask) -> Codes:
    """Number the distinct combinations of some columns of codes."""
    joined = np.zeros(codes[0].size, dtype=np.intp)
    for column in codes:
        pairs = joined * (int(column.max(initial=0)) + 1) + column
        joined = np.unique(pairs, return_inverse=True)[1]
    return joined
