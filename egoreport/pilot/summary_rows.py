"""Find the rows that are no people: more headings above the data, and summaries among or below it.

No one sign proves that a row is a summary, so each adds to its weight. A row of weight 2 is left
out, and one of weight 1 is kept and asked about.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from egoreport.pilot.columns import Codes, Column, Table
from egoreport.pilot.readers.cells import Cell, text_of
from egoreport.pilot.request import NUMBERS, Request
from egoreport.pilot.values import ANSWERS, MISSING, number_in
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import fold, shorten

_EDGE = 10
_SUMMARY = re.compile(r"(grand_|sub)?totals?|sum|mean|average|sd|median")


@dataclass(frozen=True)
class SummaryRows:
    """Which rows are headings, which are summaries, and which may be."""

    headings: Mask
    summaries: Mask
    doubtful: Mask

    def doubts(self, table: Table) -> Iterator[str]:
        """Return what to say of the summaries, and of the rows that may be."""
        verdicts = {
            "It was left out as a summary. If it is a person, give it a network id like the "
            "others'.": self.summaries,
            "It may be a summary or a note, but was read as a network. If it is no person, "
            "delete the row.": self.doubtful,
        }
        for verdict, rows in verdicts.items():
            if rows.any():
                name = shorten(text_of(table.columns["network"][rows.argmax()]), 30)
                where = table.place(rows) + f' ("{name}")' * bool(name)
                yield f"The entry in {where} is unlike the other rows. {verdict}"


def find_summary_rows(table: Table, request: Request) -> SummaryRows:
    """Judge the first and last rows against those between them."""
    ids, size = table.columns["network"].as_text(), table.rows.size
    edge = min(_EDGE, size // 4)
    inner = (np.arange(size) >= edge) & (np.arange(size) < size - edge)
    for at in range(max(size - 3, 0), size):
        if _SUMMARY.fullmatch(fold(ids[at]).rstrip(":")) and ids.equals(ids[at]).sum() == 1:
            message = "looks like a summary, not a person. Delete the row, or rename the network."
            raise table.refusal([f'row {table.rows[at]}: "{ids[at]}" {message}'], 1)
    judge = _Judge(table, ids, inner, request)
    headings, weights = np.zeros(size, dtype=bool), 2 * _subtotals(ids)
    for at in range(edge):
        if not judge.is_heading(at):
            break
        headings[at] = True
    top = int(headings.sum())
    ends = [*range(size - 1, size - 1 - max(edge, 1), -1)], [*range(top, edge)]
    for end in ends:
        for at in end:
            if not (weight := judge.weight(at, headings)):
                break
            weights[at] = max(weights[at], weight)
    return SummaryRows(headings, weights >= 2, weights == 1)


class _Judge:
    def __init__(self, table: Table, ids: Column, inner: Mask, request: Request) -> None:
        self.ids, self.decimal = ids, request.decimal
        self.inner_ids = ids.only(inner).cells
        self.shapes = set(map(_shape, self.inner_ids[:500] + self.inner_ids[-500:]))
        self.odd_rows = np.zeros(inner.size, dtype=bool)
        self.odd_rows[~inner] = ids.only(~inner).where(self._is_odd)
        self.outcomes = [table.columns[j] for j in NUMBERS if j in table.columns] + table.members
        rest = [c for job, c in table.columns.items() if job not in ("network", *NUMBERS)]
        self.rest = rest + table.others
        self.always_filled = [
            column
            for column in self.rest
            if not column.equals("")[inner[: column.codes.size]].any()
        ]

    def is_heading(self, at: int) -> bool:
        """Whether the row has words of its own where the others have numbers and ids."""
        outcomes = [text_of(column[at]) for column in self.outcomes]
        plain = MISSING | set(ANSWERS) if self.ids[at] else {""}
        worded = [
            column
            for column, text in zip(self.outcomes, outcomes, strict=True)
            if fold(text) not in plain and np.isnan(self._number(column[at]))
        ]
        # Without an id of another shape, a first person whose outcome is mistyped would pass.
        odd = _shape(self.ids[at]) not in self.shapes or not any("9" in s for s in self.shapes)
        return (
            odd
            and len(worded) == sum(map(bool, outcomes)) > 0
            and (not self.ids[at] or self.ids[at] not in self.inner_ids)
            and all(
                column[at] == "" or (column.codes == column.codes[at]).sum() <= 3
                for column in (*worded, *self.rest)
            )
            and all(np.isnan(self._number(column[at])) for column in self.rest)
        )

    def weight(self, at: int, headings: Mask) -> int:
        """Return the weight of the signs that a row is a summary."""
        name = self.ids[at]
        alone = int((self.ids.codes == self.ids.codes[at]).sum()) == 1
        odd = bool(name) and len(self.inner_ids) > 3 and self._is_odd(name)
        if name and (name in self.inner_ids or not (alone or odd)):
            return 0
        filled = [column for column in self.always_filled if at < column.codes.size]
        gaps = any(column[at] == "" for column in filled)
        figure = any(self._sums_up(column, at, headings) for column in self.outcomes[:3])
        if not name:
            return 2 * figure
        if not gaps and any(column.counts()[column.codes[at]] > 3 for column in filled):
            return int(odd and figure)  # It has a role or a sex, as people do.
        if odd:
            empty = all(np.isnan(self._number(column[at])) for column in self.outcomes)
            return alone + gaps + figure + (empty and " " in name)
        # An id like the others is most likely a network of one, whatever its outcome.
        return gaps * figure if any(map(str.isdigit, name)) else gaps + figure

    def _is_odd(self, name: str) -> bool:
        """Whether an id breaks the others' pattern. Random codes have none, but have no spaces."""
        if len(self.shapes) <= 3:
            return _shape(name) not in self.shapes
        return " " in name and not any(" " in shape for shape in self.shapes)

    def _sums_up(self, column: Column, at: int, headings: Mask) -> bool:
        """Whether the row's outcome is a statistic of the networks', and is nobody's value."""
        value = self._number(column[at])
        if np.isnan(value):
            return False
        numbers = np.array([self._number(cell) for cell in column.cells])[column.codes]
        ordinary = ~self.odd_rows & ~headings
        ordinary[at] = False
        rest: Array = numbers[ordinary & (np.abs(numbers) < 1e50)]
        if rest.size < 2 or value in rest:
            return False
        places = len(f"{value:.6f}".rstrip("0").partition(".")[2])
        figures = np.array([rest.sum(), rest.mean(), rest.std(ddof=1), rest.size])
        return bool((np.abs(figures - value) <= 0.51 * 10.0**-places).any())

    def _number(self, cell: Cell) -> float:
        return number_in(cell, self.decimal)


def _subtotals(ids: Column) -> Codes:
    """Return 1 for rows such as "N01 Total" under those of "N01", if most networks have one."""
    found = np.zeros(ids.codes.size, dtype=np.intp)
    alone = (ids.counts() == 1)[ids.codes] & ids.where(lambda name: " " in name)
    for at in np.flatnonzero(alone[1:]) + 1:
        name, before = ids[at], ids[at - 1]
        added = name.removeprefix(f"{before} ").removesuffix(f" {before}")
        found[at] = added != name and not any(map(str.isdigit, added))
    return found if found.sum() >= max(2, len(ids.cells) / 3) else np.zeros_like(found)


def _shape(name: str) -> str:
    """Return an id's pattern of letters, digits and signs: "a9" for N01."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name[:100]))
