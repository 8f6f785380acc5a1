"""Doubts about a column of numbers."""

from collections.abc import Iterator

import numpy as np

from egoreport.pilot.columns import Table
from egoreport.pilot.doubts.outliers import outlying_values
from egoreport.pilot.doubts.scales import labelled_apart
from egoreport.pilot.readers.cells import Cell, Special
from egoreport.pilot.values import MISSING, Values
from egoreport.statistics.arrays import Array
from egoreport.text import fold, shorten

_MOST_NAMED = 8


def about_values(table: Table, values: Values, what: str) -> Iterator[str]:
    """Return the doubts about a column that holds each person's ``what``."""
    numbers = values.numbers
    seen = numbers[~np.isnan(numbers)]
    labelled = labelled_apart(np.unique(seen), values.labels)
    for value in labelled:
        yield (
            f'The {what} is {value:.7g}, labelled "{shorten(values.labels[value], 30)}", in '
            f"{table.place(numbers == value)}. It was read as a number, but looks like a code for "
            f"a missing value. If it is one, add --missing={value:.7g}."
        )
    seen = seen[~np.isin(seen, labelled)]
    if (apart := outlying_values(seen)).size:
        rest = seen[~np.isin(seen, apart)]
        where = table.place(np.isin(numbers, apart))
        others = f"unlike the other values, which run from {rest.min():.7g} to {rest.max():.7g}"
        if apart.size > _MOST_NAMED:
            yield (
                f"The {what} is between {apart[0]:.7g} and {apart[-1]:.7g} in {where}, {others}. "
                "If those are in another unit, or mistyped, correct them."
            )
        else:
            listed = " or ".join(f"{value:.7g}" for value in apart)
            options = " ".join(f"--missing={value:.8g}" for value in map(_as_typed, apart))
            yield (
                f"The {what} is {listed} in {where}, {others}. If that is a code for a missing "
                f"value, add {options}. If it is mistyped, correct it."
            )
    yield from _about_cells(table, values, what)


def is_nearly_binary(outcomes: Array) -> bool:
    """Whether the outcome has two other codes, or is 0/1 but for a few strays."""
    levels, strays = np.unique(outcomes).size, (~np.isin(outcomes, (0, 1))).mean()
    few = levels <= 4 and strays <= 0.1 and not is_like_a_count(outcomes)
    return bool(strays and (levels == 2 or few))


def is_like_a_count(outcomes: Array) -> bool:
    """Whether the outcome is small whole numbers with a tail to the right, as counts are."""
    outcomes = outcomes[~np.isin(outcomes, outlying_values(outcomes))]
    levels, counts = np.unique(outcomes, return_counts=True)
    if levels.size < 3 or not 0 <= levels[0] <= 1 or (levels != np.round(levels)).any():
        return False
    if levels.size <= 4:
        return bool(levels[0] == 0 and levels[2] <= 4 and counts[0] > counts[1] >= counts[2])
    mean, variance = outcomes.mean(), outcomes.var()
    skew = ((outcomes - mean) ** 3).mean() / variance**1.5
    # A Poisson count's skewness is its SD over its mean, and extra dispersion adds to it.
    return bool(
        np.median(outcomes) <= 15 and variance > 0.6 * mean and skew > variance**0.5 / mean / 3
    )


def _about_cells(table: Table, values: Values, what: str) -> Iterator[str]:
    def unexplained(cell: Cell) -> str:
        if isinstance(cell, Special) and not values.codes.has_word(cell.text):
            return "" if fold(cell.text) in MISSING else cell.kind
        is_none = isinstance(cell, str) and fold(cell) == "none"
        return "none" if is_none and not values.codes.has_word("none") else ""

    causes = {
        "none": (
            '"None"',
            "If it means 0, write 0 there. If it means no value, add --missing=None.",
        ),
        "error": ("a spreadsheet error", "Correct the formula, or clear the cell."),
        "formula": (
            "a formula with no stored value",
            "Open the file in a spreadsheet and save it, which computes the formulas.",
        ),
    }
    empty = np.isnan(values.numbers)
    column = values.column.only(empty)
    for kind, (cause, remedy) in causes.items():
        rows = np.zeros(empty.size, dtype=bool)
        rows[empty] = np.array([unexplained(c) == kind for c in column.cells], bool)[column.codes]
        if rows.any():
            where = table.place(rows)
            yield f"The {what} is {cause} in {where}, and was taken as missing. {remedy}"
    if any(isinstance(cell, str) and cell.endswith("%") for cell in values.column.cells):
        yield "Percentages were read as shares, 53% as 0.53. Give the effects as shares too."


def _as_typed(value: float) -> float:
    """Return −99.9 for what single precision makes of it."""
    short = float(f"{value:.7g}")
    return short if abs(short - value) <= 1e-7 * abs(short) else value
